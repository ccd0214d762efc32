using System.Text.Json;
using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Working;

/// <summary>
/// The stages that a worker has been asked to run. Each is rebuilt here from its job's package and the outcomes of earlier stages,
/// every one of which is fetched once. It belongs to one actor.
/// </summary>
internal sealed class StageCache(MethodCatalogue catalogue, BlobFetcher fetcher)
{
    private static readonly TimeSpan KeptIdle = TimeSpan.FromSeconds(60);

    private readonly Dictionary<string, Entry> _jobs = [];

    /// <summary>Completes when the inputs have arrived. The lazy part is arithmetic, for a compute thread to do.</summary>
    public Task<Lazy<Plan<Result>>> PlanFor(UnitAssignment assignment, Address coordinator)
    {
        var unit = assignment.Unit;
        var known = _jobs.GetValueOrDefault(unit.Job) is { Plan.IsFaulted: false } entry && entry.Stage <= unit.Stage ? entry : null;
        var current = known?.Stage == unit.Stage ? known : new Entry(unit.Stage, AdvanceAsync(known, assignment.Inputs, coordinator));
        current.LastUsed = Environment.TickCount64;
        _jobs[unit.Job] = current;
        return current.Plan;
    }

    /// <summary>Drops a job, so that a failure to build its stage is not remembered.</summary>
    public void Forget(string job) => _jobs.Remove(job);

    /// <summary>Drops the jobs that have had no unit here for a while.</summary>
    public void Evict(IEnumerable<string> jobsInUse)
    {
        var now = Environment.TickCount64;
        foreach (var job in jobsInUse.Where(_jobs.ContainsKey))
            _jobs[job].LastUsed = now;
        foreach (var (job, _) in _jobs.Where(job => now - job.Value.LastUsed > KeptIdle.TotalMilliseconds).ToList())
            _jobs.Remove(job);
    }

    private async Task<Lazy<Plan<Result>>> AdvanceAsync(Entry? known, BlobRef inputList, Address coordinator)
    {
        var inputs = JsonSerializer.Deserialize(await fetcher.FetchAsync(inputList, coordinator), ClusterJson.Default.BlobRefArray) ?? [];
        var start = known is null ? await UnpackAsync(inputs[0], coordinator) : await known.Plan;
        var outcomes = new List<byte[]>();
        foreach (var outcome in inputs.Skip((known?.Stage ?? 0) + 1))
            outcomes.Add(await fetcher.FetchAsync(outcome, coordinator));
        return new(() => outcomes.Aggregate(start.Value, (plan, outcome) => plan.After(outcome)));
    }

    private async Task<Lazy<Plan<Result>>> UnpackAsync(BlobRef blob, Address coordinator)
    {
        var package = await fetcher.FetchAsync(blob, coordinator);
        return new(() => JobPackage.Unpack(package, catalogue).CreatePlan());
    }

    private sealed record Entry(int Stage, Task<Lazy<Plan<Result>>> Plan)
    {
        public long LastUsed { get; set; }
    }
}
