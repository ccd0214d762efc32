using Akka.Actor;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Coordinating;

// Whether a job is accepted. The client hears only once the job is stored, or cannot be.
internal sealed partial class CoordinatorActor
{
    private readonly Dictionary<string, Submission> _submissions = [];

    private void Submit(SubmitJob request)
    {
        if (_deleting.Contains(request.Job))
            Sender.Tell(new Refusal(ClusterProblem.Unavailable, "An earlier job with this key is still being deleted."));
        else if (_jobs.TryGetValue(request.Job, out var job))
            Sender.Tell(new StatusReply(Report(job)));
        else if (_submissions.TryGetValue(request.Job, out var submission))
            submission.Clients.Add(Sender);
        else if (WhyNotAdmit(request) is { } refusal)
            Refuse(request.Job, refusal, [Sender]);
        else
            Begin(request);
    }

    private void Begin(SubmitJob request)
    {
        var actor = StartJobActor(request.Job);
        actor.Tell(new JobActor.Begin(request, Sender.Path.Address));
        _submissions.Add(request.Job, new Submission(actor, request, [Sender]));
    }

    private Refusal? WhyNotAdmit(SubmitJob request)
    {
        var limits = _node.Limits;
        long[] sizes = [request.Package.Length, .. _submissions.Values.Select(s => s.Request.Package.Length), .. Computing.Select(job => job.PackageBytes)];
        return request switch
        {
            { Priority: < -JobLimits.MaxPriority or > JobLimits.MaxPriority } =>
                new(ClusterProblem.Invalid, $"A priority runs from -{JobLimits.MaxPriority} to {JobLimits.MaxPriority}."),
            { Package.Length: <= 0 or > JobLimits.MaxPackageBytes } =>
                new(ClusterProblem.Invalid, $"A job with its data must be between 1 byte and {JobLimits.MaxPackageBytes >> 20} MiB."),
            _ when _store.Outage is not null => StoreDown(ClusterProblem.NotAccepting),
            _ when sizes.Length > limits.MaxUnfinishedJobs || sizes.Sum() > limits.MaxUnfinishedBytes => new(
                ClusterProblem.NotAccepting,
                $"The queue is full: it holds at most {limits.MaxUnfinishedJobs:N0} unfinished jobs, " +
                    $"with {limits.MaxUnfinishedBytes >> 20} MiB of data between them."),
            _ => null,
        };
    }

    private void Refuse(string id, Refusal refusal, List<IActorRef> clients)
    {
        _node.Log.JobRefused(id, refusal.Reason);
        clients.ForEach(client => client.Tell(refusal));
    }

    private void Accept(JobActor.Stored stored)
    {
        _submissions.Remove(stored.Status.Id, out var submission);
        var job = _jobs[stored.Status.Id] = new TrackedJob(stored.Status) { Actor = submission!.Actor, PackageBytes = submission.Request.Package.Length };
        _node.Log.JobAccepted(job.Status);
        submission.Clients.ForEach(client => client.Tell(new StatusReply(Report(job))));
    }

    /// <summary>A job that is being fetched, checked and stored, and the clients that wait to hear whether it is accepted.</summary>
    private sealed record Submission(IActorRef Actor, SubmitJob Request, List<IActorRef> Clients);
}
