namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>Learns what a stage's blocks cost, and sizes its units from that.</summary>
internal sealed class UnitSizer(SchedulerOptions options)
{
    // A cheap first block must not commit a worker to minutes of costly ones. So a unit is at most this many times the largest that
    // has finished, or as large as all of those together.
    private const int MaxGrowth = 4;
    private const double Memory = 0.75;

    private double _seconds;
    private double _bytes;
    private double _blocks;
    private int _fewestBytes = int.MaxValue;
    private long _largestFinished;
    private long _allFinished;

    /// <summary>Null until a unit has finished.</summary>
    public double? SecondsPerBlock => _blocks > 0 ? _seconds / _blocks : null;

    public void Observe(long blocks, double seconds, int bytes)
    {
        _seconds = (Memory * _seconds) + seconds;
        _bytes = (Memory * _bytes) + bytes;
        _blocks = (Memory * _blocks) + blocks;
        _fewestBytes = Math.Min(_fewestBytes, bytes);
        _largestFinished = Math.Max(_largestFinished, blocks);
        _allFinished += blocks;
    }

    /// <param name="blocksLeft">Those that are not yet cut.</param>
    /// <param name="threads">Those of the whole cluster.</param>
    /// <param name="hasOtherWork">
    /// Whether the job has other stages to give out, so that no thread waits for this one.
    /// </param>
    public long NextSize(long blocksLeft, int threads, bool hasOtherWork = false)
    {
        if (SecondsPerBlock is not { } cost)
            return 1;

        var usual = options.UsualUnitSeconds(threads);

        // Units shrink as the end nears, so that all threads finish together.
        double Shortest(double bytesPerSecond) => Math.Clamp(
            SecondsToKeepUp((_allFinished + blocksLeft) * cost, threads, bytesPerSecond), options.ShortUnitSeconds,
                options.LongUnitSeconds);
        var steady = Math.Max(usual, Shortest(options.BytesPerSecond));
        var seconds = hasOtherWork
            ? steady
            : Math.Clamp(blocksLeft * cost / (2 * threads), Shortest(options.PeakBytesPerSecond), steady);
        var size = Math.Min(seconds / Math.Max(cost, 1e-12), options.MaxUnitBytes * _blocks / Math.Max(_bytes, 1));
        var trusted = Math.Max((double)MaxGrowth * _largestFinished, _allFinished);
        return (long)Math.Clamp(Math.Min(size, trusted), 1, Math.Min(blocksLeft, options.MaxUnitBlocks));
    }

    /// <summary>The shortest units whose results the coordinator takes as fast as they come.</summary>
    /// <remarks>
    /// Longer units save only the bytes that every result has. With n of them a stage takes about work/n + n × merging, which is least
    /// at n = √(work/merging).
    /// </remarks>
    private double SecondsToKeepUp(double work, int threads, double bytesPerSecond)
    {
        var merging = _fewestBytes / bytesPerSecond;
        return Math.Min(threads * merging, Math.Sqrt(work * merging));
    }
}
