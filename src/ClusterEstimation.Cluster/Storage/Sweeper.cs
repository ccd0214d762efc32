using System.Diagnostics;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>Removes the values that no job needs, and gives the results of format 1 their checksums.</summary>
/// <remarks>
/// Keys cannot be listed. A checkpoint says how many there are of each kind, and those that a crash left beyond it are
/// found by looking. They are removed from the highest down and the checkpoint last, so a sweep can always be repeated.
/// </remarks>
internal sealed class Sweeper(IStorage storage)
{
    // The store does nothing else meanwhile.
    private static readonly TimeSpan LongestTurn = TimeSpan.FromSeconds(0.5);

    private readonly Dictionary<string, Queue<string>> _left = [];

    /// <summary>Sweeps for a while. What is left waits for the next call.</summary>
    public async Task SweepSomeAsync()
    {
        var clock = Stopwatch.StartNew();
        foreach (var job in storage.Ledger.Unswept.Reverse().ToList().TakeWhile(_ => clock.Elapsed < LongestTurn))
            await SweepAsync(job, goOn: () => clock.Elapsed < LongestTurn);
    }

    /// <summary>Leaves nothing of a deleted job, before its id is used again.</summary>
    public Task FinishAsync(string job) =>
        storage.Ledger.Unswept.Contains(job) ? SweepAsync(job, goOn: () => true) : Task.CompletedTask;

    /// <summary>To be called when a job's state changes.</summary>
    public void Reconsider(string job) => _left.Remove(job);

    /// <summary>
    /// Removes all that a job has computed. The empty checkpoint comes first, so that none of it can be used.
    /// </summary>
    public async Task DiscardWorkAsync(string job)
    {
        var names = await WorkAsync(job, withDesigns: true);
        await storage.PutAsync(ValueNames.Key(job, ValueNames.Checkpoint), new Checkpoint("", []).ToValue().Seal(job));
        foreach (var name in names)
            await storage.RemoveAsync(ValueNames.Key(job, name));
    }

    private async Task SweepAsync(string job, Func<bool> goOn)
    {
        if (!_left.TryGetValue(job, out var names))
            _left[job] = names = new Queue<string>(await NeedlessAsync(job));
        for (; names.TryPeek(out var name); names.Dequeue())
        {
            if (!goOn())
                return;
            await storage.RemoveAsync(ValueNames.Key(job, name));
        }

        if (storage.Ledger.Jobs.GetValueOrDefault(job) is { State: JobState.Succeeded, Designs: 0 })
            await SealAsync(job, ValueNames.Result(0));
        await storage.RecordAsync(new LedgerEntry { Swept = job });
        _left.Remove(job);
    }

    private async Task SealAsync(string job, string name)
    {
        var key = ValueNames.Key(job, name);
        if (await storage.GetAsync(key) is { } plain && StoredValue.IsOfFormat1(name, plain))
            await storage.PutAsync(key, new StoredValue(name, plain).Seal(job));
    }

    private async Task<List<string>> NeedlessAsync(string id)
    {
        var job = storage.Ledger.Jobs.GetValueOrDefault(id);
        if (job is { HasEnded: false })
            return [];
        List<string> names =
            [ValueNames.Package, .. await WorkAsync(id, withDesigns: job is null or { IsWithdrawn: true })];
        if (job is not { State: JobState.Succeeded })
            names.AddRange([.. await NumberedAsync(id, ValueNames.Result, known: 0), ValueNames.Replications]);
        if (job is null or { Designs: 0 } or { IsWithdrawn: true })
            names.AddRange([ValueNames.Outline, ValueNames.Checkpoint]);
        return names;
    }

    private async Task<List<string>> WorkAsync(string job, bool withDesigns)
    {
        Checkpoint? checkpoint;
        try
        {
            var saved = await storage.GetAsync(ValueNames.Key(job, ValueNames.Checkpoint));
            checkpoint = saved is null
                ? null
                : Checkpoint.TryDecode(StoredValue.Open(job, ValueNames.Checkpoint, saved));
        }
        catch (InvalidDataException)
        {
            checkpoint = null;
        }

        var names = await NumberedAsync(job, ValueNames.Pieces, checkpoint?.Slots ?? 0);
        if (!withDesigns)
            return names;

        // A segment's replications are written before it, so there may be one more of those.
        var designs = await NumberedAsync(job, ValueNames.Designs, checkpoint?.Segments ?? 0);
        return [.. names, .. Enumerable.Range(0, designs.Count + 1).Reverse().Select(ValueNames.Kept), .. designs];
    }

    private async Task<List<string>> NumberedAsync(string job, Func<int, string> nameOf, int known)
    {
        while (await storage.GetAsync(ValueNames.Key(job, nameOf(known))) is not null)
            known++;
        return [.. Enumerable.Range(0, known).Reverse().Select(nameOf)];
    }
}
