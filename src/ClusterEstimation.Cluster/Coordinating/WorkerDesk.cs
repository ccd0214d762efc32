using System.Diagnostics;
using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Star;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Cluster.Working;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Tells the scheduler what workers say, and has a <see cref="Dispatcher"/> do what it wants.</summary>
internal sealed class WorkerDesk(Office office, NodeRoster roster, JobDesk jobs, TurnDesk turns)
{
    private readonly Dispatcher _dispatcher = new(office, jobs, turns);
    private readonly BlobFetcher _fetcher = office.Node.Fetcher(office.Context.System);
    private readonly HashSet<(WorkerId, Unit)> _fetching = [];

    public bool Handle(object message, IActorRef sender)
    {
        // Only a worker whose build has been checked is listened to.
        switch (message)
        {
            case UnitResult result when _dispatcher.Knows(result.Worker):
                Collect(result, sender);
                break;
            case WorkRequest { Threads: > 0 and <= WorkerActor.MaxThreads } request:
                Admit(request, sender);
                break;
            case WorkerPast past:
                string[] touched = [.. past.SinceCheck, .. past.BeforeCheck.Where(office.IsComputing)];
                Schedule(new SchedulerEvent.PastRecalled(past.Worker, touched));
                break;
            case UnitFailure { OutOfMemory: true } failure:
                Schedule(new SchedulerEvent.UnitOutOfMemory(failure.Worker, failure.Unit));
                break;
            case NeedsExamined examined:
                NoteFitness(examined.Worker, examined.Job, examined.Lack);
                break;
            case UnitFailure { IsUnfit: true } failure when office.Jobs.GetValueOrDefault(failure.Unit.Job)?.Needs is not null:
                NoteFitness(failure.Worker, failure.Unit.Job, failure.Reason);
                break;
            case UnitFailure { Unit: var unit } failure when _dispatcher.Knows(failure.Worker)
                && IsWanted(unit, failure.Inputs):
                var reason = $"{failure.Reason} (In {unit}, on the worker {failure.Worker}.)";
                jobs.EndTrack(unit.Job, new TrackEnd.Failed(unit.Track, reason));
                break;
            case UnitEstimate { Unit: var unit } estimate when _dispatcher.Knows(estimate.Worker)
                && IsWanted(unit, estimate.Inputs):
                office.Jobs[unit.Job].NoteFinished(blocks: 0, estimate.Seconds, office.Now);
                jobs.EndTrack(unit.Job, new TrackEnd.Estimated(unit.Track, estimate.Estimate));
                break;
            case WorkerLeaving leaving:
                Schedule(new SchedulerEvent.WorkerLost(leaving.Worker, LeftGracefully: true));
                break;
            case Peer peer:
                NotePeer(peer);
                break;
            case LargeResultFetched fetched:
                CollectLarge(fetched, sender);
                break;
            case JobActor.Refereed refereed when IsWanted(refereed.Unit, refereed.Inputs):
                Schedule(new SchedulerEvent.UnitRefereed(refereed.Unit, refereed.Partial));
                break;
            default:
                return false;
        }

        return true;
    }

    public void Schedule(SchedulerEvent e) => _dispatcher.Perform(office.Scheduler.Handle(e, office.Now));

    private void NotePeer(Peer peer)
    {
        var gone = peer.State == PeerState.Gone ? roster.At(peer.Address) : null;
        roster.Update(peer);
        if (gone is not null && _dispatcher.IsAt(gone.Worker, peer.Address))
            Schedule(new SchedulerEvent.WorkerLost(gone.Worker, LeftGracefully: false));
    }

    private void Admit(WorkRequest request, IActorRef worker)
    {
        if (!_dispatcher.IsAt(request.Worker, worker.Path.Address) && !TryAdmit(request, worker))
            return;
        Schedule(new SchedulerEvent.WorkRequested(request.Worker, request.Threads, request.Held));
        foreach (var job in request.AllowsScripts ? office.Computing : [])
        {
            if (job.Needs is { } needs && office.Scripts.ClaimQuestion(request.Worker, job.Id, office.Now))
                worker.Tell(new ExamineNeeds(job.Id, needs));
        }
    }

    private void NoteFitness(WorkerId worker, string job, string? lack)
    {
        if (!_dispatcher.Knows(worker) || !office.IsComputing(job))
            return;
        office.Scripts.Note(worker, job, lack is null ? null : Replies.Shortened(lack), office.Now);
        Schedule(new SchedulerEvent.FitnessFound(worker, job, IsFit: lack is null));
    }

    private bool TryAdmit(WorkRequest request, IActorRef worker)
    {
        var (node, address) = (office.Node, worker.Path.Address);
        var caller = new NodeRoster.Caller(request.Worker, BarOn(request));
        var isNews = roster.At(address) != caller;
        roster.Add(address, caller);
        switch (caller.Bar)
        {
            case null:
                _dispatcher.Add(request.Worker, worker);
                office.Scripts.Add(request);
                worker.Tell(new WorkerAdmitted());
                node.Log.WorkerJoined(request.Worker, request.Threads);
                return true;
            case Bar.Refused:
                var refusal = new WorkerRefused(node.Fingerprint, node.Build);
                worker.Tell(refusal);
                if (isNews)
                    node.Log.WorkerRefused(request, refusal);
                return false;
            case Bar.SetAside:
                worker.Tell(new WorkerSetAside());
                return false;
            default:
                throw new UnreachableException($"Unhandled bar {caller.Bar}.");
        }
    }

    private Bar? BarOn(WorkRequest request)
    {
        if ((request.Fingerprint, request.Build) != (office.Node.Fingerprint, office.Node.Build))
            return Bar.Refused;
        return request.IsSetAside || _dispatcher.HasSetAside(request.Worker) ? Bar.SetAside : null;
    }

    private bool IsWanted(Unit unit, BlobRef inputs) =>
        office.Scheduler.Awaits(unit) && office.Jobs[unit.Job].Tracks[unit.Track].Inputs == inputs;

    private void Collect(UnitResult result, IActorRef worker)
    {
        if (result.Large is not { } blob)
        {
            Finish(result, result.Partial ?? []);
        }
        else if (office.Scheduler.Awaits(result.Unit) && _fetching.Add((result.Worker, result.Unit)))
        {
            _fetcher.FetchAsync(blob, worker.Path.Address).PipeTo(
                office.Self, worker,
                success: partial => new LargeResultFetched(result, partial, null),
                failure: error => new LargeResultFetched(result, null, error));
        }
    }

    // After a failure there is nothing to do: the worker repeats its offer for as long as it holds the unit.
    private void CollectLarge(LargeResultFetched fetched, IActorRef worker)
    {
        var result = fetched.Result;
        _fetching.Remove((result.Worker, result.Unit));
        if (fetched.Partial is { } partial)
        {
            worker.Tell(new UnitRevoked(result.Unit));
            Finish(result, partial);
        }
        else if (IsWanted(result.Unit, result.Inputs))
        {
            office.Node.Log.TransferFailed(result.Unit.Job, Replies.Reason(fetched.Error!));
        }
    }

    private void Finish(UnitResult result, byte[] partial)
    {
        if (IsWanted(result.Unit, result.Inputs))
            Schedule(new SchedulerEvent.UnitFinished(result.Worker, result.Unit, result.Seconds, partial));
    }

    private sealed record LargeResultFetched(UnitResult Result, byte[]? Partial, Exception? Error);
}
