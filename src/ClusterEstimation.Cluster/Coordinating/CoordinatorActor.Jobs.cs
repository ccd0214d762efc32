using Akka.Actor;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Cluster.Coordinating;

// A job's life on the coordinator, from acceptance to deletion. Nothing is announced before it is stored.
internal sealed partial class CoordinatorActor
{
    private readonly Dictionary<string, TrackedJob> _jobs = [];
    private readonly HashSet<string> _deleting = [];

    private IEnumerable<TrackedJob> Computing => _jobs.Values.Where(job => job.Actor is not null);

    private void ReceiveFromJobs()
    {
        Receive<JobActor.Stored>(stored => _submissions.ContainsKey(stored.Status.Id), Accept);
        Receive<JobActor.Resumed>(resumed => IsComputing(resumed.Job), NoteResumed);
        Receive<JobActor.StageReady>(ready => IsComputing(ready.Job), ready =>
        {
            var job = _jobs[ready.Job];
            job.Open(ready);
            Schedule(new SchedulerEvent.StageOpened(ready.Job, ready.Number, ready.Blocks, ready.Done, job.Status.Priority));
        });
        Receive<JobActor.Succeeded>(done => IsComputing(done.Job), done => End(done.Job, JobState.Succeeded, output: done.Output));
        Receive<JobActor.Failed>(Fail);
        Receive<Ending>(StoreEnd);
        Receive<EndNotStored>(failed => Timers.StartSingleTimer(failed.Ending.Status.Id, failed.Ending, RetryAfter));
        Receive<EndStored>(stored => Announce(stored.Ending));
        Receive<Deletion>(again => _deleting.Contains(again.Job), again => Delete(again, ActorRefs.Nobody));
        Receive<DeleteFinished>(FinishDelete);
    }

    private bool IsComputing(string id) => _jobs.GetValueOrDefault(id)?.Actor is not null;

    private IActorRef StartJobActor(string id)
    {
        var (node, store) = (_node, _store);
        return Context.ActorOf(Props.Create(() => new JobActor(id, node, store)).WithDispatcher(JobActor.Dispatcher));
    }

    private void Restore(Inheritance found)
    {
        foreach (var status in found.Jobs)
        {
            _jobs[status.Id] = status.HasEnded
                ? new TrackedJob(status)
                : new TrackedJob(status with { Fingerprint = _node.Fingerprint }) { Actor = StartJobActor(status.Id) };
        }

        ResumeJobs(found.Strikes);
    }

    private void NoteResumed(JobActor.Resumed resumed)
    {
        var job = _jobs[resumed.Job];
        var what = resumed switch
        {
            { Checkpoint: { } saved } => $"Resumed from the checkpoint at block {saved.Done:N0} of stage {saved.Outcomes.Count + 1}.",
            { WhyDiscarded: { } why } => $"Started again from the beginning, as the checkpoint cannot be used: {why}.",
            _ => "Started again from the beginning, as no checkpoint had been written yet.",
        };
        (job.PackageBytes, job.Effort) = (resumed.PackageBytes, resumed.Checkpoint?.Effort ?? default);
        job.Status = job.Status with
        {
            State = resumed.Checkpoint is null ? JobState.Queued : JobState.Running,
            Resumption = what,
        };
        _node.Log.JobResumed(resumed);
    }

    private void Fail(JobActor.Failed failed)
    {
        var reason = Replies.Reason(failed.Error);
        if (_submissions.Remove(failed.Job, out var submission))
            Refuse(failed.Job, new Refusal((failed.Error as ClusterException)?.Problem ?? ClusterProblem.Invalid, reason), submission.Clients);
        else if (IsComputing(failed.Job))
            End(failed.Job, JobState.Failed, reason, failed.Error is JobFailedException or InputException ? null : failed.Error);
    }

    private void End(string id, JobState state, string? error = null, Exception? fault = null, JobOutput? output = null)
    {
        var job = _jobs[id];
        var last = Report(job);
        job.Status = job.Status with { Progress = state == JobState.Succeeded ? 1 : last.Progress };
        Context.Stop(job.Actor);
        job.Actor = null;
        Schedule(new SchedulerEvent.JobClosed(id));

        var ended = last with
        {
            State = state,
            Error = error,
            EndedAt = DateTimeOffset.UtcNow,
            Progress = job.Status.Progress,
            SecondsLeft = null,
            Note = null,
        };
        StoreEnd(new Ending(ended, output, fault));
        Dismiss(job);
    }

    private void StoreEnd(Ending ending) =>
        _store.EndAsync(ending.Status, ending.Output).PipeTo(Self, success: () => new EndStored(ending), failure: _ => new EndNotStored(ending));

    private void Announce(Ending ending)
    {
        var job = _jobs[ending.Status.Id];
        job.Status = ending.Status;
        _node.Log.JobEnded(job.Status, ending.Fault);
        foreach (var watcher in job.Watchers)
            watcher.Tell(new StatusReply(job.Status));
        job.Watchers.Clear();
    }

    private void DeleteExpired()
    {
        var oldest = DateTimeOffset.UtcNow - _node.Limits.Retention;
        if (_deleting.Count > 0 || _store.Outage is not null)
            return;

        // A few at a time, so that checkpoints and submissions get their turn at the store.
        foreach (var job in _jobs.Values.Where(job => job.Status.EndedAt < oldest).Take(10))
            Delete(new Deletion(job.Status.Id, "retention"), ActorRefs.Nobody);
    }

    private void Delete(Deletion deletion, IActorRef client)
    {
        _deleting.Add(deletion.Job);
        _store.DeleteAsync(deletion.Job).PipeTo(Self, client, () => new DeleteFinished(deletion, null), error => new DeleteFinished(deletion, error));
    }

    private void FinishDelete(DeleteFinished finished)
    {
        var deletion = finished.Deletion;
        if (finished.Error is { } error)
        {
            // A write that failed may still have happened, so the only way to be sure of the job's state is to finish.
            Timers.StartSingleTimer(deletion, deletion, RetryAfter);
            Sender.Tell(new Refusal(ClusterProblem.NotAccepting, $"{Replies.Reason(error)} The deletion will be tried again."));
            return;
        }

        _deleting.Remove(deletion.Job);
        _jobs.Remove(deletion.Job);
        _node.Log.JobDeleted(deletion.Job, deletion.Cause);
        Sender.Tell(new Acknowledged());
    }

    private sealed record Ending(JobStatus Status, JobOutput? Output, Exception? Fault);

    private sealed record EndStored(Ending Ending);

    private sealed record EndNotStored(Ending Ending);

    private sealed record Deletion(string Job, string Cause);

    private sealed record DeleteFinished(Deletion Deletion, Exception? Error);
}
