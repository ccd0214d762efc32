using System.Globalization;
using System.Net;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.SystemTests.Cluster;

public class ClientTests
{
    [Fact]
    public async Task Every_client_command_works_through_a_jobs_life()
    {
        using var cluster = await ProcessCluster.StartAsync(new() { Workers = 0 });
        var (campaign, quick) = (cluster.Scratch.SlowJob(6000), cluster.Scratch.SlowJob(1));
        var submitted = (await cluster.RunAsync(["submit", campaign, "--key", "mine"])).Succeeded();
        var id = submitted.Output.Trim();
        Assert.Contains("No workers are connected", submitted.Error);
        Assert.Contains("No workers are connected", (await cluster.RunAsync(["status", id])).Output);
        Assert.Equal("queued", (string)(await cluster.AskAsync("status", id))["state"]);

        var (store, port) = (Directory.GetFiles(cluster.Scratch.Root, "*.db").Single(), Ports.Free());
        var rival = await cluster.Scratch.RunAsync("node", "--role", "coordinator", "--port", $"{port}", "--join", $"127.0.0.1:{port}", "--store", store);
        Assert.EndsWith("Another coordinator is using it.\n", rival.Error);

        // Acknowledged means durable, and a repeat finds the same job, even on a coordinator that has forgotten all else.
        cluster.Leader.Restart();
        await cluster.AwaitEventAsync("coordinator.elected", count: 2);
        Assert.Equal(id, (string)(await cluster.AskAsync("submit", campaign, "--key", "mine"))["id"]);
        Assert.Single((await cluster.AskAsync("jobs")).AsArray());

        cluster.AddWorker();
        await cluster.AwaitStatusAsync(status => (string)status["state"] == "running");
        var second = (string)(await cluster.AskAsync("submit", quick, "--priority", "2"))["id"];
        Assert.Equal("succeeded", (string)(await cluster.AskAsync("watch", second))["state"]);
        Assert.Equal(Undisturbed.Text(quick), (await cluster.RunAsync(["result", second, "--json"])).Succeeded().Output);
        Assert.Matches(@"coordinator +leading +0 +0\n.* worker +working +1 +1\n", (await cluster.RunAsync(["nodes"])).Output);

        Assert.Equal(2, (await cluster.RunAsync(["result", id])).ExitCode);
        Assert.Equal(2, (await cluster.RunAsync(["delete", id])).ExitCode);
        Assert.Equal("cancelled", (string)(await cluster.AskAsync("cancel", id))["state"]);
        Assert.Equal("idle", (string)(await cluster.AskAsync("nodes"))[1]["state"]);
        Assert.Contains("its state is cancelled", (await cluster.RunAsync(["submit", campaign, "--key", "mine"])).Error);
        Assert.Equal(1, (await cluster.RunAsync(["watch", id])).ExitCode);
        (await cluster.RunAsync(["delete", id])).Succeeded();
        Assert.Contains("There is no job", (await cluster.RunAsync(["status", id])).Error);

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(cluster.Urls[0]) };
        Assert.Equal(("alive\n", "ready\n"), (await http.GetStringAsync("/healthz"), await http.GetStringAsync("/readyz")));
        await Wait.UntilAsync(async () => (await http.GetStringAsync("/metrics")).Contains("clest_jobs{state=\"succeeded\"} 1\n"), cluster.Logs);

        cluster.Leader.Restart();
        await cluster.AwaitEventAsync("coordinator.elected", count: 3);
        Assert.Equal([second], (await cluster.AskAsync("jobs")).AsArray().Select(job => (string)job["id"]));
        Assert.Equal(Undisturbed.Text(quick), (await cluster.RunAsync(["result", second, "--json"])).Succeeded().Output);
    }

    [Fact]
    public async Task A_worker_without_a_coordinator_is_alive_but_not_ready()
    {
        var port = Ports.Free();
        using var worker = new Node([.. Child.Clest, "node", "--role", "worker", "--port", $"{Ports.Free()}", "--http-port", $"{port}", "--join",
            $"127.0.0.1:{Ports.Free()}"], new Dictionary<string, string>(), ".");
        await worker.AwaitEventAsync("http.listening");
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri($"http://127.0.0.1:{port}") };
        Assert.Equal((HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable),
            ((await http.GetAsync("/healthz")).StatusCode, (await http.GetAsync("/readyz")).StatusCode));
    }

    [Fact]
    public async Task Fifty_megabytes_of_data_and_of_result_cross_the_cluster()
    {
        using var cluster = await ProcessCluster.StartAsync(new() { Workers = 1 });
        var values = new double[2_700_000];
        new RandomStream(1, RandomPurpose.Data).FillNormal(values);
        File.WriteAllLines(cluster.Scratch["large.csv"], values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
        var job = cluster.Scratch.Write("job.yaml", "method: test.echo\ndata: {file: large.csv}");

        // Through a worker's front door, so that the package and the result also travel between nodes.
        var port = Ports.Free();
        cluster.AddWorker(new() { ["CLEST_HTTP_PORT"] = $"{port}" });
        await cluster.AwaitEventAsync("worker.joined", count: 2);
        cluster.Urls[0] = $"http://127.0.0.1:{port}";

        var result = (await cluster.RunAsync(["submit", job, "--wait", "--json"])).Succeeded().OutputBytes;
        Assert.True(Math.Min(new FileInfo(cluster.Scratch["large.csv"]).Length, result.Length) > 50e6);
        Assert.True(Undisturbed.Bytes(job).AsSpan().SequenceEqual(result));
    }
}
