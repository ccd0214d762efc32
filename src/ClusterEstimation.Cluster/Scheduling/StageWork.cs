namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>
/// The state of every block of a stage: merged, waiting to be merged, in an open unit, or not yet cut.
/// </summary>
internal sealed class StageWork(JobWork job, SchedulerEvent.StageOpened stage, SchedulerOptions options)
{
    private readonly Dictionary<Unit, OpenUnit> _open = [];
    private readonly SortedDictionary<long, OpenUnit> _retries = [];
    private readonly MergeQueue _waiting = new(stage.Done, stage.Blocks);
    private long _mostWaitingBytes = options.MaxWaitingBytes;
    private long _uncut = stage.Done;

    public JobWork Job => job;

    public int Track => stage.Track;

    public UnitSizer Sizer { get; } = new(options);

    public Dictionary<Unit, OpenUnit>.ValueCollection Open => _open.Values;

    public bool IsMerged => _waiting.IsComplete;

    public bool HasRetries => _retries.Count > 0;

    public bool HasNewBlocks => _uncut < stage.Blocks && _waiting.Bytes < _mostWaitingBytes;

    public OpenUnit? Find(Unit unit) => _open.GetValueOrDefault(unit);

    public double ExpectedSeconds(Unit unit) =>
        (Sizer.SecondsPerBlock * unit.Count) ?? stage.ExpectedSeconds ?? options.UnitSeconds;

    /// <summary>Offers a unit to another worker.</summary>
    public void Retry(OpenUnit open)
    {
        _retries.TryAdd(open.Unit.First, open);
        job.Refresh(this);
    }

    /// <summary>The earliest unit on offer that this worker may take.</summary>
    public OpenUnit? RetryFor(WorkerState worker, bool justHeard) =>
        HasRetries ? _retries.Values.FirstOrDefault(open => MayTake(worker, open, justHeard)) : null;

    public void TakeRetry(OpenUnit open)
    {
        _retries.Remove(open.Unit.First);
        job.Refresh(this);
    }

    public OpenUnit Cut(int threads)
    {
        var count = Sizer.NextSize(stage.Blocks - _uncut, threads, hasOtherWork: job.StagesWithNewBlocks > 1);
        var open = new OpenUnit(new Unit(stage.Job, stage.Stage, _uncut, count, Track), this);
        _open.Add(open.Unit, open);
        _uncut += count;
        _mostWaitingBytes = Math.Max(options.MaxWaitingBytes, threads * options.WaitingBytesPerThread);
        job.Refresh(this);
        return open;
    }

    /// <summary>Closes a unit, and adds the merges that no earlier unit now holds up.</summary>
    /// <param name="open">The unit.</param>
    /// <param name="answer">Its result.</param>
    /// <param name="isChecked">If not, it rests on its worker's word alone.</param>
    /// <param name="instructions">Receives the merges.</param>
    public void Accept(OpenUnit open, Answer answer, bool isChecked, List<Instruction> instructions)
    {
        _open.Remove(open.Unit);
        _retries.Remove(open.Unit.First);
        _waiting.Add(open.Unit, answer, isChecked, instructions);
        job.Refresh(this);
    }

    /// <summary>Drops a worker's unchecked results that are not merged yet, so that others compute them.</summary>
    public void Withdraw(WorkerId worker)
    {
        foreach (var unit in _waiting.Withdraw(worker))
            Retry(_open[unit] = new OpenUnit(unit, this));
    }

    private static bool MayTake(WorkerState worker, OpenUnit open, bool justHeard)
    {
        if (worker.Leases.ContainsKey(open.Unit) || open.IsAnsweredBy(worker.Id))
            return false;

        // A suspect goes only to a worker that has just spoken and holds no other. So a dead worker cannot add to its
        // count, and a unit that really kills workers takes each bystander with it at most once.
        if (open.IsSuspect)
            return worker.HasIdleThread && justHeard && !worker.HoldsSuspect;

        // Workers with short units always hold some in advance, and a check cannot wait for them to run out.
        return worker.HasIdleThread || open.Leases.Count == 0 || open.LacksSecondWorker;
    }
}
