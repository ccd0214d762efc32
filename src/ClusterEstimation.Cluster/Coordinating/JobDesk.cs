using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>A job's life, from acceptance or resumption to its end.</summary>
internal sealed class JobDesk(Office office, TurnDesk turns, EndingDesk endings, Action<SchedulerEvent> schedule)
{
    private const int MostFailuresLogged = 10;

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
            case JobNews news when IsBelieved(news.Job):
                Take(news, office.Jobs[news.Job]);
                break;
            case JobActor.Failed failed when office.IsComputing(failed.Job):
                var fault = failed.Error is JobFailedException or InputException or ClusterException
                    ? null
                    : failed.Error;
                End(failed.Job, JobState.Failed, Replies.Reason(failed.Error), fault, failed.Closed);
                break;
            default:
                return false;
        }

        return true;
    }

    public void Restore(Inheritance found)
    {
        foreach (var status in found.Jobs.OrderBy(job => job.SubmittedAt))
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
                office.Node.Log.JobSuspected(office.Jobs[job].Status, deaths);
        }

        turns.Decide(new TurnEvent.Inherited([.. office.Computing.Select(job => job.Id)], found.Strikes));
        foreach (var job in office.Computing)
            turns.Instruct(job, new JobActor.Resume(job.Status));
    }

    public void End(
        string id, JobState state, string? error = null, Exception? fault = null, JobActor.Closed? closed = null)
    {
        var job = office.Jobs[id];
        var (actor, last) = (job.Actor!, office.Report(job));
        if (job.IsTainted)
            job.WhyWithdrawn = "a worker that computed wrong numbers had a part in it";
        job.Actor = null;
        schedule(new SchedulerEvent.JobClosed(id));
        job.Tracks.Clear();
        office.Scripts.Close(id);

        var ended = last with
        {
            State = state,
            Error = error is null ? null : Replies.Shortened(error),
            EndedAt = DateTimeOffset.UtcNow,
            Progress = state == JobState.Succeeded ? 1 : last.Progress,
            SecondsLeft = null,
            Note = null,
            Damage = null,
        };
        endings.End(actor, ended, fault, closed);
        turns.Decide(new TurnEvent.JobEnded(id));
    }

    /// <summary>Closes a track that will have no result, and leaves it to the job what follows.</summary>
    public void EndTrack(string id, TrackEnd end)
    {
        var job = office.Jobs[id];
        if (!job.Tracks.ContainsKey(end.Track))
            return;
        schedule(new SchedulerEvent.TrackClosed(id, end.Track));
        job.Tracks.Remove(end.Track);
        turns.Instruct(job, end);
    }

    /// <summary>
    /// Undoes what a wrong worker gave to a job, and to those that extended it.
    /// One that is running starts again, and one that has succeeded fails.
    /// </summary>
    public void Purge(string id, WorkerId worker)
    {
        foreach (var heir in office.Jobs.Values.Where(other => other.Sources.Contains(id)).ToList())
        {
            heir.Sources = [];
            Purge(heir.Id, worker);
        }

        if (!office.Jobs.TryGetValue(id, out var job) || office.Retention.IsDeleting(id))
            return;
        var cause = $"the worker {worker} had a part in it, and was later found to compute wrong numbers";
        if (job.Actor is not null)
        {
            office.Node.Log.JobRestarted(job.Status, cause);
            schedule(new SchedulerEvent.JobClosed(id));
            job.Restart($"Started again from the beginning, as {cause}.");
            turns.Instruct(job, new JobActor.Restart(job.Status, job.RestartsAsked));
            return;
        }

        // If its end is still being stored, this takes effect when that is done.
        var isNews = job.WhyWithdrawn is null;
        job.WhyWithdrawn = cause;
        if (isNews && job.Status is { State: JobState.Succeeded } or { HasEnded: true, DesignsDone: > 0 })
            endings.Withdraw(job, job.Status);
    }

    private static string KillsCoordinators(int deaths) =>
        $"{deaths} times in a row, the coordinator died while resuming, merging or saving this job. " +
        "It may need more memory.";

    /// <summary>Until a job's actor has started again, what it reports rests on the wrong numbers.</summary>
    private bool IsBelieved(string id) =>
        office.Jobs.GetValueOrDefault(id) is { Actor: not null } job && job.RestartsDone == job.RestartsAsked;

    private void Take(JobNews news, TrackedJob job)
    {
        var (id, priority, log) = (job.Id, job.Status.Priority, office.Node.Log);
        switch (news)
        {
            case JobNews.RunsScripts scripts:
                job.Needs = scripts.Needs;
                office.Scripts.Close(id);
                schedule(new SchedulerEvent.ScriptsDeclared(id, priority));
                break;
            case JobNews.TrackOpened opened:
                job.Tracks[opened.Track] = opened;
                schedule(new SchedulerEvent.StageOpened(id, opened.Stage, opened.Blocks, opened.Done, priority)
                {
                    Track = opened.Track,
                    ExpectedSeconds = opened.ExpectedSeconds,
                });
                break;
            case JobNews.TrackClosed closed:
                schedule(new SchedulerEvent.TrackClosed(id, closed.Track));
                job.Tracks.Remove(closed.Track);
                break;
            case JobNews.WorkOffered offered:
                schedule(new SchedulerEvent.WorkOffered(id, priority, offered.HasMore));
                break;
            case JobNews.Outlook outlook:
                job.Note(outlook);
                break;
            case JobNews.DesignFailed failed when failed.Label != "" && job.FailuresLogged++ < MostFailuresLogged:
                log.DesignFailed(job.Status, failed.Label, failed.Cause);
                break;
            case JobNews.Reused reused:
                job.Status = job.Status with { Reuse = reused.What };
                break;
            case JobNews.Recomputing again:
                job.Status = job.Status with { Resumption = Replies.Shortened(again.What) };
                break;
            case JobNews.Completed completed:
                var state = completed.Error is null ? JobState.Succeeded : JobState.Failed;
                End(id, state, completed.Error, closed: new JobActor.Closed(null, null));
                break;
        }
    }

    private void NoteResumed(JobActor.Resumed resumed)
    {
        var (job, found) = (office.Jobs[resumed.Job], resumed.Found);
        (job.PackageBytes, job.Effort) = (resumed.PackageBytes, found.Start.Effort);
        job.Sources = found.Start.Sources;
        job.Status = job.Status with
        {
            State = found.HasWork ? JobState.Running : JobState.Queued,
            Designs = found.Start.Designs.Length,
            Resumption = job.RestartsAsked > 0 ? job.Status.Resumption : found.What,
        };
        office.Node.Log.JobResumed(job.Status, found);
    }
}
