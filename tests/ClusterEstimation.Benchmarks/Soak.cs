using System.Diagnostics;
using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>
/// Strikes a cluster with random faults while jobs run, and compares every result with an undisturbed run's. The first quarter is one
/// coordinator on SQLite, the rest three on PostgreSQL; both are in network namespaces with TLS. SOAK_MINUTES and SOAK_SEED set it.
/// </summary>
internal static class Soak
{
    public static async Task<bool> RunAsync()
    {
        var length = TimeSpan.FromMinutes(Measure.Setting("SOAK_MINUTES") ?? 20);
        var seed = Measure.Setting("SOAK_SEED") ?? Random.Shared.Next();
        Console.WriteLine($"{length.TotalMinutes} minutes with seed {seed}");
        await using var network = await Network.TryCreateAsync(
            hosts: 9) ?? throw new InvalidOperationException("The soak needs root and iproute2.");
        await using var store = await PostgreSql.CreateAsync();

        var (random, faults) = (new Random(seed), new List<string>());
        var single = new ClusterSetup { Network = network, Tls = true, Workers = 6 };
        var triple = single with { Coordinators = 3, Variables = new Dictionary<string, string> { ["CLEST_STORE"] = store.SocketConnection } };
        List<bool> matches =
            [.. await PhaseAsync(single, null, length / 4, random, faults), .. await PhaseAsync(triple, store, length * 3 / 4, random, faults)];

        foreach (var (fault, count) in faults.CountBy(fault => fault).OrderBy(fault => fault.Key, StringComparer.Ordinal))
            Console.WriteLine($"{count,4}  {fault}");
        Console.WriteLine($"{faults.Count} faults; {matches.Count(same => same)} of {matches.Count} jobs gave the bytes of an undisturbed run.");
        return matches.Count > 0 && matches.TrueForAll(same => same);
    }

    private static async Task<List<bool>> PhaseAsync(ClusterSetup setup, PostgreSql? store, TimeSpan length, Random random, List<string> struck)
    {
        using var cluster = await ProcessCluster.StartAsync(setup);
        var clock = Stopwatch.StartNew();
        var submitters =
            Task.WhenAll(SubmitAsync(cluster, real: true, () => clock.Elapsed < length), SubmitAsync(cluster, real: false, () => clock.Elapsed < length));
        var deck = new Stack<(string Name, Func<Task> Strike)>();
        while (clock.Elapsed < length && !submitters.IsCompleted)
        {
            await cluster.AwaitWholeAsync();
            await Task.Delay(TimeSpan.FromSeconds(1 + (5 * random.NextDouble())));

            // Shuffled decks, so that even a short soak meets every kind.
            if (deck.Count == 0)
                deck = new(Repertoire(cluster, setup.Network!, store, random).OrderBy(_ => random.Next()));
            var (name, strike) = deck.Pop();
            Console.WriteLine($"{clock.Elapsed:mm\\:ss} {name}");
            struck.Add(name);
            await strike();
        }

        var matches = (await submitters).SelectMany(results => results).ToList();
        await cluster.AwaitWholeAsync();
        var jobs = (await cluster.AskAsync("jobs")).AsArray().Count;
        foreach (var noise in cluster.Events("library").Take(5))
            Console.WriteLine($"Unexpected in the log: {noise.ToJsonString()}");
        return jobs == matches.Count ? matches : throw new InvalidOperationException($"{matches.Count} jobs were submitted, but the cluster has {jobs}.");
    }

    private static IEnumerable<(string, Func<Task>)> Repertoire(ProcessCluster cluster, Network network, PostgreSql? store, Random random)
    {
        // From too short to be noticed to long enough for a node to be removed.
        TimeSpan Outage() => TimeSpan.FromSeconds(20 * random.NextDouble());
        Task Linger() => Task.Delay(Outage());
        Node Worker() => cluster.Workers[random.Next(cluster.Workers.Count)];
        var leader = store is null ? "the only coordinator" : "the leader of three";

        yield return ("kill -9 a worker", () => Faults.KillAsync([Worker()], Outage() / 2));
        yield return ("kill -9 all workers", () => Faults.KillAsync(cluster.Workers, Outage() / 2));
        yield return ("replace a worker every two seconds, ten times", () => Faults.ChurnAsync(cluster, random, kills: 10));
        yield return ($"kill -9 {leader}", () => Faults.KillAsync([cluster.Leader], Outage()));
        yield return ("freeze a worker", () => Faults.FreezeAsync(Worker(), Linger));
        yield return ($"freeze {leader}", () => Faults.FreezeAsync(cluster.Leader, Linger));
        yield return ("cut off a worker", () => Faults.CutOffAsync(cluster, network, Worker(), Linger));
        yield return ($"cut off {leader}", () => Faults.CutOffAsync(cluster, network, cluster.Leader, Linger));
        yield return ("restart every node in turn", () => Faults.RollAsync(cluster));
        if (store is null)
            yield break;
        yield return ("restart PostgreSQL", () => Faults.StopStoreAsync(store, Linger));
        yield return ("kill -9 all three coordinators", () => Faults.KillAsync(cluster.Coordinators, Outage() / 2));
    }

    /// <summary>Keeps one job at a time in the cluster: a real grid bootstrap, or three stages whose order matters.</summary>
    private static async Task<List<bool>> SubmitAsync(ProcessCluster cluster, bool real, Func<bool> goOn)
    {
        var job = real
            ? Repository.File("examples/bubble.yaml") : cluster.Scratch.Write("stages.yaml", "method: test.three-stages\nitems: 200\nmilliseconds: 20");
        var expected = await Task.Factory.StartNew(() =>
            Undisturbed.Text(job, real ? ["draws=39999"] : []), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var matches = new List<bool>();
        while (goOn())
        {
            string[] submit = ["submit", job, .. real ? ["--set", "draws=39999"] : Array.Empty<string>(), "--key", $"{matches.Count}", "--wait", "--json"];
            using var client = cluster.Client(submit);
            var outcome = await client.EndAsync(TimeSpan.FromMinutes(10));

            // A refusal while the cluster or its store is down is right, provided that nothing was acknowledged.
            if (outcome.ExitCode == 3 && !outcome.Error.Contains("Submitted as job", StringComparison.Ordinal))
            {
                await Task.Delay(TimeSpan.FromSeconds(2));
                continue;
            }

            matches.Add(outcome.Output == expected);
            if (!matches[^1])
                Console.WriteLine($"MISMATCH, exit code {outcome.ExitCode}: {outcome.Error}\n{cluster.Logs()}");
        }

        return matches;
    }
}
