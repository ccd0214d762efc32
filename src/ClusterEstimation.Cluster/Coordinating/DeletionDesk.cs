using Akka.Actor;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Deletes ended jobs, when asked to or when their time is up.</summary>
internal sealed class DeletionDesk(Office office)
{
    public bool Handle(object message, IActorRef sender)
    {
        switch (message)
        {
            case Deletion again when office.Retention.IsDeleting(again.Job):
                Delete(again, ActorRefs.Nobody);
                return true;
            case Finished finished:
                Finish(finished, sender);
                return true;
            default:
                return false;
        }
    }

    public void DeleteFor(IActorRef client, string job) => Delete(new Deletion(job, "asked"), client);

    public void DeleteExpired()
    {
        if (office.Store.Outage is not null)
            return;
        var jobs = office.Jobs.Values.Select(job => job.Status);
        foreach (var job in office.Retention.Expired(jobs, DateTimeOffset.UtcNow))
            Delete(new Deletion(job, "retention"), ActorRefs.Nobody);
    }

    private void Delete(Deletion deletion, IActorRef client)
    {
        office.Retention.Begin(deletion.Job);
        office.Store.DeleteAsync(deletion.Job)
            .PipeTo(office.Self, client, () => new Finished(deletion, null), error => new Finished(deletion, error));
    }

    private void Finish(Finished finished, IActorRef client)
    {
        var deletion = finished.Deletion;
        if (finished.Error is { } error)
        {
            // A write that failed may still have happened, so the only way to be sure of the job's state is to finish.
            office.Timers.StartSingleTimer(deletion, deletion, Office.RetryAfter);
            client.Tell(
                new Refusal(ClusterProblem.NotAccepting, $"{Replies.Reason(error)} The deletion will be tried again."));
            return;
        }

        office.Retention.Finish(deletion.Job);
        office.Jobs.Remove(deletion.Job);
        office.Node.Log.JobDeleted(deletion.Job, deletion.Cause);
        client.Tell(new Acknowledged());
    }

    private sealed record Deletion(string Job, string Cause);

    private sealed record Finished(Deletion Deletion, Exception? Error);
}
