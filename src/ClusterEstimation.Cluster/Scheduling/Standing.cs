namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>
/// How far a worker's results are believed, and what rests on them. It outlasts the worker while a result of its waits.
/// </summary>
internal sealed class Standing(WorkerId worker)
{
    public WorkerId Worker => worker;

    /// <summary>Whether its latest result to be computed twice was right.</summary>
    public bool IsConfirmed { get; set; }

    /// <summary>While it is not, the unit whose check is to confirm it.</summary>
    public OpenUnit? Trial { get; set; }

    public int UnitsSinceCheck { get; set; }

    /// <summary>
    /// The jobs that have merged its unchecked results: all that are unfinished, and those that ended since its last
    /// check.
    /// </summary>
    public HashSet<string> Jobs { get; } = [];
}

/// <summary>One worker's result for a unit.</summary>
internal sealed record Answer(Standing From, byte[] Partial, double Seconds);
