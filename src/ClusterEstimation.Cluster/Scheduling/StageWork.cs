namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>The state of every block of a job's current stage: merged, waiting to be merged, in an open unit, or not yet cut.</summary>
internal sealed class StageWork(SchedulerEvent.StageOpened stage, SchedulerOptions options)
{
    private readonly Dictionary<Unit, OpenUnit> _open = [];
    private readonly SortedDictionary<long, OpenUnit> _retries = [];
    private readonly Dictionary<long, Instruction.Merge> _waiting = [];
    private long _uncut = stage.Done;
    private long _merged = stage.Done;
    private long _waitingBytes;

    public string Job => stage.Job;

    public UnitSizer Sizer { get; } = new(options);

    /// <summary>Each step of priority doubles a job's share of the cluster.</summary>
    public double Weight { get; } = Math.ScaleB(1, stage.Priority);

    /// <summary>The seconds of work that it has been given, over its weight. The job with the least goes next.</summary>
    public double Usage { get; set; }

    public long Finished { get; private set; } = stage.Done;

    public IEnumerable<OpenUnit> Open => _open.Values;

    public bool HasRetries => _retries.Count > 0;

    public bool HasNewBlocks => _uncut < stage.Blocks && _waitingBytes < options.MaxWaitingBytes;

    public OpenUnit? Find(Unit unit) => _open.GetValueOrDefault(unit);

    /// <summary>Offers a unit to another worker.</summary>
    public void Retry(OpenUnit open) => _retries.TryAdd(open.Unit.First, open);

    /// <summary>The earliest unit on offer that this worker may take.</summary>
    /// <remarks>
    /// A suspect goes only to a worker that has just spoken and holds no other. So a dead worker cannot add to its count,
    /// and a unit that really kills workers takes each bystander with it at most once.
    /// </remarks>
    public OpenUnit? RetryFor(WorkerState worker, bool justHeard) => !HasRetries || !worker.HasIdleThread
        ? null
        : _retries.Values.FirstOrDefault(open => !worker.Leases.ContainsKey(open.Unit) && (!open.IsSuspect || (justHeard && !worker.HoldsSuspect)));

    public void TakeRetry(OpenUnit open) => _retries.Remove(open.Unit.First);

    public OpenUnit Cut(int threads)
    {
        var open = new OpenUnit(new Unit(stage.Job, stage.Stage, _uncut, Sizer.NextSize(stage.Blocks - _uncut, threads)), this);
        _open.Add(open.Unit, open);
        _uncut += open.Unit.Count;
        return open;
    }

    /// <summary>Closes a unit, and adds the merges that no earlier unit now holds up.</summary>
    public void Accept(SchedulerEvent.UnitFinished finished, List<Instruction> instructions)
    {
        var unit = finished.Unit;
        _open.Remove(unit);
        _retries.Remove(unit.First);
        Sizer.Observe(unit.Count, finished.Seconds, finished.Partial.Length);
        Finished += unit.Count;

        _waiting.Add(unit.First, new Instruction.Merge(unit, finished.Partial));
        _waitingBytes += Weigh(finished.Partial);
        while (_waiting.Remove(_merged, out var merge))
        {
            _merged += merge.Unit.Count;
            _waitingBytes -= Weigh(merge.Partial);
            instructions.Add(merge);
        }
    }

    // With its bookkeeping, so that even empty results cannot pile up without limit.
    private static long Weigh(byte[] partial) => partial.Length + 200;
}
