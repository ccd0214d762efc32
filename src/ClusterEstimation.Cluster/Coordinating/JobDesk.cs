using Akka.Actor;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>A job's life, from acceptance or resumption to its end. Nothing is announced before it is stored.</summary>
internal sealed class JobDesk(Office office, TurnDesk turns, Action<SchedulerEvent> schedule)
{
    public bool Handle(object message)
    {
        switch (message)
        {
            case JobActor.Resumed resumed when office.IsComputing(resumed.Job):
                NoteResumed(resumed);
                break;
            case JobActor.Restarted restarted when office.IsComputing(restarted.Job):
                office.Jobs[restarted.Job].RestartsDone = restarted.Number;
                break;
            case JobActor.StageReady ready when IsBelieved(ready.Job):
                var job = office.Jobs[ready.Job];
                job.Open(ready);
                var priority = job.Status.Priority;
                schedule(new SchedulerEvent.StageOpened(ready.Job, ready.Number, ready.Blocks, ready.Done, priority));
                break;
            case JobActor.Succeeded done when IsBelieved(done.Job):
                End(done.Job, JobState.Succeeded, output: done.Output);
                break;
            case JobActor.Failed failed when office.IsComputing(failed.Job):
                var fault = failed.Error is JobFailedException or InputException ? null : failed.Error;
                End(failed.Job, JobState.Failed, Replies.Reason(failed.Error), fault);
                break;
            case Ending again:
                StoreEnd(again);
                break;
            case EndNotStored failed:
                office.Timers.StartSingleTimer(failed.Ending.Status.Id, failed.Ending, Office.RetryAfter);
                break;
            case EndStored stored:
                Announce(stored.Ending);
                break;
            default:
                return false;
        }

        return true;
    }

    public void Restore(Inheritance found)
    {
        foreach (var status in found.Jobs)
        {
            var job = office.Jobs[status.Id] = new TrackedJob(status);
            if (status.HasEnded)
                continue;
            job.Status = status with { Fingerprint = office.Node.Fingerprint };
            job.Actor = office.StartJobActor(status.Id);
        }

        foreach (var (job, strikes) in found.Strikes)
        {
            var deaths = SuspectTurns.DeathsOf(strikes);
            if (SuspectTurns.IsGuilty(strikes))
                End(job, JobState.Failed, KillsCoordinators(deaths));
            else if (deaths > 0)
                office.Node.Log.JobSuspected(job, deaths);
        }

        turns.Decide(new TurnEvent.Inherited([.. office.Computing.Select(job => job.Id)], found.Strikes));
        foreach (var job in office.Computing)
            turns.Instruct(job, new JobActor.Resume());
    }

    public void End(string id, JobState state, string? error = null, Exception? fault = null, JobOutput? output = null)
    {
        var job = office.Jobs[id];
        var last = office.Report(job);
        job.Status = job.Status with { Progress = state == JobState.Succeeded ? 1 : last.Progress };
        office.Context.Stop(job.Actor);
        job.Actor = null;
        schedule(new SchedulerEvent.JobClosed(id));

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
        turns.Decide(new TurnEvent.JobEnded(id));
    }

    /// <summary>
    /// Undoes what a wrong worker gave to a job. One that is running starts again, and one that has succeeded fails.
    /// </summary>
    public void Purge(string id, WorkerId worker)
    {
        if (!office.Jobs.TryGetValue(id, out var job) || office.Retention.IsDeleting(id))
            return;
        var cause = $"the worker {worker} had a part in it, and was later found to compute wrong numbers";
        if (job.Actor is not null)
        {
            office.Node.Log.JobRestarted(id, cause);
            job.Restart($"Started again from the beginning, as {cause}.");
            schedule(new SchedulerEvent.JobClosed(id));
            turns.Instruct(job, new JobActor.Restart(job.RestartsAsked));
            return;
        }

        // If its end is still being stored, this takes effect when that is done.
        job.WhyWithdrawn =
            $"Its result is withdrawn, as {cause}. Discard any copy of the result, and submit the job again.";
        if (job.Status.State == JobState.Succeeded)
            Withdraw(job, job.Status);
    }

    private static string KillsCoordinators(int deaths) =>
        $"{deaths} times in a row, the coordinator died while resuming, merging or saving this job. " +
        "It may need more memory.";

    /// <summary>Until a job's actor has started again, what it reports rests on the wrong numbers.</summary>
    private bool IsBelieved(string id) =>
        office.Jobs.GetValueOrDefault(id) is { Actor: not null } job && job.RestartsDone == job.RestartsAsked;

    private void NoteResumed(JobActor.Resumed resumed)
    {
        var job = office.Jobs[resumed.Job];
        var what = resumed switch
        {
            { Checkpoint: { } saved } =>
                $"Resumed from the checkpoint at block {saved.Done:N0} of stage {saved.Outcomes.Count + 1}.",
            { WhyDiscarded: { } why } => $"Started again from the beginning, as the checkpoint cannot be used: {why}.",
            _ => "Started again from the beginning, as no checkpoint had been written yet.",
        };
        (job.PackageBytes, job.Effort) = (resumed.PackageBytes, resumed.Checkpoint?.Effort ?? default);
        job.Status = job.Status with
        {
            State = resumed.Checkpoint is null ? JobState.Queued : JobState.Running,
            Resumption = job.RestartsAsked > 0 ? job.Status.Resumption : what,
        };
        office.Node.Log.JobResumed(resumed);
    }

    // Until the failure is stored the job counts as running, so that its result is neither served nor deleted.
    private void Withdraw(TrackedJob job, JobStatus succeeded)
    {
        job.Status = succeeded with { State = JobState.Running, EndedAt = null };
        var failed = succeeded with { State = JobState.Failed, Error = job.WhyWithdrawn };
        StoreEnd(new Ending(failed, Output: null, Fault: null));
    }

    private void StoreEnd(Ending ending) => office.Store.EndAsync(ending.Status, ending.Output)
        .PipeTo(office.Self, success: () => new EndStored(ending), failure: _ => new EndNotStored(ending));

    private void Announce(Ending ending)
    {
        var job = office.Jobs[ending.Status.Id];
        if (ending.Status.State == JobState.Succeeded && job.WhyWithdrawn is not null)
        {
            Withdraw(job, ending.Status);
            return;
        }

        job.Status = ending.Status;
        office.Node.Log.JobEnded(job.Status, ending.Fault);
        foreach (var watcher in job.Watchers)
            watcher.Tell(new StatusReply(job.Status));
        job.Watchers.Clear();
    }

    private sealed record Ending(JobStatus Status, JobOutput? Output, Exception? Fault);

    private sealed record EndStored(Ending Ending);

    private sealed record EndNotStored(Ending Ending);
}
