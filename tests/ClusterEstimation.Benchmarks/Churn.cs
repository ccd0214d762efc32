using System.Collections.Concurrent;
using System.Diagnostics;
using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>
/// Forty worker processes with TLS, each on a host of its own. Every two seconds one is killed and another started, and
/// links to coordinators are cut at random. One long job sleeps in its kernel, and each minute a real grid bootstrap is
/// submitted.
/// </summary>
internal sealed class Churn(ProcessCluster cluster, Network network, Random random)
{
    private const int Workers = 40;

    private static readonly TimeSpan Length = TimeSpan.FromMinutes(Measure.Setting("CHURN_MINUTES") ?? 5);

    // A cut worker is missed only after its lease, and its old connection may be reset some time after the link is
    // back.
    private static readonly TimeSpan Aftermath = TimeSpan.FromSeconds(20);

    private readonly ConcurrentBag<(string Worker, DateTimeOffset From, DateTimeOffset Until)> _harm = [];
    private readonly ConcurrentDictionary<int, DateTimeOffset> _cutUntil = new();
    private readonly List<Task> _cuts = [];
    private int _kills;

    public static async Task<bool> RunAsync()
    {
        var seed = Measure.Setting("SOAK_SEED") ?? Random.Shared.Next();
        Console.WriteLine($"Seed {seed}");
        await using var store = await PostgreSql.CreateAsync();
        var three = new Dictionary<string, string> { ["CLEST_STORE"] = store.SocketConnection };
        return await RunAsync(new() { Coordinators = 1 }, seed)
            & await RunAsync(new() { Coordinators = 3, Variables = three }, seed);
    }

    private static async Task<bool> RunAsync(ClusterSetup setup, int seed)
    {
        await using var network = await Network.TryCreateAsync(setup.Coordinators + Workers)
            ?? throw new InvalidOperationException("This needs root and iproute2.");
        var clock = Stopwatch.StartNew();
        using var cluster =
            await ProcessCluster.StartAsync(setup with { Workers = Workers, NiceWorkers = true, Tls = true, Network = network });
        await cluster.AwaitWholeAsync();
        Console.WriteLine($"Coordinators: {setup.Coordinators}. All nodes were started at once, " +
            $"and had joined after {clock.Elapsed.TotalSeconds:F0} s.");
        return await new Churn(cluster, network, new Random(seed)).RunAsync(failovers: setup.Coordinators > 1 ? 1 : 0);
    }

    private async Task<bool> RunAsync(int failovers)
    {
        var held = cluster.Scratch.Write(
            "held.yaml", $"method: test.three-stages\nitems: 400000\nmilliseconds: 50\nhurry_file: '{cluster.Scratch["hurry"]}'");
        List<(string Job, Child Client)> jobs = [Submit(held)];
        var rounds = (int)(Length.TotalSeconds / 2);
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(2));
        var failover = Task.CompletedTask;
        for (var round = 0; round < rounds && await timer.WaitForNextTickAsync(); round++)
        {
            ReplaceWorker();
            if (random.Next(3) == 0)
                _cuts.Add(CutLinkAsync());
            if (round % 30 == 15)
                jobs.Add(Submit(Repository.File("examples/bubble.yaml")));
            if (failovers > 0 && round == rounds / 2)
                failover = RestartLeaderAsync();
        }

        await Task.WhenAll([failover, .. _cuts]);
        await cluster.AwaitWholeAsync();
        Console.WriteLine(
            $"{_kills} workers were killed and {_cuts.Count} links cut. Then all {Workers} workers were back.");
        Console.Write((await cluster.RunAsync(["status", (string)cluster.Events("job.accepted")[0]["Job"]!])).Output);
        cluster.Scratch.Write("hurry", "");

        var same = 0;
        foreach (var (job, client) in jobs)
        {
            using (client)
                same += (await client.EndAsync()).Output == Undisturbed.Text(job)
                    ? 1
                    : 0;
        }

        return Measure.Against("Elections", cluster.Events("coordinator.elected").Count, atMost: 1 + failovers)
            & Measure.Against("Healthy workers dropped", CountHealthyLost(), atMost: 0)
            & Measure.Against("Workers set aside", cluster.Events("worker.set-aside").Count, atMost: 0)
            & Measure.Against("Jobs with the bytes of a local run", same, atLeast: jobs.Count);
    }

    private (string, Child) Submit(string job) =>
        (job, cluster.Client(["submit", job, "--wait", "--json", "--out", $"{Guid.NewGuid()}"]));

    /// <summary>A host whose link is whole.</summary>
    private int PickHost()
    {
        var hosts =
            Enumerable.Range(cluster.Coordinators.Count, Workers).Where(host => !_cutUntil.ContainsKey(host)).ToList();
        return hosts[random.Next(hosts.Count)];
    }

    private void ReplaceWorker()
    {
        var host = PickHost();
        _harm.Add((cluster.Nodes[host].Name, DateTimeOffset.UtcNow, DateTimeOffset.MaxValue));
        cluster.ReplaceWorker(host);
        _kills++;
    }

    private async Task CutLinkAsync()
    {
        var (host, leader) = (PickHost(), cluster.Nodes.ToList().IndexOf(cluster.Leader));
        var outage = TimeSpan.FromSeconds(20 * random.NextDouble());
        _cutUntil[host] = DateTimeOffset.UtcNow + outage;
        _harm.Add((cluster.Nodes[host].Name, DateTimeOffset.UtcNow, _cutUntil[host] + Aftermath));
        await network.CutLinkAsync(leader, host);
        await Task.Delay(outage);
        await network.MendLinkAsync(leader, host);
        _cutUntil.TryRemove(host, out _);
    }

    private async Task RestartLeaderAsync()
    {
        var leader = cluster.Leader;
        var clock = Stopwatch.StartNew();
        await leader.Process.SignalAsync("TERM");
        (await leader.Process.EndAsync()).Succeeded();
        leader.Restart();
        await cluster.AwaitEventAsync("coordinator.elected", count: 2);
        Console.WriteLine($"Another coordinator led within {clock.Elapsed.TotalSeconds:F1} s of the leader's SIGTERM.");
    }

    private int CountHealthyLost()
    {
        bool WasHarmed(string worker, DateTimeOffset at) =>
            _harm.Any(harm => harm.Worker == worker && harm.From <= at && at <= harm.Until);
        var lost = cluster.Events("worker.lost")
            .Where(e => !WasHarmed(((string)e["Worker"]!).Split('#')[0], (DateTimeOffset)e["@t"]!));
        var coordinators = cluster.Coordinators.Select(node => node.Name).ToList();
        var gaveUp = cluster.Events("node.rejoining").Where(e => !coordinators.Contains((string)e["Node"]!))
            .Where(e => !WasHarmed((string)e["Node"]!, (DateTimeOffset)e["@t"]!));
        var dropped = lost.Concat(gaveUp).ToList();
        dropped.ForEach(e => Console.WriteLine(e.ToJsonString()));
        return dropped.Count;
    }
}
