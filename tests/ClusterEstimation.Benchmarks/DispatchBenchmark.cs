using System.Diagnostics;
using System.Net;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Http;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Files;
using Serilog.Core;

namespace ClusterEstimation.Benchmarks;

/// <summary>Empty units through a coordinator with its journal on and two one-thread workers, in turn with Dask; and its memory as they multiply.</summary>
internal static class DispatchBenchmark
{
    public const string CoordinatorCommand = "--one-block-coordinator";

    private const int Rounds = 3;
    private const int Units = 200_000;

    public static Task<bool> RunAsync() => OnClusterAsync(CompareAsync);

    /// <summary>All that a unit costs a cluster besides its work: two messages, and the scheduler.</summary>
    public static Task<double> SecondsPerUnitAsync() => OnClusterAsync(async (cluster, _) => 1 / await RateAsync(cluster, Units));

    private static async Task<T> OnClusterAsync<T>(Func<PatientJobService, Child, Task<T>> measure)
    {
        using var scratch = new Scratch();
        var (port, httpPort) = (Ports.Free(), Ports.Free());
        using var coordinator =
            new Child([Child.Clest[0], typeof(DispatchBenchmark).Assembly.Location, CoordinatorCommand, $"{port}", $"{httpPort}"], folder: scratch.Root);
        Node Worker() => new([.. Child.TestClest, "node", "--role", "worker", "--threads", "1", "--port", $"{Ports.Free()}", "--join",
            $"127.0.0.1:{port}"], new Dictionary<string, string>(), scratch.Root);
        using Node first = Worker(), second = Worker();
        await Task.WhenAll(first.AwaitEventAsync("node.joined"), second.AwaitEventAsync("node.joined"));

        using var http = new HttpJobService([new Uri($"http://127.0.0.1:{httpPort}")], token: null, authorities: null);
        var cluster = new PatientJobService(http, Child.Patience, _ => { });
        await RateAsync(cluster, Units);
        return await measure(cluster, coordinator);
    }

    private static async Task<bool> CompareAsync(PatientJobService cluster, Child coordinator)
    {
        var ratios = new List<double>();
        for (var round = 0; round < Rounds; round++)
        {
            var ours = await RateAsync(cluster, Units);
            Console.WriteLine($"ours {ours:F0} units a second");
            if (await Workload.BaselineAsync("dispatch.py", "bench") is not { } dask)
                break;
            Console.WriteLine($"Dask {dask.Units / dask.Seconds:F0} tasks a second");
            ratios.Add(ours / (dask.Units / dask.Seconds));
        }

        var before = coordinator.PeakResidentBytes;
        await RateAsync(cluster, 10 * Units);
        Console.WriteLine($"The coordinator's peak memory: {before / 1e6:F0} MB after jobs of {Units:N0} units, " +
            $"{coordinator.PeakResidentBytes / 1e6:F0} MB after one ten times that");
        return Measure.Against("Memory for ten times the work", (double)coordinator.PeakResidentBytes / before, atMost: 1.1)
            & (ratios.Count == 0 || Measure.Against("Median rate over Dask's", Measure.Median(ratios), atLeast: 10));
    }

    /// <summary>An ordinary coordinator, except that it may not gather blocks into larger units.</summary>
    public static Task RunCoordinatorAsync(int port, int httpPort) => NodeRunner.RunAsync(
        new NodeOptions
        {
            Role = NodeRole.Coordinator,
            Port = port,
            HttpPort = httpPort,
            Join = [new DnsEndPoint("127.0.0.1", port)],
            Store = StoreLocation.Parse("journal.db"),
        },
        new NodeContext("benchmark", TestMethods.Catalogue, new NodeLog(Logger.None)) { Scheduling = new() { MaxUnitBlocks = 1 } },
        CancellationToken.None);

    private static async Task<double> RateAsync(PatientJobService cluster, int units)
    {
        var clock = Stopwatch.StartNew();
        var package = JobPackage.Pack(new EmptyBlocks().CreateJob(new() { Blocks = units }));
        var status = await cluster.SubmitAsync(package, Guid.NewGuid().ToString(), priority: 0, CancellationToken.None);
        while (!status.HasEnded)
            status = await cluster.StatusAsync(status.Id, HttpApi.LongestWait, CancellationToken.None);
        status.EnsureSucceeded();

        // A few more are the summary and forecasts.
        return status.Units >= units
            ? units / clock.Elapsed.TotalSeconds
            : throw new InvalidOperationException($"{status.Units} units moved, not {units}.");
    }
}
