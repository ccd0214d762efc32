using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Cluster.Working;

/// <summary>A brief with all that it refers to. The lazy part is arithmetic, for a compute thread to do.</summary>
internal sealed record Work(Brief Brief, IReadOnlyList<Lazy<(DesignTask Task, Plan<Result> Plan)>> Designs);

/// <summary>
/// Fetches what a unit needs, and rebuilds its designs' plans from their settings and the outcomes so far.
/// </summary>
internal sealed class WorkLoader(MethodCatalogue catalogue, BlobFetcher fetcher)
{
    // A plan holds its inputs in other forms too, such as sorted.
    private const int PlanBytesPerInputByte = 3;
    private const int BytesOfSmallPlan = 100_000;

    private static readonly long Budget = Math.Min(256 << 20, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8);

    private readonly RecentCache<(string Job, int Track), Entry> _tracks = new(Budget);
    private readonly RecentCache<BlobRef, Task<Series>> _data = new(Budget / 2);
    private readonly RecentCache<BlobRef, Task<byte[]>> _models = new(Budget / 4);

    /// <summary>Completes when the inputs have arrived.</summary>
    public Task<Work> LoadAsync(UnitAssignment assignment, Address coordinator)
    {
        var key = KeyOf(assignment.Unit);
        var known = _tracks.Find(key) is { Work.IsFaulted: false } entry ? entry : null;
        if (known?.Inputs == assignment.Inputs)
            return known.Work;

        var earlier = known is { Work.IsCompletedSuccessfully: true } ? known.Work.Result : null;
        var work = FetchAsync(assignment, earlier, coordinator);
        var bytes = work.IsCompletedSuccessfully ? BytesOf(work.Result.Brief) : 0;
        _tracks.Put(key, new Entry(assignment.Inputs, work), bytes);
        return work;
    }

    /// <summary>Drops a unit's plan: it is finished, or failed in a way that must not be remembered.</summary>
    public void Forget(Unit unit) => _tracks.Remove(KeyOf(unit));

    public void Trim(IEnumerable<Unit> inUse)
    {
        foreach (var unit in inUse)
            _tracks.Find(KeyOf(unit));
        _tracks.Trim();
        _data.Trim();
        _models.Trim();
    }

    private static (string, int) KeyOf(Unit unit) => (unit.Job, unit.Track);

    private static long BytesOf(Brief brief)
    {
        var data = brief.Designs.SelectMany(design => design.Data).Select(series => series.Blob).Distinct();
        var inputs = brief.Outcomes.Concat(data).Concat(brief.Designs.Select(design => design.Earlier ?? default));
        return BytesOfSmallPlan + (PlanBytesPerInputByte * inputs.Sum(blob => (long)blob.Length));
    }

    private static Task<T> OnceAsync<T>(RecentCache<BlobRef, Task<T>> cache, BlobRef blob, Func<Task<T>> fetch)
    {
        if (cache.Find(blob) is { IsFaulted: false } known)
            return known;
        var fetched = fetch();
        cache.Put(blob, fetched, blob.Length);
        return fetched;
    }

    private async Task<Work> FetchAsync(UnitAssignment assignment, Work? earlier, Address coordinator)
    {
        var brief = Brief.Decode(assignment.Brief ?? await fetcher.FetchAsync(assignment.Inputs, coordinator));

        // A job that was started again has the same tracks, but may have other designs and outcomes on them.
        var goesOn = earlier?.Brief.Designs is [var before] && brief.Designs is [var now] && before.IsSameAs(now)
            && brief.Outcomes.AsSpan().StartsWith(earlier.Brief.Outcomes);
        var outcomes = new List<byte[]>();
        foreach (var blob in brief.Outcomes.Skip(goesOn ? earlier!.Brief.Outcomes.Length : 0))
        {
            // Only the first outcome can be a model that other designs share.
            Task<byte[]> Fetch() => fetcher.FetchAsync(blob, coordinator);
            var mayBeShared = blob == brief.Outcomes[0] && blob.Length < Budget / 16;
            outcomes.Add(await (mayBeShared ? OnceAsync(_models, blob, Fetch) : Fetch()));
        }

        var starts = goesOn
            ? earlier!.Designs
            : await Task.WhenAll(brief.Designs.Select(design => StartAsync(design, coordinator)));
        _tracks.Resize(KeyOf(assignment.Unit), BytesOf(brief));
        return new Work(brief, [.. starts.Select(start => new Lazy<(DesignTask, Plan<Result>)>(() =>
            (start.Value.Task, outcomes.Aggregate(start.Value.Plan, (plan, outcome) => plan.After(outcome)))))]);
    }

    private async Task<Lazy<(DesignTask Task, Plan<Result> Plan)>> StartAsync(BriefDesign design, Address coordinator)
    {
        var data = new Dictionary<string, Series>();
        foreach (var (key, blob) in design.Data)
            data[key] =
                await OnceAsync(_data, blob, async () => Series.Decode(await fetcher.FetchAsync(blob, coordinator)));
        var earlier = design.Earlier is { } kept ? await fetcher.FetchAsync(kept, coordinator) : null;
        return new(() =>
        {
            var bound = JobPackage.UnpackDesign(design.Settings, catalogue, key => data[key]);
            var task = new DesignTask(
                bound, design.Number, earlier is null ? null : KeptDesign.Decode(earlier).Replications);
            return (task, task.CreatePlan());
        });
    }

    private sealed record Entry(BlobRef Inputs, Task<Work> Work);
}
