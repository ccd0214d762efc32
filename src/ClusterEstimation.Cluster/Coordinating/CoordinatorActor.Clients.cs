using System.Text.Json;
using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Cluster.Coordinating;

// The coordinator's answers to clients.
internal sealed partial class CoordinatorActor
{
    private static readonly TimeSpan CancelPatience = TimeSpan.FromSeconds(3);

    private readonly HashSet<BlobShelf.Handle> _offers = [];

    private void ReceiveFromClients()
    {
        Receive<SubmitJob>(Submit);
        Receive<GetReadiness>(request =>
            Sender.Tell((request.EvenIfFull ? _store.Outage : _store.Problem) is null ? new Acknowledged() : StoreDown(ClusterProblem.NotAccepting)));
        Receive<GetStatus>(request => WithJob(request.Job, job => Watch(job, request.Wait)));
        Receive<GetResult>(request => WithJob(request.Job, job => Load(job, "result", _store.LoadResultAsync, "The store has lost it.")));
        Receive<GetReplications>(request =>
            WithJob(request.Job, job => Load(job, "replications", _store.LoadReplicationsAsync, "Only a Monte Carlo study has them.")));
        Receive<CancelJob>(request => WithJob(request.Job, Cancel));
        Receive<DeleteJob>(request => WithJob(request.Job, job =>
        {
            if (_deleting.Contains(request.Job))
                Sender.Tell(new Refusal(ClusterProblem.WrongState, $"The job {request.Job} is already being deleted."));
            else if (job.Status.HasEnded)
                Delete(new Deletion(request.Job, "asked"), Sender);
            else
                RefuseInState(job, "cannot be deleted until it is cancelled");
        }));
        Receive<ListJobs>(_ => Offer(_node.Shelf.Put(JsonSerializer.SerializeToUtf8Bytes(
            [.. _jobs.Values.Select(Report).OrderBy(job => job.SubmittedAt)], ClusterJson.Default.JobStatusArray))));
        Receive<ListNodes>(_ => Offer(_node.Shelf.Put(JsonSerializer.SerializeToUtf8Bytes(
            NodeRoster.Describe(Context.System, _scheduler.Workers, _refused), ClusterJson.Default.NodeStatusArray))));

        Receive<BlobShelf.Handle>(Offer);
        Receive<OfferExpired>(expired =>
        {
            _offers.Remove(expired.Offer);
            expired.Offer.Dispose();
        });
        Receive<Refusal>(refusal => Sender.Tell(refusal));
        Receive<WatchElapsed>(elapsed =>
        {
            if (elapsed.Job.Watchers.Remove(elapsed.Watcher))
                elapsed.Watcher.Tell(new StatusReply(Report(elapsed.Job)));
        });
    }

    private JobStatus Report(TrackedJob job) => job.Report(_scheduler, _store.Problem, HeldBackBy(job));

    private void WithJob(string id, Action<TrackedJob> act)
    {
        if (_jobs.TryGetValue(id, out var job))
            act(job);
        else
            Sender.Tell(new Refusal(ClusterProblem.NotFound, $"There is no job {Wording.Quote(id)}."));
    }

    private void RefuseInState(TrackedJob job, string consequence) =>
        Sender.Tell(new Refusal(ClusterProblem.WrongState, $"The job {job.Status.Id} {consequence}: its state is {job.Status.StateName}."));

    private void Watch(TrackedJob job, TimeSpan wait)
    {
        if (job.Status.HasEnded || wait <= TimeSpan.Zero)
        {
            Sender.Tell(new StatusReply(Report(job)));
            return;
        }

        job.Watchers.Add(Sender);
        Timers.StartSingleTimer(Sender, new WatchElapsed(job, Sender), wait < TimeSpan.FromHours(1) ? wait : TimeSpan.FromHours(1));
    }

    private void Cancel(TrackedJob job)
    {
        if (job.Actor is not null)
            End(job.Status.Id, JobState.Cancelled);
        Watch(job, CancelPatience);
    }

    private void Load(TrackedJob job, string what, Func<string, Task<byte[]?>> load, string whyAbsent)
    {
        if (job.Status.State != JobState.Succeeded)
        {
            RefuseInState(job, $"has no {what}");
            return;
        }

        var absent = new Refusal(ClusterProblem.NotFound, $"The job {job.Status.Id} has no {what}. {whyAbsent}");
        var shelf = _node.Shelf;
        load(job.Status.Id).PipeTo(Self, Sender, bytes => bytes is null ? absent : shelf.Put(bytes), Replies.Refuse);
    }

    /// <summary>Answers with bytes that the client then fetches, and keeps them long enough for a slow network.</summary>
    private void Offer(BlobShelf.Handle offer)
    {
        _offers.Add(offer);
        Timers.StartSingleTimer(offer, new OfferExpired(offer), BlobFetcher.TimeToAllow(offer.Blob.Length));
        Sender.Tell(new BlobReply(offer.Blob, ((ExtendedActorSystem)Context.System).Provider.DefaultAddress.ToString()));
    }

    private sealed record WatchElapsed(TrackedJob Job, IActorRef Watcher);

    private sealed record OfferExpired(BlobShelf.Handle Offer);
}
