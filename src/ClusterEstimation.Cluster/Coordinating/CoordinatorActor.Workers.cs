using System.Diagnostics;
using Akka.Actor;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Cluster.Working;

namespace ClusterEstimation.Cluster.Coordinating;

// The coordinator's side of its conversation with workers.
internal sealed partial class CoordinatorActor
{
    private readonly Dictionary<WorkerId, IActorRef> _workers = [];
    private readonly HashSet<WorkerId> _refused = [];
    private readonly HashSet<(WorkerId, Unit)> _fetching = [];

    private void ReceiveFromWorkers()
    {
        // Only a worker whose fingerprint has been checked is listened to.
        Receive<UnitResult>(result => _workers.ContainsKey(result.Worker), Collect);
        Receive<UnitFailure>(failure => failure.OutOfMemory, failure => Schedule(new SchedulerEvent.UnitOutOfMemory(failure.Worker, failure.Unit)));
        Receive<UnitFailure>(
            failure => _workers.ContainsKey(failure.Worker) && _scheduler.Awaits(failure.Unit),
            failure => End(failure.Unit.Job, JobState.Failed, $"{failure.Reason} (In {failure.Unit}, on the worker {failure.Worker}.)"));
        Receive<WorkRequest>(request => request.Threads is > 0 and <= WorkerActor.MaxThreads, Admit);
        Receive<WorkerLeaving>(leaving => Schedule(new SchedulerEvent.WorkerLost(leaving.Worker, LeftGracefully: true)));
        Receive<WorkerDied>(died =>
        {
            _refused.Remove(died.Worker);

            // Workers follow the last coordinator out, and their farewells no longer reach one that is leaving.
            Schedule(new SchedulerEvent.WorkerLost(died.Worker, LeftGracefully: CoordinatedShutdown.Get(Context.System).ShutdownReason is not null));
        });
        Receive<LargeResultFetched>(CollectLarge);
    }

    private void Admit(WorkRequest request)
    {
        if (request.Fingerprint != _node.Fingerprint)
        {
            Sender.Tell(new WorkerRefused(_node.Fingerprint));
            if (!_refused.Add(request.Worker))
                return;
            Context.WatchWith(Sender, new WorkerDied(request.Worker));
            _node.Log.WorkerRefused(request.Worker, request.Fingerprint, _node.Fingerprint);
            return;
        }

        if (_workers.TryAdd(request.Worker, Sender))
        {
            // An actor that restarts keeps its address under a new id, and one address can be watched only once.
            Context.Unwatch(Sender);
            Context.WatchWith(Sender, new WorkerDied(request.Worker));
            _node.Log.WorkerJoined(request.Worker, request.Threads);
        }

        Schedule(new SchedulerEvent.WorkRequested(request.Worker, request.Threads, request.Held));
    }

    private void Schedule(SchedulerEvent e)
    {
        var failures = new List<Instruction.GiveUp>();
        foreach (var instruction in _scheduler.Handle(e, _clock.Elapsed))
        {
            switch (instruction)
            {
                case Instruction.Assign assign:
                    var job = _jobs[assign.Unit.Job];
                    job.NoteAssigned(_clock.Elapsed);
                    _workers[assign.Worker].Tell(new UnitAssignment(assign.Unit, job.Stage!.Inputs));
                    break;
                case Instruction.Revoke revoke:
                    _workers[revoke.Worker].Tell(new UnitRevoked(revoke.Unit));
                    break;
                case Instruction.Merge merge:
                    Instruct(_jobs[merge.Unit.Job], merge);
                    break;
                case Instruction.ForgetWorker forget:
                    Forget(forget);
                    break;
                case Instruction.NoteRetry retry:
                    NoteRetry(retry);
                    break;
                case Instruction.GiveUp giveUp:
                    failures.Add(giveUp);
                    break;
                default:
                    throw new UnreachableException($"Unhandled instruction {instruction}.");
            }
        }

        // Ending a job calls the scheduler again, so it waits until these instructions are carried out.
        foreach (var (unit, lost) in failures)
            End(unit.Job, JobState.Failed, $"{lost} times, a worker died, froze or ran out of memory while running {unit}.");
    }

    private void NoteRetry(Instruction.NoteRetry retry)
    {
        var job = _jobs[retry.Job];
        job.Effort = job.Effort with { Retries = job.Effort.Retries + retry.Units };
        _node.Counters.UnitsRetried += retry.Units;
        _node.Log.UnitsRetried(retry);
    }

    private void Forget(Instruction.ForgetWorker forget)
    {
        _workers.Remove(forget.Worker);
        _node.Counters.WorkersLost += forget.Cause == LossCause.Left ? 0 : 1;
        _node.Log.WorkerGone(forget);
    }

    private void Collect(UnitResult result)
    {
        if (result.Large is not { } blob)
        {
            Finish(result, result.Partial ?? []);
        }
        else if (_scheduler.Awaits(result.Unit) && _fetching.Add((result.Worker, result.Unit)))
        {
            _fetcher.FetchAsync(blob, Sender.Path.Address).PipeTo(
                Self, Sender, partial => new LargeResultFetched(result, partial, null), error => new LargeResultFetched(result, null, error));
        }
    }

    // After a failure there is nothing to do: the worker repeats its offer for as long as it holds the unit.
    private void CollectLarge(LargeResultFetched fetched)
    {
        var result = fetched.Result;
        _fetching.Remove((result.Worker, result.Unit));
        if (fetched.Partial is { } partial)
        {
            Sender.Tell(new UnitRevoked(result.Unit));
            Finish(result, partial);
        }
        else if (_scheduler.Awaits(result.Unit))
        {
            _node.Log.TransferFailed(result.Unit.Job, Replies.Reason(fetched.Error!));
        }
    }

    private void Finish(UnitResult result, byte[] partial)
    {
        var finished = new SchedulerEvent.UnitFinished(result.Worker, result.Unit, result.Seconds, partial);
        if (_scheduler.Awaits(result.Unit))
        {
            _jobs[result.Unit.Job].NoteFinished(finished, _clock.Elapsed);
            _node.Counters.UnitsFinished++;
        }

        Schedule(finished);
    }

    private sealed record WorkerDied(WorkerId Worker);

    private sealed record LargeResultFetched(UnitResult Result, byte[]? Partial, Exception? Error);
}
