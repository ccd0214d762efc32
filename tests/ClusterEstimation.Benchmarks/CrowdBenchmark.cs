using System.Diagnostics;
using System.Net;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Http;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Security;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Files;
using Serilog.Core;

namespace ClusterEstimation.Benchmarks;

/// <summary>
/// One real coordinator, and more workers than this machine could run as processes. Their kernels sleep.
/// </summary>
internal static class CrowdBenchmark
{
    private const int Milliseconds = 250;
    private const int Items = 1_000_000;

    private static readonly TimeSpan Window = TimeSpan.FromSeconds(60);

    /// <summary>CROWD_WORKERS sets their number.</summary>
    public static async Task<bool> RunAsync()
    {
        var workers = Measure.Setting("CROWD_WORKERS") ?? 1000;
        using var cluster = await ProcessCluster.StartAsync(new() { Tls = true, Workers = 0 });
        var (coordinator, secrets) = (cluster.Leader.Process, cluster.Scratch["secrets"]);
        using var jobs = new HttpJobService(
            [new Uri(cluster.Urls[0])], new AccessToken(File.ReadAllText($"{secrets}/token"), "token"),
            NodeCertificates.LoadAuthorities($"{secrets}/ca.crt"));
        var id = (await jobs.SubmitAsync(LongJob(), "crowd", 0, default)).Id;
        Task<JobStatus> StatusAsync() => jobs.StatusAsync(id, TimeSpan.Zero, default);

        var (port, clock) = (new Uri($"tcp://{cluster.Join}").Port, Stopwatch.StartNew());
        using Child first =
            Crowd.Start(workers / 2, port, secrets), second = Crowd.Start(workers - (workers / 2), port, secrets);
        await Wait.UntilAsync(
            async () => (await StatusAsync()).Workers == workers, () => string.Join('\n', first.ErrorLines));
        var joined =
            Measure.Against($"Seconds until {workers:N0} workers had joined", clock.Elapsed.TotalSeconds, atMost: 60);

        await Task.Delay(Window / 3);
        var (before, cpuBefore, crowdBefore) =
            (await StatusAsync(), coordinator.CpuTime, first.CpuTime + second.CpuTime);
        clock.Restart();
        await Task.Delay(Window);
        var (after, seconds) = (await StatusAsync(), clock.Elapsed.TotalSeconds);
        var cores = (coordinator.CpuTime - cpuBefore) / clock.Elapsed;
        var crowdCores = (first.CpuTime + second.CpuTime - crowdBefore) / clock.Elapsed;

        // Only the sleep that was asked for counts, and only once: not a check, nor a thread that wakes late.
        var busy = (after.Progress - before.Progress) * Items * Milliseconds / 1000 / (workers * seconds);
        Console.WriteLine($"{(after.Units - before.Units) / seconds:N0} units a second. " +
            $"The coordinator used {cores:F2} cores and at most " +
            $"{coordinator.PeakResidentBytes / 1e6:F0} MB; the workers used {crowdCores:F2} cores. " +
            $"One core would serve about {workers / cores:N0} such workers.");
        return joined & Measure.Against("Share of the workers' time spent on the job", busy, atLeast: 0.9)
            & Measure.Against("Workers lost", cluster.Events("worker.lost").Count, atMost: 0);
    }

    /// <summary>A worker's own process, with TLS and no job.</summary>
    public static async Task<bool> IdleAsync()
    {
        using var cluster = await ProcessCluster.StartAsync(new() { Tls = true, Workers = 1 });
        await Task.Delay(2 * Window);
        var before = cluster.Workers[0].Process.CpuTime;
        await Task.Delay(Window);
        return Measure.Against(
            "Percent of a core", 100 * (cluster.Workers[0].Process.CpuTime - before) / Window, atMost: 1);
    }

    /// <summary>
    /// Workers come a hundred at a time, work, and are killed. The coordinator is in this process, so that its heap can
    /// be weighed.
    /// </summary>
    public static async Task<bool> TurnoverAsync()
    {
        using var scratch = new Scratch();
        ClusterSecrets.Write(scratch["secrets"], []);
        var (port, door) = (Ports.Free(), Ports.Free());
        var options = new NodeOptions
        {
            Role = NodeRole.Coordinator,
            Port = port,
            HttpPort = door,
            Join = [new DnsEndPoint("127.0.0.1", port)],
            Store = StoreLocation.Parse(scratch["journal.db"]),
            Tls = Crowd.CertificatesIn(scratch["secrets"]),
        };

        // Killing every worker at once, again and again, would rightly fail the job.
        var node = new NodeContext("benchmark", TestMethods.Catalogue, new NodeLog(Logger.None))
        {
            Scheduling = new() { MaxWorkersLost = 100 },
        };
        using var stop = new CancellationTokenSource();
        var running = NodeRunner.RunAsync(options, node, stop.Token);
        await Wait.UntilAsync(() => node.Counters.Cluster is not null, () => "It does not lead.");
        using var jobs =
            new HttpJobService([new Uri($"https://127.0.0.1:{door}")], token: null, options.Tls.Authorities);

        async Task<(double Heap, double Resident, int Threads)> AfterAsync(int workers)
        {
            var id = (await jobs.SubmitAsync(LongJob(), $"{workers}", 0, default)).Id;
            Task AwaitWorkersAsync(int count) =>
                Wait.UntilAsync(
                    async () => (await jobs.StatusAsync(id, TimeSpan.Zero, default))
                        .Workers == count, () => $"Not {count} workers.");
            for (var gone = 0; gone < workers; gone += 100)
            {
                using (Crowd.Start(100, port, scratch["secrets"]))
                    await AwaitWorkersAsync(100);
                await AwaitWorkersAsync(0);
            }

            // Pool threads end after twenty idle seconds.
            await jobs.CancelAsync(id, default);
            await Task.Delay(Window / 2);
            var heap = GC.GetTotalMemory(forceFullCollection: true) / 1e6;
            using var self = Process.GetCurrentProcess();
            Console.WriteLine($"After {workers:N0} more workers: {heap:F1} MB of heap, " +
                $"{self.WorkingSet64 / 1e6:F0} MB resident, {self.Threads.Count} threads");
            return (heap, self.WorkingSet64, self.Threads.Count);
        }

        // Akka's caches of addresses are full after the first thousand.
        var (warm, last) = (await AfterAsync(1000), await AfterAsync(2000));
        await stop.CancelAsync();
        await running;
        return Measure.Against("Heap, over that before", last.Heap / warm.Heap, atMost: 1.1)
            & Measure.Against("Resident memory, over that before", last.Resident / warm.Resident, atMost: 1.1)
            & Measure.Against("More threads", last.Threads - warm.Threads, atMost: 2);
    }

    private static byte[] LongJob() =>
        JobPackage.Pack(new ThreeStages().CreateJob(new() { Items = Items, Milliseconds = Milliseconds }));
}
