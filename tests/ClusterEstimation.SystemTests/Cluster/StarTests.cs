using System.Net;
using ClusterEstimation.Cluster;
using static ClusterEstimation.SystemTests.Cluster.Survival;

namespace ClusterEstimation.SystemTests.Cluster;

/// <summary>Nothing that a worker does or suffers reaches the coordinators' cluster, or another worker.</summary>
public class StarTests
{
    [Fact]
    public async Task Eleven_of_fifteen_workers_die_in_turn_and_a_newcomer_joins_meanwhile()
    {
        Needs.That(OperatingSystem.IsLinux(), "Linux");
        using var cluster = await ProcessCluster.StartAsync(new() { Workers = 15 });
        var doomed = cluster.Workers.Take(11).ToList();
        await SurviveAsync(cluster, async () =>
        {
            foreach (var worker in doomed)
            {
                worker.Process.Kill();
                if (worker == doomed[1])
                    cluster.AddWorker();
                await Task.Delay(TimeSpan.FromSeconds(3));
            }

            Assert.Single(cluster.Workers[^1].Events("node.joined"));
        });

        Assert.Single(cluster.Events("coordinator.elected"));
        Assert.Empty(cluster.Events("node.rejoining"));
        Assert.Equal(
            doomed.Select(worker => worker.Name), cluster.Events("worker.lost")
                .Select(e => ((string)e["Worker"]).Split('#')[0]));
        Assert.Equal(6, (await cluster.AskAsync("nodes")).AsArray().Count);
        Assert.All(
            cluster.Workers.Except(doomed), worker =>
                Assert.Equal([new Uri($"tcp://{cluster.Join}").Port], worker.Process.TcpPeerPorts()));
    }

    [Fact]
    public async Task A_broken_link_costs_one_worker_until_it_is_mended()
    {
        await using var network = await Needs.NetworkAsync(hosts: 4);
        using var cluster = await ProcessCluster.StartAsync(new() { Workers = 3, Tls = true, Network = network });
        var cut = cluster.Workers[0];
        await SurviveAsync(cluster, async () =>
        {
            await network.CutLinkAsync(0, 1);
            await cut.AwaitEventAsync("node.rejoining");
            await cluster.Leader.AwaitEventAsync("member.removed");
            await network.MendLinkAsync(0, 1);
            await cluster.AwaitWholeAsync();
        });

        Assert.Single(cluster.Events("coordinator.elected"));
        Assert.Equal([cut.Name], cluster.Events("node.rejoining").Select(e => (string)e["Node"]).Distinct());
        Assert.StartsWith($"{cut.Name}#", (string)Assert.Single(cluster.Events("worker.lost"))["Worker"]);
    }

    [Fact]
    public async Task Workers_and_a_program_follow_the_leader_and_keep_no_other_connection()
    {
        Needs.That(OperatingSystem.IsLinux(), "Linux");
        await using var store = await Needs.PostgreSqlAsync();
        using var cluster = await ProcessCluster.StartAsync(
            new() { Coordinators = 3, Tls = true, Timings = TestTimings.Brisk, Variables = Using(store.Url) });
        var secrets = cluster.Scratch["secrets"];
        await cluster.AwaitWholeAsync();

        // It is told only of the leader, which then goes.
        DnsEndPoint[] coordinators = [new("127.0.0.1", new Uri($"tcp://{cluster.Leader.Name}").Port)];
        await using var client =
            new JobClient(new() { Coordinators = coordinators, Tls = new($"{secrets}/tls.crt", $"{secrets}/tls.key", $"{secrets}/ca.crt") });

        var job = new ThreeStages()
            .CreateJob(new() { Items = 5000, Milliseconds = 20, HurryFile = cluster.Scratch["hurry"] });
        var id = (await client.SubmitAsync(job)).Id;
        var result = client.ResultAsync(id);
        Assert.Contains(
            (await cluster.AskAsync("nodes")).AsArray(), node =>
                ((string)node["role"], (string)node["state"]) == ("client", "up"));
        await cluster.Leader.Process.SignalAsync("TERM");
        await cluster.AwaitEventAsync("worker.joined", count: 4);
        cluster.Scratch.Hurry();

        var expected = new ThreeStages().CreateJob(new() { Items = 5000 }).RunInline();
        Assert.Equal(expected.Values, (await result.WaitAsync(Child.Patience)).Values);
        Assert.Empty(cluster.Events("worker.lost"));
        Assert.Empty(cluster.Workers.SelectMany(worker => worker.Events("node.rejoining")));
        var leader = new Uri($"tcp://{cluster.Leader.Name}").Port;
        await Wait.UntilAsync(
            () => cluster.Workers.All(worker => worker.Process.TcpPeerPorts().SequenceEqual([leader])), cluster.Logs);
    }

    [Fact]
    public async Task Nodes_work_over_IPv6()
    {
        Needs.That(Sockets.HasIPv6Loopback(), "IPv6 on loopback");
        using var scratch = new Scratch();
        var (port, door) = (Ports.Free(), Ports.Free());
        Node Start(string options) =>
            new(
                [.. Child.TestClest, "node", "--join", $"[::1]:{port}", .. options.Split(' ')], new Dictionary<string,
                string>(), scratch.Root);
        using Node coordinator = Start($"--role coordinator --host ::1 --port {port} --http-port {door}"),
            worker = Start("--role worker --host auto --port 1 --threads 1");
        await coordinator.AwaitEventAsync("worker.joined");

        Task<Outcome> RunAsync(params string[] command) =>
            Child.RunAsync([.. Child.TestClest, .. command, "--cluster", $"http://[::1]:{door}"], folder: scratch.Root);
        Assert.Matches(@"\[::1\]:1 +worker +idle +1 +0", (await RunAsync("nodes")).Output);
        Assert.Equal(
            Undisturbed.Text(scratch.SlowJob(1)), (await RunAsync("submit", scratch.SlowJob(1), "--wait", "--json"))
                .Succeeded().Output);
    }
}
