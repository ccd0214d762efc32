using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Working;

/// <summary>
/// What a worker keeps from one connection and one leader to the next. A leader remembers nothing of a worker that has
/// gone, so it is the worker that says which jobs rest on its results.
/// </summary>
internal sealed class WorkerLife(string node)
{
    /// <summary>Twice the jobs that can be unfinished, and few enough for one message.</summary>
    public const int MostJobs = 2000;

    private readonly Dictionary<string, long> _lastResultFor = [];
    private long _results;
    private long _resultsAtCheck;

    public WorkerId Id { get; } = WorkerId.NewOn(node);

    /// <summary>Whether a leader has found that it computes wrong numbers.</summary>
    public bool IsSetAside { get; set; }

    public void NoteResult(string job)
    {
        _lastResultFor[job] = ++_results;
        if (_lastResultFor.Count > MostJobs)
            _lastResultFor.Remove(_lastResultFor.MinBy(entry => entry.Value).Key);
    }

    public void NotePassedCheck() => _resultsAtCheck = _results;

    public WorkerPast Past()
    {
        var isSinceCheck = _lastResultFor.ToLookup(entry => entry.Value > _resultsAtCheck, entry => entry.Key);
        return new WorkerPast(Id, SinceCheck: [.. isSinceCheck[true]], BeforeCheck: [.. isSinceCheck[false]]);
    }
}
