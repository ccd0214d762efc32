namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>Learns what a stage's blocks cost, and sizes its units from that.</summary>
internal sealed class UnitSizer(SchedulerOptions options)
{
    // A cheap first block must not commit a worker to minutes of costly ones.
    private const int MaxGrowth = 4;
    private const double Memory = 0.75;

    private double _seconds;
    private double _bytes;
    private double _blocks;
    private double _units;
    private long _largestFinished;

    /// <summary>Null until a unit has finished.</summary>
    public double? SecondsPerBlock => _blocks > 0 ? _seconds / _blocks : null;

    public void Observe(long blocks, double seconds, int bytes)
    {
        _seconds = (Memory * _seconds) + seconds;
        _bytes = (Memory * _bytes) + bytes;
        _blocks = (Memory * _blocks) + blocks;
        _units = (Memory * _units) + 1;
        _largestFinished = Math.Max(_largestFinished, blocks);
    }

    public long NextSize(long blocksLeft, int threads)
    {
        if (SecondsPerBlock is not { } cost)
            return 1;

        // Units shrink as the end nears, so that all threads finish together.
        var usual = Math.Max(options.UnitSeconds, Math.Min(options.LongUnitSeconds, threads * _bytes / _units / options.BytesPerSecond));
        var seconds = Math.Min(usual, Math.Max(options.ShortUnitSeconds, blocksLeft * cost / (2 * threads)));
        var size = Math.Min(seconds / Math.Max(cost, 1e-12), options.MaxUnitBytes * _blocks / Math.Max(_bytes, 1));
        return (long)Math.Clamp(Math.Min(size, (double)MaxGrowth * _largestFinished), 1, Math.Min(blocksLeft, options.MaxUnitBlocks));
    }
}
