using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using ClusterEstimation.Cluster.Logging;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>What a new leader finds in the store.</summary>
internal sealed record Inheritance(string? FormerOwner, JobStatus[] Jobs, IReadOnlyDictionary<string, int> Strikes);

/// <summary>
/// What must be durable, in the order that makes a crash at any point safe: a job before it is acknowledged, its work
/// before the checkpoint that points to it, and its result before it is announced. A failure is thrown as
/// <see cref="ClusterException"/>.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never used holds nothing to release.")]
internal sealed class JobStore(IStorage storage, NodeLog log)
{
    // A write of a few bytes may fit where a job's would not, so it is tried only once jobs have stopped trying.
    private const int ChecksBeforeTrialWrite = 3;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly TaskCompletionSource<string> _deposed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Sweeper _sweeper = new(storage);
    private readonly ConcurrentDictionary<string, string> _damage = [];
    private int _checksSinceWrite;

    /// <summary>Why the store did not answer when it was last asked; null if it did.</summary>
    public string? Outage { get; private set; }

    /// <summary>Why the last write failed; null if it did not. A full store answers, and fails only this way.</summary>
    public string? WriteFailure { get; private set; }

    /// <summary>How often it has come back from an outage, or from being full.</summary>
    public int Recoveries { get; private set; }

    public string? Problem => Outage ?? WriteFailure;

    /// <summary>Completes, with the cause, when another coordinator is found to own the store.</summary>
    public Task<string> Deposed => _deposed.Task;

    public async Task<Inheritance> ClaimAsync(string owner)
    {
        Inheritance? found = null;
        await InTurnAsync(isWrite: false, async () =>
            found = new(await storage.ClaimAsync(owner), [.. storage.Ledger.Jobs.Values], storage.Ledger.Strikes.ToDictionary()));
        if (storage.Ledger.DamagedEntries > 0)
            log.LedgerDamaged(storage.Ledger.DamagedEntries, storage.Ledger.MayHaveLostEntries);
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

    public Task AcceptAsync(JobStatus job, params IReadOnlyList<StoredValue> values) =>
        InTurnAsync(isWrite: true, async () =>
    {
        await _sweeper.FinishAsync(job.Id);
        await storage.RecordAsync(new LedgerEntry { Unswept = [job.Id] });
        await PutAllAsync(job.Id, values);
        await storage.RecordAsync(new LedgerEntry { Jobs = [job], Swept = job.Id });
    });

    /// <summary>Adds to an unfinished job's values and, if given, replaces its status.</summary>
    public Task PutAsync(string job, IReadOnlyList<StoredValue> values, JobStatus? status = null) =>
        WriteIfAsync(() => storage.Ledger.IsUnfinished(job), async () =>
        {
            await PutAllAsync(job, values);
            if (status is not null)
                await storage.RecordAsync(new LedgerEntry { Jobs = [status] });
        });

    /// <summary>A checkpoint is progress, so it also clears the job's strikes.</summary>
    public Task SaveProgressAsync(string job, ProgressWrite write) =>
        WriteIfAsync(() => storage.Ledger.IsUnfinished(job), async () =>
    {
        await PutAllAsync(job, write.Values);
        foreach (var slot in write.FreedSlots)
            await storage.RemoveAsync(ValueNames.Key(job, ValueNames.Pieces(slot)));
        if (StrikesOf(job) > 0)
            await RecordStrikesAsync([job], 0);
    });

    public Task DiscardWorkAsync(string job) =>
        WriteIfAsync(() => storage.Ledger.Jobs.ContainsKey(job), () => _sweeper.DiscardWorkAsync(job));

    /// <summary>Gives so many strikes to those of the jobs that have fewer.</summary>
    public Task RaiseStrikesAsync(string[] jobs, int strikes) => SetStrikesAsync(jobs.Where(job => StrikesOf(job) < strikes), strikes);

    /// <summary>Gives so many strikes to those of the jobs that have more.</summary>
    public Task LowerStrikesAsync(string[] jobs, int strikes) => SetStrikesAsync(jobs.Where(job => StrikesOf(job) > strikes), strikes);

    /// <param name="job">Its last status.</param>
    /// <param name="last">What it had yet to save.</param>
    public Task EndAsync(JobStatus job, ProgressWrite? last = null) => InTurnAsync(isWrite: true, async () =>
    {
        await PutAllAsync(job.Id, last?.Values ?? []);
        await RecordAndSweepAsync(job.Id, new LedgerEntry { Jobs = [job], Unswept = [job.Id] });
    });

    public Task DeleteAsync(string job) => InTurnAsync(isWrite: true, async () =>
    {
        await RecordAndSweepAsync(job, new LedgerEntry { Deleted = job, Unswept = [job] });
        _damage.TryRemove(job, out _);
    });

    public StoredJob Read(string job) => new(job, name => LoadAsync(job, name));

    /// <summary>What was last found to be wrong with a job's values; null if nothing was.</summary>
    public string? DamageOf(string job) => _damage.GetValueOrDefault(job);

    /// <summary>Null if there is no such value.</summary>
    public async Task<byte[]?> LoadAsync(string job, string name)
    {
        var key = ValueNames.Key(job, name);
        try
        {
            return await storage.GetAsync(key) is { } stored ? StoredValue.Open(job, name, stored) : null;
        }
        catch (InvalidDataException error)
        {
            var damage = $"The stored value {key} {error.Message}.";
            if (damage != DamageOf(job))
                log.ValueDamaged(job, key, error.Message);
            throw new ClusterException(ClusterProblem.Damaged, _damage[job] = damage);
        }
        catch (Exception error)
        {
            throw new ClusterException(ClusterProblem.Unavailable, $"The store cannot be read: {CauseOf(error)}.");
        }
    }

    private static string CauseOf(Exception error) => (error is InvalidDataException ? error : error.GetBaseException()).Message.TrimEnd('.');

    private int StrikesOf(string job) => storage.Ledger.Strikes.GetValueOrDefault(job);

    // The query is lazy, so it reads the ledger only in the store's turn.
    private Task SetStrikesAsync(IEnumerable<string> query, int strikes) => WriteIfAsync(query.Any, () => RecordStrikesAsync(query, strikes));

    private Task RecordStrikesAsync(IEnumerable<string> jobs, int strikes) =>
        storage.RecordAsync(new LedgerEntry { Strikes = jobs.ToDictionary(job => job, _ => strikes) });

    private async Task PutAllAsync(string job, IEnumerable<StoredValue> values)
    {
        foreach (var value in values)
            await storage.PutAsync(ValueNames.Key(job, value.Name), value.Seal(job));
    }

    private async Task RecordAndSweepAsync(string job, LedgerEntry entry)
    {
        _sweeper.Reconsider(job);
        await storage.RecordAsync(entry);
        await TrySweepAsync();
    }

    /// <summary>If it fails nothing is lost, and the next check of the store tries again.</summary>
    private async Task TrySweepAsync() =>
        await _sweeper.SweepSomeAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>A write that turns out not to be needed says nothing of the store's health.</summary>
    private Task WriteIfAsync(Func<bool> isNeeded, Func<Task> write) => InTurnAsync(isWrite: true, write, isNeeded);

    private async Task InTurnAsync(bool isWrite, Func<Task> act, Func<bool>? isNeeded = null)
    {
        // The caller is often an actor, whose thread should not seal or write.
        await _turn.WaitAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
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
            Recoveries += before is not null && Problem is null ? 1 : 0;
            _turn.Release();
        }
    }
}
