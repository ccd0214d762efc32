namespace ClusterEstimation.Cluster.Scheduling;

internal sealed record SchedulerOptions
{
    /// <summary>How long a unit should take: long beside a round trip, short beside the loss of a worker.</summary>
    public double UnitSeconds { get; init; } = 0.25;

    /// <summary>
    /// Units are lengthened, up to this, where their results would come faster than the next two allow.
    /// </summary>
    /// <remarks>A study's tally has about the same size however long its unit ran.</remarks>
    public double LongUnitSeconds { get; init; } = 8;

    /// <summary>The units that a coordinator can hand out over TLS with a small part of a core.</summary>
    public double UnitsPerSecond { get; init; } = 1000;

    /// <summary>The results of one job that a coordinator can comfortably receive and merge.</summary>
    public double BytesPerSecond { get; init; } = 100e6;

    /// <summary>Units shrink to this towards the end of a stage. A worker whose units are shorter is sent some in advance.</summary>
    public double ShortUnitSeconds { get; init; } = 0.02;

    public long MaxUnitBlocks { get; init; } = long.MaxValue;

    public long MaxUnitBytes { get; init; } = 4 << 20;

    /// <summary>The workers that may die holding one unit before its job fails.</summary>
    public int MaxWorkersLost { get; init; } = 4;

    /// <summary>
    /// One in so many of a worker's units is computed by another too, as is its first. Null checks none.
    /// </summary>
    public int? CheckOneIn { get; init; } = 100;

    /// <summary>A stage starts no new units while this many bytes of results wait for an earlier one.</summary>
    public long MaxWaitingBytes { get; init; } = 64 << 20;

    /// <summary>
    /// Or this many for each thread, if that is more: about a quarter of the results that are under way come early.
    /// </summary>
    public long WaitingBytesPerThread { get; init; } = 64 << 10;

    /// <summary>What a coordinator can take for a moment, as when every thread ends its last unit.</summary>
    public double PeakBytesPerSecond { get; init; } = 300e6;

    /// <summary>
    /// New jobs of one priority take turns, so many at a time, so that small ones finish one after another.
    /// </summary>
    public int NewJobsAtOnce { get; init; } = 4;

    /// <summary>
    /// A job is new until it has had so many seconds of work, and as many again for each five threads.
    /// </summary>
    public double SecondsWhileNew { get; init; } = 10;

    /// <summary>
    /// A design that takes no longer runs from start to end on one thread, which a crash loses. With 0, none does.
    /// </summary>
    public double WholeDesignSeconds { get; init; } = 2.5;

    public double UsualUnitSeconds(int threads) => Math.Clamp(threads / UnitsPerSecond, UnitSeconds, LongUnitSeconds);
}
