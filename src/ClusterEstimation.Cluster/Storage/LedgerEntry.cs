namespace ClusterEstimation.Cluster.Storage;

/// <summary>One change to the list of jobs, or all of it. Only the properties that apply are set.</summary>
internal sealed record LedgerEntry(int Format = LedgerEntry.CurrentFormat)
{
    public const int CurrentFormat = 2;

    /// <summary>The coordinator that owns the store from here on.</summary>
    public string? Owner { get; init; }

    /// <summary>Jobs that are new, or whose status replaces an earlier one.</summary>
    public JobStatus[]? Jobs { get; init; }

    public string? Deleted { get; init; }

    /// <summary>Jobs that may have values which nothing needs. Keys cannot be listed, so this is how a crash leaves none behind.</summary>
    public string[]? Unswept { get; init; }

    public string? Swept { get; init; }

    /// <summary>For some unfinished jobs, the coordinators' deaths that count against each, should this one die now. Zero clears them.</summary>
    public Dictionary<string, int>? Strikes { get; init; }
}
