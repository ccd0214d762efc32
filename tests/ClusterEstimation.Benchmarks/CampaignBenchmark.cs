using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>Large campaigns on a real coordinator and two one-thread workers, with TLS and little memory.</summary>
internal static class CampaignBenchmark
{
    private const string Peso =
        "method: peso.monte-carlo\nreplications: 1000\nsample_size: 30\nfit: {estimator: [linear]}\n";
    private const string Nulls =
        "method: bubbles.monte-carlo\nreplications: 10\nsample_size: 20\nfit: {null_draws: 4000000}\n";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(30);
    private static readonly double[] CrashesAt = [0.3, 0.6, 0.95];

    private static readonly Campaign[] Small =
    [
        new("one-model", Peso + "vary: {seed: {from: 1, to: 1000, points: 1000}}", CoordinatorMiB: 1024,
            WorkerMiB: 512),
        new("many-models", Peso +
            "vary: {truth.delta: {from: 0.001, to: 1, points: 1000}}", CoordinatorMiB: 1024, WorkerMiB: 512),
        new("large-nulls", Nulls +
            "vary: {seed: {from: 1, to: 70, points: 70}}", CoordinatorMiB: 2048, WorkerMiB: 2048),
    ];

    private static readonly Campaign Largest =
        new("most-designs", Peso +
            "vary: {truth.delta: {from: 0.0001, to: 1, points: 10000}}", CoordinatorMiB: 2048, WorkerMiB: 512);

    private static readonly Campaign Usual = new(
        "usual",
        "method: storage.monte-carlo\nreplications: 4000\n" +
        "vary: {sample_size: [100, 500, 3000], truth.lambda: {from: 0.96, to: 0.99, points: 20}, truth.design: [1, 2]}",
        CoordinatorMiB: 1024, WorkerMiB: 512);

    /// <summary>ONLY names one campaign to run alone.</summary>
    public static async Task<bool> MemoryAsync()
    {
        using var scratch = new Scratch();
        var (clest, allMet) = (await PublishedClest.CommandAsync(), true);
        var only = Environment.GetEnvironmentVariable("ONLY");
        foreach (var campaign in ((Campaign[])[.. Small, Largest, Usual]).Where(one => one.Name == (only ?? one.Name)))
        {
            using var cluster = await StartAsync(clest, campaign);
            allMet &= await MeasureAsync(cluster, campaign);

            // A coordinator compiles its code once, during its first job.
            if (campaign == Usual)
                allMet &= await MeasureAsync(cluster, Usual with { Name = "usual-again", Text = $"{Usual.Text}\nseed: 2" });
        }

        return allMet;
    }

    /// <summary>What a crash repeats is the workers' computing time that the resumed job does not count.</summary>
    public static async Task<bool> CrashesAsync()
    {
        using var scratch = new Scratch();
        var (clest, allMet) = (await PublishedClest.CommandAsync(), true);
        foreach (var campaign in Small)
        {
            using var cluster = await StartAsync(clest, campaign);
            var id = await SubmitAsync(cluster, campaign);
            var repeated = new List<double>();
            foreach (var share in CrashesAt)
                repeated.Add(await CrashAsync(cluster, id, share));
            await AwaitEndAsync(cluster, id);
            var digest = await FetchAsync(cluster, campaign);
            var local = await Child.RunAsync(
                [.. clest, "run", $"{campaign.Name}.yaml", "--json"], folder: cluster.Scratch.Root);
            Console.WriteLine(
                $"{campaign.Name}: finished work that each crash lost, in seconds a worker: " +
                $"{string.Join(", ", repeated.Select(one => $"{one:F1}"))}");
            allMet &= Measure.Against("  The most", repeated.Max(), atMost: 5)
                & Measure.Against("  Has the bytes of a local run", digest == DigestOf(local.Succeeded().OutputBytes)
                    ? 1
                    : 0, atLeast: 1);
        }

        return allMet;
    }

    /// <summary>The coordinator's CPU time is from the submission until the result is stored.</summary>
    private static async Task<bool> MeasureAsync(ProcessCluster cluster, Campaign campaign)
    {
        double WorkersTime() => cluster.Workers.Sum(worker => worker.Process.CpuTime.TotalSeconds);
        double OwnTime() => cluster.Leader.Process.CpuTime.TotalSeconds;
        var (ownBefore, workersBefore, clock) = (OwnTime(), WorkersTime(), Stopwatch.StartNew());
        await AwaitEndAsync(cluster, await SubmitAsync(cluster, campaign));
        var (own, workers, seconds) = (OwnTime() - ownBefore, WorkersTime() - workersBefore, clock.Elapsed.TotalSeconds);
        var digest = await FetchAsync(cluster, campaign);
        Console.WriteLine(
            $"{campaign.Name}: {seconds:F0} s. CPU: workers {workers:F0} s, coordinator {own:F1} s, and " +
            $"{OwnTime() - ownBefore - own:F1} s more to deliver. result.json is {digest}.");

        var ownPeak = cluster.Leader.Process.PeakResidentBytes >> 20;
        var workersPeak = cluster.Workers.Max(worker => worker.Process.PeakResidentBytes >> 20);
        return Measure.Against("  Coordinator's peak MiB", ownPeak, atMost: campaign.CoordinatorMiB)
            & Measure.Against("  A worker's peak MiB", workersPeak, atMost: campaign.WorkerMiB)
            & (workers < 120 || Measure.Against("  Coordinator's CPU, in % of theirs", 100 * own / workers, atMost: 5));
    }

    private static async Task<double> CrashAsync(ProcessCluster cluster, string id, double share)
    {
        JsonNode before = null!;
        await cluster.AwaitStatusAsync(status => (double)(before = status)["progress"]! >= share);
        if ((string?)before["state"] != "running")
            throw new InvalidOperationException($"The job {id} ended before {share:P0}.");

        // With the workers frozen, the resumed job shows what was saved and no more.
        var resumptions = cluster.Events("job.resumed").Count;
        cluster.Leader.Process.Kill();
        await Task.WhenAll(cluster.Workers.Select(worker => worker.Process.SignalAsync("STOP")));
        cluster.Leader.Restart();
        await cluster.AwaitEventAsync("job.resumed", resumptions + 1);
        var after = await cluster.AskAsync("status", id);
        await Task.WhenAll(cluster.Workers.Select(worker => worker.Process.SignalAsync("CONT")));
        return ((double)before["compute_seconds"]! - (double)after["compute_seconds"]!) / cluster.Workers.Count;
    }

    private static async Task<ProcessCluster> StartAsync(string[] clest, Campaign campaign)
    {
        static Dictionary<string, string> With(int mebibytes) => new() { ["CLEST_MEMORY"] = $"{mebibytes}Mi" };
        var cluster = await ProcessCluster.StartAsync(
            new() { Program = clest, Tls = true, Workers = 0, Variables = With(campaign.CoordinatorMiB) });
        cluster.AddWorker(With(campaign.WorkerMiB));
        cluster.AddWorker(With(campaign.WorkerMiB));
        await cluster.AwaitWholeAsync();
        return cluster;
    }

    private static async Task<string> SubmitAsync(ProcessCluster cluster, Campaign campaign) =>
        (string)(await cluster.AskAsync("submit",
            cluster.Scratch.Write($"{campaign.Name}.yaml", campaign.Text)))["id"]!;

    private static async Task AwaitEndAsync(ProcessCluster cluster, string id)
    {
        using var watcher = cluster.Client(["watch", id]);
        (await watcher.EndAsync(Patience)).Succeeded();
    }

    private static async Task<string> FetchAsync(ProcessCluster cluster, Campaign campaign)
    {
        (await cluster.RunAsync(["result", campaign.Name, "--out", "fetched"])).Succeeded();
        return DigestOf(await File.ReadAllBytesAsync(cluster.Scratch["fetched/result.json"]));
    }

    private static string DigestOf(byte[] bytes) =>
        $"{bytes.Length / 1e6:F0} MB, {Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 8)}";

    private sealed record Campaign(string Name, string Text, int CoordinatorMiB, int WorkerMiB);
}
