namespace ClusterEstimation.Cluster.Logging;

/// <summary>The numbers behind <c>/metrics</c>. Each is written by one actor, and may be read from any thread.</summary>
internal sealed class NodeCounters
{
    /// <summary>Null unless this node is the leading coordinator.</summary>
    public ClusterGauges? Cluster { get; set; }

    public long UnitsFinished { get; set; }

    public long UnitsRetried { get; set; }

    public long UnitsChecked { get; set; }

    public long WorkersLost { get; set; }

    public long WorkersSetAside { get; set; }

    public double ComputeSeconds { get; set; }
}

internal sealed record ClusterGauges(
    IReadOnlyDictionary<JobState, int> Jobs, int Workers, int Threads, int BusyThreads,
    double BacklogSeconds, bool StoreUp);
