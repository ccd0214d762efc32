using System.Text.Json;
using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Answers clients' questions, and passes on their orders to cancel and delete.</summary>
internal sealed class ClientDesk(Office office, NodeRoster roster, JobDesk jobs, DeletionDesk deletions) : IDisposable
{
    private static readonly TimeSpan CancelPatience = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan SavePatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestWatch = TimeSpan.FromHours(1);

    private readonly HashSet<BlobShelf.Handle> _offers = [];

    public bool Handle(object message, IActorRef client)
    {
        switch (message)
        {
            case IAboutJob request when office.Jobs.TryGetValue(request.Job, out var job):
                Answer(request, job, client);
                break;
            case IAboutJob request:
                client.Tell(new Refusal(ClusterProblem.NotFound, $"There is no job {Wording.Quote(request.Job)}."));
                break;
            case GetReadiness request:
                var problem = request.EvenIfFull ? office.Store.Outage : office.Store.Problem;
                client.Tell(
                    problem is null ? new Acknowledged() : Replies.StoreDown(ClusterProblem.NotAccepting, problem));
                break;
            case ListJobs:
                JobStatus[] all = [.. office.Jobs.Values.Select(office.Report).OrderBy(job => job.SubmittedAt)];
                Offer(JsonSerializer.SerializeToUtf8Bytes(all, ClusterJson.Default.JobStatusArray), client);
                break;
            case ListNodes:
                var nodes = roster.Describe(office.Context.System, office.Scheduler.Workers);
                Offer(JsonSerializer.SerializeToUtf8Bytes(nodes, ClusterJson.Default.NodeStatusArray), client);
                break;
            case BlobShelf.Handle loaded:
                Offer(loaded, client);
                break;
            case NotLoaded notLoaded:
                client.Tell(notLoaded.Answer);
                break;
            case OfferExpired expired:
                Withdraw(expired.Offer);
                break;
            case BlobFetched fetched:
                Withdraw(_offers.FirstOrDefault(offer => offer.Blob == fetched.Blob));
                break;
            case WatchElapsed elapsed when elapsed.Job.Watchers.Remove(elapsed.Watcher):
                elapsed.Watcher.Tell(new StatusReply(office.Report(elapsed.Job)));
                break;
            default:
                return false;
        }

        return true;
    }

    public void Dispose()
    {
        foreach (var offer in _offers)
            offer.Dispose();
    }

    private static Refusal InWrongState(TrackedJob job, string consequence) =>
        new(ClusterProblem.WrongState, $"The job {job.Id} {consequence}: its state is {job.Status.StateName}.");

    private void Answer(IAboutJob request, TrackedJob job, IActorRef client)
    {
        switch (request)
        {
            case GetStatus status:
                Watch(job, status.Wait, client);
                break;
            case GetStored when job.IsTainted:
                var why = $"The work of job {job.Id} is withdrawn, as a worker computed wrong numbers.";
                client.Tell(new Refusal(ClusterProblem.WrongState, why));
                break;
            case GetStored stored when ValueNames.IsWellFormed(stored.Name):
                Load(job, stored.Name, client);
                break;
            case CancelJob:
                if (job.Actor is not null)
                    jobs.End(job.Id, JobState.Cancelled);
                Watch(job, CancelPatience, client);
                break;
            case DeleteJob when office.Retention.IsDeleting(job.Id):
                client.Tell(new Refusal(ClusterProblem.WrongState, $"The job {job.Id} is already being deleted."));
                break;
            case DeleteJob when job.Status.HasEnded:
                deletions.DeleteFor(client, job.Id);
                break;
            case DeleteJob:
                client.Tell(InWrongState(job, "cannot be deleted until it is cancelled"));
                break;
        }
    }

    private void Watch(TrackedJob job, TimeSpan wait, IActorRef client)
    {
        if (job.Status.HasEnded || wait <= TimeSpan.Zero)
        {
            client.Tell(new StatusReply(office.Report(job)));
            return;
        }

        job.Watchers.Add(client);
        office.Timers.StartSingleTimer(
            client, new WatchElapsed(job, client), wait < LongestWatch ? wait : LongestWatch);
    }

    private void Load(TrackedJob job, string name, IActorRef client)
    {
        // A partial result should have every design that the job's status has counted.
        var saved = name == ValueNames.Checkpoint && !office.Suspects.Suspects(job.Id)
            ? job.Actor?.Ask(new JobActor.Save(job.Effort, Now: true), SavePatience)
            : null;
        LoadAsync(job.Id, name, after: saved ?? Task.CompletedTask)
            .PipeTo(office.Self, client, failure: error => new NotLoaded(Replies.Refuse(error)));
    }

    private async Task<object> LoadAsync(string job, string name, Task after)
    {
        await after.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        return await office.Store.LoadAsync(job, name) is { } bytes
            ? office.Node.Shelf.Put(bytes)
            : new NotLoaded(new Acknowledged());
    }

    private void Withdraw(BlobShelf.Handle? offer)
    {
        if (offer is null || !_offers.Remove(offer))
            return;
        office.Timers.Cancel(offer);
        offer.Dispose();
    }

    private void Offer(byte[] bytes, IActorRef client) => Offer(office.Node.Shelf.Put(bytes), client);

    /// <summary>
    /// Answers with bytes that the client then fetches, and keeps them long enough for a slow network.
    /// </summary>
    private void Offer(BlobShelf.Handle offer, IActorRef client)
    {
        _offers.Add(offer);
        office.Timers.StartSingleTimer(offer, new OfferExpired(offer), BlobFetcher.TimeToAllow(offer.Blob.Length));
        client.Tell(
            new BlobReply(offer.Blob, ((ExtendedActorSystem)office.Context.System).Provider.DefaultAddress.ToString()));
    }

    private sealed record NotLoaded(IWireMessage Answer);

    private sealed record WatchElapsed(TrackedJob Job, IActorRef Watcher);

    private sealed record OfferExpired(BlobShelf.Handle Offer);
}
