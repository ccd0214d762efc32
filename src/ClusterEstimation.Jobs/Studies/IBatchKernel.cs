namespace ClusterEstimation.Jobs.Studies;

/// <summary>Runs several replications at once. One thread uses it for one unit of work, and then disposes it.</summary>
internal interface IBatchKernel : IDisposable
{
    /// <summary>
    /// The most replications in a batch. No batch is longer than <see cref="Experiment.BlockSize"/> either.
    /// </summary>
    int Capacity { get; }

    /// <summary>Says that the replications before this one will be run, for a kernel that gains by working ahead.</summary>
    void Expect(long end)
    {
    }

    /// <summary>
    /// Fills consecutive replications. Each must get the same numbers whichever others ran with or before it.
    /// </summary>
    void Run(ReadOnlySpan<Replication> batch, CancellationToken cancellation);
}

/// <summary>A kernel that takes one replication at a time and holds nothing to release.</summary>
internal sealed class OneAtATime(StudyKernel kernel) : IBatchKernel
{
    public int Capacity => 1;

    public void Run(ReadOnlySpan<Replication> batch, CancellationToken cancellation) => kernel(batch[0], cancellation);

    public void Dispose()
    {
    }
}
