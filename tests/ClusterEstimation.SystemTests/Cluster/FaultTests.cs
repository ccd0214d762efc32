using static ClusterEstimation.SystemTests.Cluster.Survival;

namespace ClusterEstimation.SystemTests.Cluster;

/// <summary>Real processes, each test ending in the bytes of an undisturbed run.</summary>
public class FaultTests
{
    private static readonly ClusterSetup Brisk = new() { Timings = TestTimings.Brisk };

    [Fact]
    public async Task All_workers_are_killed()
    {
        using var cluster = await ProcessCluster.StartAsync(Brisk);
        await SurviveAsync(cluster, async () =>
        {
            cluster.Workers.ToList().ForEach(worker => worker.Process.Kill());
            await cluster.AwaitStatusAsync(status => ((string)status["note"])?.StartsWith("No workers", StringComparison.Ordinal) == true);
            cluster.Workers.ToList().ForEach(worker => worker.Restart());
        });
        Assert.Equal(2, cluster.Events("worker.lost").Select(e => (string)e["Worker"]).Distinct().Count());
    }

    [Fact]
    public async Task The_only_coordinator_is_killed()
    {
        using var cluster = await ProcessCluster.StartAsync(Brisk);
        await SurviveAsync(cluster, async () =>
        {
            await cluster.AwaitStatusAsync(status => (int)status["stage_number"] > 1 && (double)status["progress"] > 0.06);
            await Faults.KillAsync(cluster.Coordinators, TimeSpan.FromSeconds(1));
        });
        var resumed = Assert.Single(cluster.Events("job.resumed"));
        Assert.True((int)resumed["Block"] > 0 || (int)resumed["StageNumber"] > 1, "No checkpoint was used.");
    }

    [Fact]
    public async Task A_worker_freezes_and_wakes_after_it_was_removed()
    {
        Needs.Signals();
        using var cluster = await ProcessCluster.StartAsync(Brisk);
        await SurviveAsync(cluster, () => Faults.FreezeAsync(cluster.Workers[0], () => cluster.AwaitEventAsync("member.removed")));
        Assert.Equal("silent", (string)cluster.Events("worker.lost")[0]["Cause"]);
        await cluster.AwaitWholeAsync();
    }

    [Fact]
    public async Task Every_node_is_restarted_in_turn_and_no_worker_counts_as_lost()
    {
        Needs.Signals();

        // The product's own timings are what must tell a planned restart from a loss.
        using var cluster = await ProcessCluster.StartAsync();
        await SurviveAsync(cluster, () => Faults.RollAsync(cluster));
        Assert.True(cluster.Events("worker.left").Count >= 2, cluster.Logs());
        Assert.True(cluster.Events("worker.lost").Count == 0, cluster.Logs());
    }

    [Fact(Explicit = true)]
    public async Task The_leader_of_three_is_killed()
    {
        await using var store = await Needs.PostgreSqlAsync();
        using var cluster = await ProcessCluster.StartAsync(Brisk with { Coordinators = 3, Variables = Using(store.Url) });
        await cluster.AwaitWholeAsync();
        var leader = cluster.Leader;
        await SurviveAsync(cluster, () => Task.Run(leader.Process.Kill));
        Assert.NotSame(leader, cluster.Leader);
        Assert.DoesNotContain(PostgreSql.Password, cluster.Logs());
    }

    [Fact]
    public async Task PostgreSQL_restarts_and_new_jobs_are_refused_meanwhile()
    {
        await using var store = await Needs.PostgreSqlAsync();
        using var cluster = await ProcessCluster.StartAsync(Brisk with { Variables = Using(store.Url) });
        await SurviveAsync(cluster, () => Faults.StopStoreAsync(store, async () =>
        {
            await cluster.AwaitEventAsync("store.down");
            var refused = await cluster.RunAsync(["submit", Clest.Example]);
            Assert.Equal(3, refused.ExitCode);
            Assert.StartsWith("error: The store is down or full", refused.Error);
            cluster.Scratch.Hurry();
            await cluster.AwaitStatusAsync(status => ((string)status["note"])?.Contains("ends when the store is back") == true);
        }));
        Assert.NotEmpty(cluster.Events("store.up"));
        Assert.Single((await cluster.AskAsync("jobs")).AsArray());
        Assert.DoesNotContain(PostgreSql.Password, cluster.Logs());
    }

    [Fact]
    public async Task The_leader_is_cut_off_from_its_peers_but_not_from_the_store()
    {
        await using var network = await Needs.NetworkAsync(hosts: 5);
        await using var store = await Needs.PostgreSqlAsync();
        using var cluster =
            await ProcessCluster.StartAsync(Brisk with { Coordinators = 3, Tls = true, Network = network, Variables = Using(store.SocketConnection) });
        await cluster.AwaitWholeAsync();
        var leader = cluster.Leader;
        await SurviveAsync(cluster, () => Faults.CutOffAsync(cluster, network, leader, async () =>
        {
            await cluster.AwaitEventAsync("coordinator.elected", count: 2);
            await leader.AwaitEventAsync("node.rejoining");
        }));
        await cluster.AwaitWholeAsync();
        Assert.Single(leader.Events("coordinator.elected"));
    }

    [Fact]
    public async Task A_unit_that_kills_workers_fails_its_job_and_spares_the_other()
    {
        using var cluster = await ProcessCluster.StartAsync(Brisk);
        await SurviveAsync(cluster, async () =>
        {
            using var killer = cluster.Client(["submit", cluster.Scratch.SlowJob(1, "mishap: kill-worker"), "--wait"]);
            for (var round = 0; !killer.HasExited; round++)
            {
                if (round == 1800)
                    Assert.Fail(cluster.Logs());
                cluster.Workers.Where(worker => worker.Process.HasExited).ToList().ForEach(worker => worker.Restart());
                await Task.Delay(100);
            }

            var outcome = await killer.EndAsync();
            Assert.Equal(1, outcome.ExitCode);
            Assert.Matches("4 times, a worker died, froze or ran out of memory while running stage 2, blocks? [0-2]", outcome.Error);
        });
    }

    /// <summary>Only a new actor system cures a node that crossed connections have left deaf, and no test can cause that race at will.</summary>
    [Fact]
    public async Task A_node_that_is_not_admitted_renews_its_connections_and_joins_later()
    {
        using var scratch = new Scratch();
        var (port, join) = (Ports.Free(), Ports.Free());
        var impatient = TestTimings.Brisk with { AdmissionPatience = TimeSpan.FromSeconds(2) };
        Node Start(string options) => new(
            [.. Child.TestClest, "node", "--join", $"127.0.0.1:{join}", .. options.Split(' ')], impatient.AsVariables(), scratch.Root);
        using var worker = Start($"--role worker --host auto --port {port} --memory 1Gi --log-level debug");
        await Wait.UntilAsync(() => worker.LogLines.Count(line => line.Contains("Starting remoting", StringComparison.Ordinal)) >= 2, () => "Not renewed.");
        using var coordinator = Start($"--role coordinator --port {join}");
        await coordinator.AwaitEventAsync("worker.joined");
        Assert.NotEmpty(worker.Events("node.waiting"));
        Assert.Equal(($"127.0.0.1:{port}", 768), worker.Events("node.started").Select(e => ((string)e["Node"], (int)e["HeapMiB"])).Single());
    }
}
