using System.Diagnostics.CodeAnalysis;
using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Cluster.Working;

/// <summary>Asks the coordinator for units, and runs them on its compute threads.</summary>
[SuppressMessage("Design", "CA1001", Justification = "An actor releases what it owns in PostStop.")]
internal sealed class WorkerActor : ReceiveActor, IWithTimers
{
    /// <summary>A request lists a unit for each thread, and must fit one frame.</summary>
    public const int MaxThreads = 1024;

    private readonly NodeContext _node;
    private readonly IActorRef _coordinator;
    private readonly int _threads;
    private readonly long _bytesPerThread;
    private readonly WorkerId _id;
    private readonly ComputeThreads _compute;
    private readonly WorkLoader _inputs;
    private readonly Dictionary<Unit, HeldUnit> _held = [];
    private WorkerRefused? _refusal;

    public WorkerActor(NodeContext node, IActorRef coordinator, int threads)
    {
        (_node, _coordinator, _threads) = (node, coordinator, threads);
        _id = node.Life.Id;

        // A design needs several times the bytes of its outcomes.
        _bytesPerThread = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 10 / threads;
        _compute = new ComputeThreads(threads);
        _inputs = new WorkLoader(node.Catalogue, node.Fetcher(Context.System));
        var examiner = new Examiner(node.Scripts);

        Receive<RequestNow>(_ => RequestWork());
        Receive<UnitAssignment>(Take);
        Receive<ExamineNeeds>(asked => examiner.LackAsync(asked.Needs).PipeTo(
            coordinator, Self,
            success: lack => new NeedsExamined(_id, asked.Job, lack),
            failure: error => new NeedsExamined(_id, asked.Job, Replies.Reason(error))));
        Receive<UnitRevoked>(revoked => Drop(revoked.Unit));
        Receive<WorkerRefused>(NoteRefusal);
        Receive<WorkerAdmitted>(_ => Sender.Tell(node.Life.Past()));
        Receive<CheckPassed>(_ => node.Life.NotePassedCheck());
        Receive<WorkerSetAside>(_ => NoteSetAside());
        Receive<InputsArrived>(arrived => IfStillHeld(arrived.Held, () => Start(arrived.Held, arrived.Work)));
        Receive<InputsLost>(lost => IfStillHeld(lost.Held, () => Abandon(lost)));
        Receive<Computed>(computed => Report(computed));
        Receive<Leave>(_ => HandBack());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        RequestWork();
        Timers.StartPeriodicTimer(nameof(RequestNow), new RequestNow(), _node.Timings.WorkRequestEvery);
    }

    protected override void PostStop()
    {
        _held.Keys.ToList().ForEach(Drop);
        _compute.Dispose();
    }

    private WorkRequest Request() =>
        new(_id, _threads, _node.Fingerprint, [.. _held.Keys], _node.Build, _node.Life.IsSetAside,
            AllowsScripts: _node.Scripts is not null, HasOpenDoor: _node.HasToken == false);

    private void RequestWork()
    {
        _coordinator.Tell(Request());
        foreach (var result in _held.Values.Select(held => held.Offer).OfType<UnitResult>())
            _coordinator.Tell(result);
        _inputs.Trim(_held.Keys);
    }

    private void Take(UnitAssignment assignment)
    {
        var held = new HeldUnit(assignment);
        if (!_held.TryAdd(assignment.Unit, held))
            return;

        var work = _inputs.LoadAsync(assignment, Sender.Path.Address);
        if (work.IsCompletedSuccessfully)
            Start(held, work.Result);
        else
            work.PipeTo(Self, success: arrived => new InputsArrived(held, arrived),
                failure: error => new InputsLost(held, error));
    }

    private void Start(HeldUnit held, Work work)
    {
        if (work.Brief.Errand != Errand.Stage)
            _inputs.Forget(held.Unit);
        var self = Self;
        _compute.Post(() => self.Tell(Compute(held, work), ActorRefs.NoSender));
    }

    /// <summary>Runs on a compute thread.</summary>
    private Computed Compute(HeldUnit held, Work work)
    {
        var (unit, cancellation) = (held.Unit, held.Cancellation.Token);
        try
        {
            cancellation.ThrowIfCancellationRequested();
            var run = new UnitRun(work, _bytesPerThread, error => _node.Log.UnitFailed(unit, error));
            if (ScriptHost.Lend(_node.Scripts, () => run.Run(unit, cancellation)) is not { } partial)
                return new Computed(held, new UnitEstimate(_id, unit, held.Inputs, run.Seconds, run.Estimate!), null);
            var seconds = run.Seconds;
            var large = partial.Length > BlobServerActor.ChunkBytes ? _node.Shelf.Put(partial) : null;
            var result = new UnitResult(_id, unit, held.Inputs, seconds, large is null ? partial : null, large?.Blob);
            return new Computed(held, result, large);
        }
        catch (Exception error)
        {
            if (!cancellation.IsCancellationRequested)
                _node.Log.UnitFailed(unit, error);
            var failure = new UnitFailure(
                _id, unit, held.Inputs, Replies.Reason(error), error is OutOfMemoryException, error is UnfitHostException);
            return new Computed(held, failure, null);
        }
    }

    private void Report(Computed computed)
    {
        var held = computed.Held;
        if (held.Cancellation.IsCancellationRequested)
        {
            computed.Shelved?.Dispose();
            return;
        }

        _coordinator.Tell(computed.Report);
        _node.Life.NoteResult(held.Unit.Job);
        if (computed.Report is UnitFailure)
            _inputs.Forget(held.Unit);
        _node.Counters.ComputeSeconds += (computed.Report as UnitResult)?.Seconds ?? 0;
        if (computed.Shelved is null)
            _held.Remove(held.Unit);
        else
            (held.Offer, held.Shelved) = (computed.Report, computed.Shelved);
    }

    // Once the unit is no longer listed, its lease lapses and the coordinator gives it out again.
    private void Abandon(InputsLost lost)
    {
        _node.Log.TransferFailed(lost.Held.Unit.Job, Replies.Reason(lost.Error));
        Drop(lost.Held.Unit);
    }

    private void Drop(Unit unit)
    {
        if (!_held.Remove(unit, out var held))
            return;
        held.Cancellation.Cancel();
        held.Shelved?.Dispose();
    }

    private static void IfStillHeld(HeldUnit held, Action act)
    {
        if (!held.Cancellation.IsCancellationRequested)
            act();
    }

    private void NoteRefusal(WorkerRefused refusal)
    {
        if (_refusal != refusal)
            _node.Log.WorkerRefused(Request(), refusal);
        _refusal = refusal;
    }

    private void NoteSetAside()
    {
        if (!_node.Life.IsSetAside)
            _node.Log.WorkerSetAside(_id);
        _node.Life.IsSetAside = true;
        _held.Keys.ToList().ForEach(Drop);
    }

    private void HandBack()
    {
        _coordinator.Tell(new WorkerLeaving(_id));
        Timers.CancelAll();
        _held.Keys.ToList().ForEach(Drop);
        Sender.Tell(Akka.Done.Instance);

        // Units that are still running may yet put their results on the shelf.
        Become(() => ReceiveAny(message => (message as Computed)?.Shelved?.Dispose()));
    }

    /// <summary>Tells the worker to hand its units back and take no more.</summary>
    public sealed record Leave;

    private sealed record RequestNow;

    private sealed record InputsArrived(HeldUnit Held, Work Work);

    private sealed record InputsLost(HeldUnit Held, Exception Error);

    private sealed record Computed(HeldUnit Held, IWireMessage Report, BlobShelf.Handle? Shelved);

    private sealed class HeldUnit(UnitAssignment assignment)
    {
        public Unit Unit => assignment.Unit;

        public BlobRef Inputs => assignment.Inputs;

        public CancellationTokenSource Cancellation { get; } = new();

        /// <summary>The notice of a large result, repeated until the coordinator has fetched it.</summary>
        public IWireMessage? Offer { get; set; }

        public BlobShelf.Handle? Shelved { get; set; }
    }
}
