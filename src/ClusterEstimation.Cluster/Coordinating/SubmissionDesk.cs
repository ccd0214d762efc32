using Akka.Actor;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Takes jobs in. The client hears only once its job is stored, or cannot be.</summary>
internal sealed class SubmissionDesk(Office office)
{
    private const int MostEarlierRuns = 3;

    private readonly Dictionary<string, Pending> _submissions = [];

    public bool Handle(object message, IActorRef sender)
    {
        switch (message)
        {
            case SubmitJob request:
                Submit(request, sender);
                return true;
            case JobActor.Stored stored when _submissions.Remove(stored.Status.Id, out var submission):
                Accept(stored.Status, submission);
                return true;
            case JobActor.Failed failed when _submissions.Remove(failed.Job, out var submission):
                var problem = (failed.Error as ClusterException)?.Problem ?? ClusterProblem.Invalid;
                Refuse(failed.Job, new Refusal(problem, Replies.Reason(failed.Error)), submission.Clients);
                return true;
            default:
                return false;
        }
    }

    private void Submit(SubmitJob request, IActorRef client)
    {
        if (office.Retention.IsDeleting(request.Job))
            client.Tell(
                new Refusal(ClusterProblem.Unavailable, "An earlier job with this key is still being deleted."));
        else if (office.Jobs.TryGetValue(request.Job, out var job))
            client.Tell(new StatusReply(office.Report(job)));
        else if (_submissions.TryGetValue(request.Job, out var submission))
            submission.Clients.Add(client);
        else if (Admission.WhyNot(request, UnfinishedBytes(), office.Store.Outage, office.Node.Limits) is { } refusal)
            Refuse(request.Job, refusal, [client]);
        else if (office.Node.Folder is null
            && request.Extends?.FirstOrDefault(id => !office.Jobs.ContainsKey(id)) is { } unknown)
            Refuse(request.Job,
                new Refusal(ClusterProblem.NotFound, $"There is no job {Wording.Quote(unknown)} to extend."), [client]);
        else
            Begin(request, client);
    }

    private long[] UnfinishedBytes() =>
    [
        .. _submissions.Values.Select(submission => submission.PackageBytes),
        .. office.Computing.Select(job => job.PackageBytes),
    ];

    private void Begin(SubmitJob request, IActorRef client)
    {
        var actor = office.StartJobActor(request.Job);
        var sources = (request.Extends ?? StoppedEarlier(request.Package))
            .Where(id => office.Jobs.GetValueOrDefault(id)?.IsTainted != true).ToList();
        var named = office.Node.Folder is null && request.Extends is [var only] ? office.Jobs[only].Status : null;
        var mustShareWith = named is { DesignsDone: > 0 } or { State: JobState.Succeeded } ? named.Id : null;
        var whyNoScripts = Admission.WhyNoScripts(request, office.Node, office.Scripts);
        actor.Tell(new JobActor.Begin(request, client.Path.Address, sources, mustShareWith, whyNoScripts));
        _submissions.Add(request.Job, new Pending(actor, request.Package.Length, sources, [client]));
    }

    /// <summary>The latest runs of this very campaign that failed or were cancelled.</summary>
    private IEnumerable<string> StoppedEarlier(BlobRef package) => office.Jobs.Values.Select(job => job.Status)
        .Where(job => job is { State: JobState.Failed or JobState.Cancelled, Designs: > 1 })
        .Where(job => job.Key is { } key && ClientActor.IdOf(package, key) == job.Id)
        .OrderByDescending(job => job.SubmittedAt).Take(MostEarlierRuns).Select(job => job.Id);

    private void Refuse(string job, Refusal refusal, List<IActorRef> clients)
    {
        office.Node.Log.JobRefused(job, refusal.Reason);
        clients.ForEach(client => client.Tell(refusal));
    }

    private void Accept(JobStatus status, Pending submission)
    {
        var job = new TrackedJob(status)
        {
            Actor = submission.Actor,
            PackageBytes = submission.PackageBytes,
            Sources = submission.Sources,
        };
        office.Jobs[status.Id] = job;
        office.Node.Log.JobAccepted(status);
        submission.Clients.ForEach(client => client.Tell(new StatusReply(office.Report(job))));
    }

    /// <summary>
    /// A job that is being fetched, checked and stored, and the clients that wait to hear whether it is accepted.
    /// </summary>
    private sealed record Pending(IActorRef Actor, int PackageBytes, List<string> Sources, List<IActorRef> Clients);
}
