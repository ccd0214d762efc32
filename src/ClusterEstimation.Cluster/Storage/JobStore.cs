using System.Diagnostics.CodeAnalysis;
using ClusterEstimation.Cluster.Logging;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>What a job that succeeded leaves: <c>result.json</c> and, from a study, its encoded replications.</summary>
internal sealed record JobOutput(byte[] Result, byte[]? Replications = null);

/// <summary>What a new leader finds in the store.</summary>
internal sealed record Inheritance(string? FormerOwner, JobStatus[] Jobs, IReadOnlyDictionary<string, int> Strikes);

/// <summary>
/// What must be durable, in the order that makes a crash at any point safe: a job before it is acknowledged, its latest checkpoint,
/// and its result before it is announced. A failure is thrown as <see cref="ClusterException"/>.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never used holds nothing to release.")]
internal sealed class JobStore(IStorage storage, NodeLog log)
{
    // A write of a few bytes may fit where a job's would not, so it is tried only once jobs have stopped trying.
    private const int ChecksBeforeTrialWrite = 3;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly TaskCompletionSource<string> _deposed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _checksSinceWrite;

    /// <summary>Why the store did not answer when it was last asked; null if it did.</summary>
    public string? Outage { get; private set; }

    /// <summary>Why the last write failed; null if it did not. A full store answers, and fails only this way.</summary>
    public string? WriteFailure { get; private set; }

    public string? Problem => Outage ?? WriteFailure;

    /// <summary>Completes, with the cause, when another coordinator is found to own the store.</summary>
    public Task<string> Deposed => _deposed.Task;

    public async Task<Inheritance> ClaimAsync(string owner)
    {
        Inheritance? found = null;
        await InTurnAsync(isWrite: false, async () =>
            found = new(await storage.ClaimAsync(owner), [.. storage.Ledger.Jobs.Values], storage.Ledger.Strikes.ToDictionary()));
        return found!;
    }

    /// <summary>Checks that the store answers and is still ours and, if it was full, whether it has room again.</summary>
    public async Task VerifyAsync()
    {
        await InTurnAsync(isWrite: false, async () =>
        {
            await storage.VerifyAsync();
            await TrySweepAsync();
        });
        await WriteIfAsync(() => WriteFailure is not null && ++_checksSinceWrite >= ChecksBeforeTrialWrite, () => storage.RecordAsync(new LedgerEntry()));
    }

    public Task AcceptAsync(JobStatus job, byte[] package) => InTurnAsync(isWrite: true, async () =>
    {
        await storage.RecordAsync(new LedgerEntry { Unswept = [job.Id] });
        await storage.PutAsync(PackageKey(job.Id), package);
        await storage.RecordAsync(new LedgerEntry { Jobs = [job], Swept = job.Id });
    });

    /// <summary>A checkpoint is progress, so it also clears the job's strikes.</summary>
    public Task SaveCheckpointAsync(string job, byte[] checkpoint) => WriteIfAsync(() => storage.Ledger.IsUnfinished(job), async () =>
    {
        await storage.PutAsync(CheckpointKey(job), checkpoint);
        if (StrikesOf(job) > 0)
            await RecordStrikesAsync([job], 0);
    });

    public Task DiscardCheckpointAsync(string job) =>
        InTurnAsync(isWrite: true, () => storage.RemoveAsync(CheckpointKey(job)));

    /// <summary>Gives so many strikes to those of the jobs that have fewer.</summary>
    public Task RaiseStrikesAsync(string[] jobs, int strikes) => SetStrikesAsync(jobs.Where(job => StrikesOf(job) < strikes), strikes);

    /// <summary>Gives so many strikes to those of the jobs that have more.</summary>
    public Task LowerStrikesAsync(string[] jobs, int strikes) => SetStrikesAsync(jobs.Where(job => StrikesOf(job) > strikes), strikes);

    public Task EndAsync(JobStatus job, JobOutput? output) => InTurnAsync(isWrite: true, async () =>
    {
        if (output is not null)
            await storage.PutAsync(ResultKey(job.Id), output.Result);
        if (output?.Replications is { } replications)
            await storage.PutAsync(ReplicationsKey(job.Id), replications);
        await storage.RecordAsync(new LedgerEntry { Jobs = [job], Unswept = [job.Id] });
        await TrySweepAsync();
    });

    public Task DeleteAsync(string job) => InTurnAsync(isWrite: true, async () =>
    {
        await storage.RecordAsync(new LedgerEntry { Deleted = job, Unswept = [job] });
        await TrySweepAsync();
    });

    public Task<byte[]?> LoadPackageAsync(string job) => LoadAsync(PackageKey(job));

    public Task<byte[]?> LoadCheckpointAsync(string job) => LoadAsync(CheckpointKey(job));

    public Task<byte[]?> LoadResultAsync(string job) => LoadAsync(ResultKey(job));

    public Task<byte[]?> LoadReplicationsAsync(string job) => LoadAsync(ReplicationsKey(job));

    private static string PackageKey(string job) => $"{job}.package";

    private static string CheckpointKey(string job) => $"{job}.checkpoint";

    private static string ResultKey(string job) => $"{job}.result";

    private static string ReplicationsKey(string job) => $"{job}.replications";

    private static string CauseOf(Exception error) => (error is InvalidDataException ? error : error.GetBaseException()).Message.TrimEnd('.');

    private int StrikesOf(string job) => storage.Ledger.Strikes.GetValueOrDefault(job);

    // The query is lazy, so it reads the ledger only in the store's turn.
    private Task SetStrikesAsync(IEnumerable<string> query, int strikes) => WriteIfAsync(query.Any, () => RecordStrikesAsync(query, strikes));

    private Task RecordStrikesAsync(IEnumerable<string> jobs, int strikes) =>
        storage.RecordAsync(new LedgerEntry { Strikes = jobs.ToDictionary(job => job, _ => strikes) });

    /// <summary>Removes the values that no job needs. If that fails nothing is lost, and the next check of the store tries again.</summary>
    private async Task TrySweepAsync() => await SweepAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task SweepAsync()
    {
        foreach (var id in storage.Ledger.Unswept.ToList())
        {
            var job = storage.Ledger.Jobs.GetValueOrDefault(id);
            if (job is not { State: JobState.Succeeded })
            {
                await storage.RemoveAsync(ResultKey(id));
                await storage.RemoveAsync(ReplicationsKey(id));
            }

            if (job is not { HasEnded: false })
            {
                await storage.RemoveAsync(CheckpointKey(id));
                await storage.RemoveAsync(PackageKey(id));
            }

            await storage.RecordAsync(new LedgerEntry { Swept = id });
        }
    }

    private async Task<byte[]?> LoadAsync(string key)
    {
        try
        {
            return await storage.GetAsync(key);
        }
        catch (Exception error)
        {
            throw new ClusterException(ClusterProblem.Unavailable, $"The store cannot be read: {CauseOf(error)}.");
        }
    }

    /// <summary>A write that turns out not to be needed says nothing of the store's health.</summary>
    private Task WriteIfAsync(Func<bool> isNeeded, Func<Task> write) => InTurnAsync(isWrite: true, write, isNeeded);

    private async Task InTurnAsync(bool isWrite, Func<Task> act, Func<bool>? isNeeded = null)
    {
        await _turn.WaitAsync();
        var before = Problem;
        try
        {
            if (isNeeded?.Invoke() == false)
                return;
            if (isWrite)
                _checksSinceWrite = 0;
            await act();
            (Outage, WriteFailure) = (null, isWrite ? null : WriteFailure);
        }
        catch (DeposedException error)
        {
            _deposed.TrySetResult(error.Message);
            throw new ClusterException(ClusterProblem.Unavailable, $"This coordinator no longer leads: {error.Message}");
        }
        catch (Exception error)
        {
            (Outage, WriteFailure) = isWrite ? (Outage, CauseOf(error)) : (CauseOf(error), null);
            throw new ClusterException(ClusterProblem.NotAccepting, $"The store is down or full: {CauseOf(error)}.");
        }
        finally
        {
            if ((before is null) != (Problem is null))
                log.StoreChanged(Problem);
            _turn.Release();
        }
    }
}
