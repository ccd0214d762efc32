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

    /// <summary>Completes when the inputs have arrived.</summary>
    public Task<Replay> ReplayFor(UnitAssignment assignment, Address coordinator)
    {
        var (job, inputs) = (assignment.Unit.Job, assignment.Inputs);
        var known = _jobs.GetValueOrDefault(job) is { Replay.IsFaulted: false } entry ? entry : null;
        var current = known?.InputList == inputs
            ? known
            : new Entry(inputs, AdvanceAsync(known?.Replay, inputs, coordinator));
        current.LastUsed = Environment.TickCount64;
        _jobs[job] = current;
        return current.Replay;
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

    private async Task<Replay> AdvanceAsync(Task<Replay>? earlier, BlobRef inputList, Address coordinator)
    {
        var inputs = JsonSerializer.Deserialize(await fetcher.FetchAsync(inputList, coordinator), ClusterJson.Default.BlobRefArray) ?? [];

        // A job that was started again has the same stages, but may have other outcomes.
        var known = earlier is null ? null : await earlier;
        var start = known is not null && inputs.AsSpan().StartsWith(known.Inputs)
            ? known
            : await UnpackAsync(inputs[0], coordinator);
        var outcomes = new List<byte[]>();
        foreach (var outcome in inputs.Skip(start.Inputs.Length))
            outcomes.Add(await fetcher.FetchAsync(outcome, coordinator));
        return new(inputs, new(() => outcomes.Aggregate(start.Plan.Value, (plan, outcome) => plan.After(outcome))));
    }

    private async Task<Replay> UnpackAsync(BlobRef blob, Address coordinator)
    {
        var package = await fetcher.FetchAsync(blob, coordinator);
        return new([blob], new(() => JobPackage.Unpack(package, catalogue).CreatePlan()));
    }

    /// <summary>A job's plan after some inputs. The lazy part is arithmetic, for a compute thread to do.</summary>
    public sealed record Replay(BlobRef[] Inputs, Lazy<Plan<Result>> Plan);

    private sealed record Entry(BlobRef InputList, Task<Replay> Replay)
    {
        public long LastUsed { get; set; }
    }
}
