using Akka.Actor;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Cluster.Coordinating;

// The coordinator's side of its conversation with clients.
internal sealed partial class CoordinatorActor
{
    private void ReceiveFromClients()
    {
        Receive<SubmitJob>(Submit);
        Receive<GetReadiness>(_ => Sender.Tell(new Ready()));
        Receive<GetStatus>(request => WithJob(request.Job, job => Watch(job, request.Wait)));
        Receive<WatchElapsed>(elapsed =>
        {
            if (elapsed.Job.Watchers.Remove(elapsed.Watcher))
                elapsed.Watcher.Tell(new StatusReply(elapsed.Job.Report(_scheduler)));
        });
        Receive<GetResult>(request => WithJob(request.Job, job => Sender.Tell(job.Result is { } result
            ? new ResultReply(result.Blob, ((ExtendedActorSystem)Context.System).Provider.DefaultAddress.ToString())
            : new Refusal(ClusterProblem.WrongState, $"The job {request.Job} has no result: its state is {job.Status.State.ToString().ToLowerInvariant()}."))));
    }

    private void WithJob(string id, Action<TrackedJob> act)
    {
        if (_jobs.TryGetValue(id, out var job))
            act(job);
        else
            Sender.Tell(new Refusal(ClusterProblem.NotFound, $"There is no job {Wording.Quote(id)}."));
    }

    private void Watch(TrackedJob job, TimeSpan wait)
    {
        if (job.Status.HasEnded || wait <= TimeSpan.Zero)
        {
            Sender.Tell(new StatusReply(job.Report(_scheduler)));
            return;
        }

        job.Watchers.Add(Sender);
        Timers.StartSingleTimer(Sender, new WatchElapsed(job, Sender), wait);
    }

    private sealed record WatchElapsed(TrackedJob Job, IActorRef Watcher);
}
