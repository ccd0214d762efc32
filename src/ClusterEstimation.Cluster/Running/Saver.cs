using ClusterEstimation.Cluster.Storage;

namespace ClusterEstimation.Cluster.Running;

/// <summary>
/// Writes a job's checkpoints, one at a time. The store reports its own failures, and the next write repeats what
/// failed.
/// </summary>
internal sealed class Saver(string id, JobRun run, JobStore store)
{
    // Enough to be worth a write before the next is due.
    private const long ManyBytes = 16 << 20;

    private (Task Task, ProgressWrite Write, long Version)? _writing;
    private long _savedVersion;

    /// <summary>The job's totals, as the coordinator last gave them.</summary>
    public Effort Effort { get; set; }

    /// <summary>
    /// A crash loses the whole designs that are running, so it should not also lose those just before.
    /// </summary>
    public bool HasMuchToSave => run.Log.UnsavedBytes > ManyBytes || run.Log.LongSecondsUnwritten > run.Threads / 2.0;

    private bool HasNews => run.Version != _savedVersion || run.Log.UnsavedBytes > 0;

    /// <returns>The write; null if there is nothing new, or an earlier one is still under way.</returns>
    public Task? TryStart() => Settle() && HasNews ? Start() : null;

    /// <returns>Whether there was anything new.</returns>
    /// <exception cref="ClusterException">It could not be saved.</exception>
    public async Task<bool> SaveAsync()
    {
        if (_writing is var (earlier, _, _))
            await earlier.ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        Settle();
        if (!HasNews)
            return false;
        await Start();
        return Settle();
    }

    /// <returns>Whether no write is under way.</returns>
    public bool Settle()
    {
        if (_writing is not { Task.IsCompleted: true } ended)
            return _writing is null;
        if (ended.Task.IsCompletedSuccessfully)
        {
            run.Log.Confirm(ended.Write);
            _savedVersion = ended.Version;
        }

        _writing = null;
        return true;
    }

    private Task Start()
    {
        var write = run.PrepareWrite(Effort, isLast: false);
        _writing = (store.SaveProgressAsync(id, write), write, run.Version);
        return _writing.Value.Task;
    }
}
