namespace ClusterEstimation.Cluster.Storage;

/// <summary>One change to the list of jobs, or all of it. Only the properties that apply are set.</summary>
internal sealed record LedgerEntry(int Format = LedgerEntry.CurrentFormat)
{
    public const int CurrentFormat = 1;

    /// <summary>The coordinator that owns the store from here on.</summary>
    public string? Owner { get; init; }

    /// <summary>Jobs that are new, or whose status replaces an earlier one.</summary>
    public JobStatus[]? Jobs { get; init; }

    public string? Deleted { get; init; }

    /// <summary>Jobs that may have values which nothing needs. Keys cannot be listed, so this is how a crash leaves none behind.</summary>
    public string[]? Unswept { get; init; }

    public string? Swept { get; init; }
}

/// <summary>
/// Somewhere that outlasts the process: a ledger of jobs, and large values by key. It has one owner, and a write is durable when its
/// task completes. Calls come one at a time, apart from <see cref="GetAsync"/>.
/// </summary>
internal interface IStorage
{
    /// <summary>What the ledger says, once it is claimed.</summary>
    Ledger Ledger { get; }

    /// <summary>Takes ownership, and gives the owner before.</summary>
    Task<string?> ClaimAsync(string owner);

    /// <summary>Checks that the storage answers and is still ours.</summary>
    /// <exception cref="DeposedException">It has another owner. Every write throws this too.</exception>
    Task VerifyAsync();

    Task RecordAsync(LedgerEntry entry);

    Task PutAsync(string key, byte[] value);

    Task<byte[]?> GetAsync(string key);

    Task RemoveAsync(string key);
}

/// <summary>Another coordinator has claimed the store.</summary>
internal sealed class DeposedException(string? owner) : Exception($"the coordinator {owner} has taken the store over.");
