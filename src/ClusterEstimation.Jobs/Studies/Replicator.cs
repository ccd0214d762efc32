namespace ClusterEstimation.Jobs.Studies;

/// <summary>Feeds a design's kernel with batches of blank replications, and hands them back filled.</summary>
internal sealed class Replicator : IDisposable
{
    private readonly IBatchKernel _kernel;
    private readonly Replication[] _batch;

    public Replicator(StudyLayout layout, Experiment experiment, bool wantsSamples = false)
    {
        _kernel = experiment.StartKernel();
        _batch = new Replication[Math.Min(_kernel.Capacity, experiment.BlockSize)];
        for (var i = 0; i < _batch.Length; i++)
            _batch[i] = new Replication(layout) { WantsSample = wantsSamples };
    }

    /// <summary>
    /// Runs as many as fit a batch, from <paramref name="first"/> and short of <paramref name="end"/>.
    /// </summary>
    /// <returns>At least one replication. The next call overwrites them.</returns>
    public ReadOnlySpan<Replication> Run(long first, long end, CancellationToken cancellation)
    {
        var batch = new ReadOnlySpan<Replication>(_batch, 0, (int)Math.Min(_batch.Length, end - first));
        for (var i = 0; i < batch.Length; i++)
            batch[i].Start(first + i);
        _kernel.Run(batch, cancellation);
        foreach (var replication in batch)
            replication.Finish();
        return batch;
    }

    /// <inheritdoc cref="IBatchKernel.Expect"/>
    public void Expect(long end) => _kernel.Expect(end);

    public void Dispose() => _kernel.Dispose();
}
