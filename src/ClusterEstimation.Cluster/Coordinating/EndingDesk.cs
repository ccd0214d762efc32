using Akka.Actor;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Stores the end of a job with the designs that it has finished, and only then announces it.</summary>
internal sealed class EndingDesk(Office office)
{
    // An actor may be waiting for a slow store. One that is stuck in a method's code must not keep its job from being
    // cancelled.
    private static readonly TimeSpan ClosingPatience = TimeSpan.FromSeconds(15);

    public bool Handle(object message)
    {
        switch (message)
        {
            case Closing closing:
                office.Context.Stop(closing.Actor);
                if (office.Jobs[closing.Ending.Status.Id] is { WhyWithdrawn: not null } tainted)
                    Withdraw(tainted, closing.Ending.Status);
                else
                    Store(closing.Ending);
                break;
            case Ending again:
                Store(again);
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

    /// <param name="actor">The job's, which is stopped.</param>
    /// <param name="status">Its last status.</param>
    /// <param name="fault">The exception to log, if it failed by one that no user caused.</param>
    /// <param name="closed">What the actor left; null to ask it.</param>
    public void End(IActorRef actor, JobStatus status, Exception? fault, JobActor.Closed? closed)
    {
        Closing With(JobActor.Closed? left) => new(actor, new Ending(
            status with
            {
                DesignsDone = left?.Index?.Count(DesignState.Finished) ?? status.DesignsDone,
                DesignsFailed = left?.Index?.Count(DesignState.Failed) ?? status.DesignsFailed,
            },
            left?.Last, fault));
        if (closed is not null)
            Handle(With(closed));
        else
            actor.Ask<JobActor.Closed>(new JobActor.Close(), ClosingPatience)
                .PipeTo(office.Self, success: With, failure: _ => With(null));
    }

    /// <summary>
    /// Discards the work of a job that has ended. Until that is stored it counts as running, and cannot be deleted.
    /// </summary>
    public void Withdraw(TrackedJob job, JobStatus ended)
    {
        job.Status = ended with { State = JobState.Running, EndedAt = null };
        var why = $"withdrawn, as {job.WhyWithdrawn}.";
        var withdrawn = ended.State == JobState.Succeeded
            ? ended with
            {
                State = JobState.Failed,
                Error = $"Its result is {why} Discard any copy of the result, and submit the job again.",
            }
            : ended with { Note = $"Its finished designs are {why} Discard any partial result." };
        Store(new Ending(withdrawn with { DesignsDone = 0, IsWithdrawn = true }, Last: null, Fault: null));
    }

    private void Store(Ending ending) => office.Store.EndAsync(ending.Status, ending.Last)
        .PipeTo(office.Self, success: () => new EndStored(ending), failure: _ => new EndNotStored(ending));

    private void Announce(Ending ending)
    {
        var job = office.Jobs[ending.Status.Id];
        if (job.WhyWithdrawn is not null && !ending.Status.IsWithdrawn)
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

    private sealed record Ending(JobStatus Status, ProgressWrite? Last, Exception? Fault);

    private sealed record Closing(IActorRef Actor, Ending Ending);

    private sealed record EndStored(Ending Ending);

    private sealed record EndNotStored(Ending Ending);
}
