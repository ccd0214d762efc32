namespace ClusterEstimation.Cluster.Storage;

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
internal sealed class DeposedException(string? owner) : Exception(
    owner is null
        ? "the store has been emptied, and its jobs are gone."
        : $"the coordinator {owner} has taken the store over.");
