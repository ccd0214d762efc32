namespace ClusterEstimation.Cluster.Running;

/// <summary>
/// The memory that a coordinator sets aside for the open designs of all its jobs. Safe to use from any thread.
/// </summary>
internal sealed class MemoryRoom
{
    private long _used;

    /// <summary>Merging and saving take several times this for a moment, and so do workers.</summary>
    public long Budget { get; init; } = Math.Min(512 << 20, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 6);

    public bool Fits(long bytes) => Volatile.Read(ref _used) + bytes <= Budget;

    public void Change(long bytes) => Interlocked.Add(ref _used, bytes);
}
