using Akka.Actor;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Cluster.Coordinating;

// A job's life on the coordinator, from submission to its end.
internal sealed partial class CoordinatorActor
{
    private readonly Dictionary<string, Submission> _submissions = [];

    private void ReceiveFromJobs()
    {
        Receive<JobActor.Checked>(Accept);
        Receive<JobActor.StageReady>(ready => IsActive(ready.Job), ready =>
        {
            var job = _jobs[ready.Job];
            job.Open(ready);
            Schedule(new SchedulerEvent.StageOpened(ready.Job, ready.Number, ready.Blocks, Done: 0, job.Status.Priority));
        });
        Receive<JobActor.Succeeded>(done => IsActive(done.Job), done =>
        {
            _jobs[done.Job].Result = _node.Shelf.Put(done.Result);
            End(done.Job, JobState.Succeeded);
        });
        Receive<JobActor.Failed>(Fail);
    }

    private bool IsActive(string id) => _jobs.GetValueOrDefault(id) is { Status.HasEnded: false };

    private void Submit(SubmitJob request)
    {
        if (_jobs.TryGetValue(request.Job, out var job))
        {
            Sender.Tell(new StatusReply(job.Report(_scheduler)));
            return;
        }

        if (!_submissions.TryGetValue(request.Job, out var submission))
        {
            var (id, node) = (request.Job, _node);
            var actor = Context.ActorOf(Props.Create(() => new JobActor(id, node)).WithDispatcher(JobActor.Dispatcher));
            _submissions.Add(id, submission = new Submission(actor, request.Priority, []));
            var self = Self;
            _ = _fetcher.FetchAsync(request.Package, Sender.Path.Address).ContinueWith(
                fetch =>
                {
                    if (fetch.Exception is { } error)
                        self.Tell(new JobActor.Failed(id, error.GetBaseException()));
                    else
                        actor.Tell(new JobActor.Begin(fetch.Result));
                },
                TaskScheduler.Default);
        }

        submission.Clients.Add(Sender);
    }

    private void Accept(JobActor.Checked valid)
    {
        _submissions.Remove(valid.Job, out var submission);
        var status = new JobStatus
        {
            Id = valid.Job,
            Method = valid.Method,
            Priority = submission!.Priority,
            SubmittedAt = DateTimeOffset.UtcNow,
            Fingerprint = _node.Fingerprint,
        };
        var job = _jobs[valid.Job] = new TrackedJob(status, submission.Actor);
        _node.Log.JobAccepted(status);
        submission.Clients.ForEach(client => client.Tell(new StatusReply(job.Report(_scheduler))));
    }

    private void Fail(JobActor.Failed failed)
    {
        var reason = Replies.Reason(failed.Error);
        if (_submissions.Remove(failed.Job, out var submission))
        {
            var refusal = new Refusal(failed.Error is ClusterException ? ClusterProblem.Unavailable : ClusterProblem.Invalid, reason);
            _node.Log.JobRefused(failed.Job, reason);
            submission.Clients.ForEach(client => client.Tell(refusal));
            Context.Stop(submission.Actor);
        }
        else if (IsActive(failed.Job))
        {
            End(failed.Job, JobState.Failed, reason, failed.Error is JobFailedException ? null : failed.Error);
        }
    }

    private void End(string id, JobState state, string? error = null, Exception? fault = null)
    {
        var job = _jobs[id];
        var last = job.Report(_scheduler);
        job.Status = last with
        {
            State = state,
            Error = error,
            EndedAt = DateTimeOffset.UtcNow,
            Progress = state == JobState.Succeeded ? 1 : last.Progress,
            SecondsLeft = null,
            Note = null,
        };
        Context.Stop(job.Actor);
        Schedule(new SchedulerEvent.JobClosed(id));
        _node.Log.JobEnded(job.Status, fault);
        foreach (var watcher in job.Watchers)
            watcher.Tell(new StatusReply(job.Status));
        job.Watchers.Clear();
    }

    /// <summary>A job that is being fetched and checked, and the clients that wait to hear whether it is accepted.</summary>
    private sealed record Submission(IActorRef Actor, int Priority, List<IActorRef> Clients);
}
