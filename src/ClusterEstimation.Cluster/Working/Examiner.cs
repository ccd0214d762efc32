using System.Collections.Concurrent;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Cluster.Working;

/// <summary>Finds out whether this worker has what scripts need. Jobs that ask at about one time share one interpreter.</summary>
internal sealed class Examiner(ScriptHost? host)
{
    private static readonly TimeSpan Remembered = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, Lazy<Task<string?>>> _recent = new();

    /// <summary>What it lacks; null if nothing.</summary>
    public async Task<string?> LackAsync(ScriptNeeds[] all)
    {
        foreach (var needs in all)
        {
            var key = $"{needs.Language}: {needs}";
            if (await _recent.GetOrAdd(key, _ => new(() => ExamineAsync(key, needs))).Value is { } lack)
                return lack;
        }

        return null;
    }

    private async Task<string?> ExamineAsync(string key, ScriptNeeds needs)
    {
        try
        {
            return await Task.Factory.StartNew(
                () => ScriptHost.Lend(host, () => ScriptHost.Current.Examine(needs)),
                CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            _ = Task.Delay(Remembered).ContinueWith(ended => _recent.TryRemove(key, out _), TaskScheduler.Default);
        }
    }
}
