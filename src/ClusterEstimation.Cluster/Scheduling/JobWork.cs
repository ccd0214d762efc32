namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>The stages that one job has open, and its share of the cluster so far.</summary>
internal sealed class JobWork(string id, int priority)
{
    private static readonly Comparer<StageWork> ByTrack =
        Comparer<StageWork>.Create((a, b) => a.Track.CompareTo(b.Track));

    private readonly Dictionary<int, StageWork> _stages = [];
    private readonly SortedSet<StageWork> _withNewBlocks = new(ByTrack);
    private readonly SortedSet<StageWork> _withRetries = new(ByTrack);

    public string Id => id;

    public int Priority => priority;

    /// <summary>Each step of priority doubles a job's share of the cluster.</summary>
    public double Weight { get; } = Math.ScaleB(1, priority);

    /// <summary>
    /// The seconds of work that it has been given, over its weight. The job with the least goes next.
    /// </summary>
    public double Usage { get; set; }

    public double SecondsGiven { get; set; }

    /// <summary>The only workers that can run its script; null if it has none.</summary>
    public HashSet<WorkerId>? FitWorkers { get; set; }

    /// <summary>
    /// Whether workers' results are held against each other. A script's last digits vary with the CPU, and its time
    /// limit with the load, so a difference would prove nothing about a worker.
    /// </summary>
    public bool IsAudited => FitWorkers is null;

    /// <summary>Whether it has designs that are not open yet.</summary>
    public bool HasMore { get; set; }

    /// <summary>Whether it has yet to answer a request for more.</summary>
    public bool IsAsked { get; set; }

    public Dictionary<int, StageWork>.ValueCollection Stages => _stages.Values;

    public int StagesWithNewBlocks => _withNewBlocks.Count;

    public bool HasRetries => _withRetries.Count > 0;

    public StageWork? NextToCut => _withNewBlocks.Min;

    public StageWork? On(int track) => _stages.GetValueOrDefault(track);

    public OpenUnit? RetryFor(WorkerState worker, bool justHeard) => HasRetries
        ? _withRetries.Select(stage => stage.RetryFor(worker, justHeard)).FirstOrDefault(open => open is not null)
        : null;

    public void Add(StageWork stage)
    {
        _stages.Add(stage.Track, stage);
        Refresh(stage);
    }

    public void Remove(StageWork stage)
    {
        _stages.Remove(stage.Track);
        _withNewBlocks.Remove(stage);
        _withRetries.Remove(stage);
    }

    /// <summary>To be called whenever what a stage has to give out may have changed.</summary>
    public void Refresh(StageWork stage)
    {
        _ = stage.HasNewBlocks ? _withNewBlocks.Add(stage) : _withNewBlocks.Remove(stage);
        _ = stage.HasRetries ? _withRetries.Add(stage) : _withRetries.Remove(stage);
    }
}
