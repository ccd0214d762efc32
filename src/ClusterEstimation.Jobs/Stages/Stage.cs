namespace ClusterEstimation.Jobs.Stages;

/// <summary>
/// Many independent items, as the engine sees them: numbered blocks, whose size the job alone fixes, and partial results as bytes.
/// However the blocks are cut into units, merging the units' partial results in block order gives the same outcome.
/// </summary>
internal abstract class Stage(string name, long blocks)
{
    public string Name { get; } = name;

    public long Blocks { get; } = blocks;

    /// <summary>Stages with the same key have the same outcome.</summary>
    public string? SharedAs { get; init; }

    /// <summary>
    /// The design's work after this stage, as a multiple of this stage's; null where the stage cannot know.
    /// </summary>
    public double? WorkAfter { get; init; }

    /// <summary>About the size of its outcome, where that can be large and is known beforehand.</summary>
    public virtual long ExpectedBytes => 0;

    /// <summary>Runs consecutive blocks on the calling thread, and gives their partial result.</summary>
    public byte[] Run(long first, long count, CancellationToken cancellation)
    {
        using var unit = StartUnit();
        unit.Expect(first + count);
        for (var block = first; block < first + count; block++)
        {
            cancellation.ThrowIfCancellationRequested();
            unit.Run(block, cancellation);
        }

        return unit.Finish();
    }

    public abstract IReducer StartReducer();

    public abstract IUnit StartUnit();

    /// <summary>An outcome of the right shape made from the first block or a few, with which a trial can go on to time the later stages.</summary>
    public virtual byte[] StandIn(byte[] firstBlock, CancellationToken cancellation)
    {
        var reducer = StartReducer();
        reducer.Merge(firstBlock);
        return reducer.Save();
    }

    protected static long Parts(long count, int size) => (count + size - 1) / size;
}

/// <summary>A run of consecutive blocks. It is disposed however it ends.</summary>
internal interface IUnit : IDisposable
{
    /// <summary>Says that the blocks before this one will be run, for a kernel that gains by working ahead.</summary>
    void Expect(long end)
    {
    }

    void Run(long block, CancellationToken cancellation);

    /// <summary>The partial result of the blocks run so far.</summary>
    byte[] Finish();

    // Most kernels hold only memory.
    void IDisposable.Dispose()
    {
    }
}

internal interface IReducer
{
    /// <summary>Adds the partial result of the blocks that come next. The array may be kept.</summary>
    void Merge(byte[] partial);

    /// <summary>All that was merged, as one partial result: a checkpoint on the way, and the stage's outcome at the end.</summary>
    byte[] Save();
}
