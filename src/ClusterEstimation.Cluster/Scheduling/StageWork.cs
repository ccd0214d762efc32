namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>The state of every block of a job's current stage: merged, waiting to be merged, in an open unit, or not yet cut.</summary>
internal sealed class StageWork(SchedulerEvent.StageOpened stage, SchedulerOptions options)
{
    private readonly Dictionary<Unit, OpenUnit> _open = [];
    private readonly SortedDictionary<long, OpenUnit> _retries = [];
    private readonly HashSet<OpenUnit> _inCheck = [];
    private readonly MergeQueue _waiting = new(stage.Done);
    private long _uncut = stage.Done;

    public string Job => stage.Job;

    public UnitSizer Sizer { get; } = new(options);

    /// <summary>Each step of priority doubles a job's share of the cluster.</summary>
    public double Weight { get; } = Math.ScaleB(1, stage.Priority);

    /// <summary>The seconds of work that it has been given, over its weight. The job with the least goes next.</summary>
    public double Usage { get; set; }

    public long Finished { get; private set; } = stage.Done;

    public IEnumerable<OpenUnit> Open => _open.Values;

    /// <summary>The open units that have a result, which waits for another.</summary>
    public IReadOnlyCollection<OpenUnit> InCheck => _inCheck;

    /// <summary>The computing time that is left, summed over threads; null until a unit has finished.</summary>
    public double? SecondsLeft => (stage.Blocks - Finished) * Sizer.SecondsPerBlock;

    public bool HasRetries => _retries.Count > 0;

    public bool HasNewBlocks => _uncut < stage.Blocks && _waiting.Bytes < options.MaxWaitingBytes;

    public OpenUnit? Find(Unit unit) => _open.GetValueOrDefault(unit);

    /// <summary>Offers a unit to another worker.</summary>
    public void Retry(OpenUnit open) => _retries.TryAdd(open.Unit.First, open);

    /// <summary>The earliest unit on offer that this worker may take.</summary>
    public OpenUnit? RetryFor(WorkerState worker, bool justHeard) =>
        HasRetries ? _retries.Values.FirstOrDefault(open => MayTake(worker, open, justHeard)) : null;

    public void TakeRetry(OpenUnit open) => _retries.Remove(open.Unit.First);

    public OpenUnit Cut(int threads)
    {
        var open = new OpenUnit(new Unit(stage.Job, stage.Stage, _uncut, Sizer.NextSize(stage.Blocks - _uncut, threads)), this);
        _open.Add(open.Unit, open);
        _uncut += open.Unit.Count;
        return open;
    }

    /// <summary>Keeps a result back until another worker has computed the unit too.</summary>
    public void AwaitCheck(OpenUnit open, Answer answer)
    {
        open.Answers.Add(answer);
        _inCheck.Add(open);
        if (open.Leases.Count == 0)
            Retry(open);
    }

    public bool AwaitsCheckBefore(Unit unit, WorkerId worker) =>
        _inCheck.Any(open => open.Unit.First < unit.First && open.IsAnsweredBy(worker));

    /// <summary>Closes a unit, and adds the merges that no earlier unit now holds up.</summary>
    /// <param name="open">The unit.</param>
    /// <param name="partial">Its result.</param>
    /// <param name="trusted">The worker on whose word alone that rests; null if it was checked.</param>
    /// <param name="instructions">Receives the merges.</param>
    public void Accept(OpenUnit open, byte[] partial, Standing? trusted, List<Instruction> instructions)
    {
        _open.Remove(open.Unit);
        _retries.Remove(open.Unit.First);
        _inCheck.Remove(open);
        Finished += open.Unit.Count;
        _waiting.Add(new Instruction.Merge(open.Unit, partial), trusted, instructions);
    }

    /// <summary>Drops all of a worker's results that are not merged yet, so that others compute them.</summary>
    public void Withdraw(WorkerId worker)
    {
        foreach (var open in _inCheck.Where(open => open.IsAnsweredBy(worker)))
        {
            open.Answers.RemoveAll(answer => answer.From.Worker == worker);
            open.HasReferee = false;
        }

        _inCheck.RemoveWhere(open => open.Answers.Count == 0);
        foreach (var unit in _waiting.Withdraw(worker))
        {
            Finished -= unit.Count;
            Retry(_open[unit] = new OpenUnit(unit, this));
        }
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
