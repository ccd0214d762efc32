using System.Text.Json.Nodes;

namespace ClusterEstimation.SystemTests.Deploy;

[Collection(nameof(UsesImage))]
public sealed class ScriptTests(Built built) : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_local_cluster_starts_with_its_workers_and_stops_them_all()
    {
        var (program, door) = ((await built.ImageAsync()).Program, Ports.Free());
        var port = Ports.Free(count: 4);
        var variables = new Dictionary<string, string> { ["CLEST"] = program, ["PORT"] = $"{port}", ["HTTP_PORT"] = $"{door}", ["CLEST_TLS_CA"] = "stale" };
        string[] script = [Repository.File("deploy/local-cluster.sh"), "3"];
        using var cluster = new Child(script, variables, _scratch.Root);
        try
        {
            await Wait.UntilAsync(() => cluster.ErrorLines.Any(), () => "The script said nothing.");
            Assert.StartsWith("The cluster is ready; workers: 3", cluster.ErrorLines.First());
            string[] submit = [program, "submit", Clest.Example, "--set", "draws=99", "--wait", "--json", "--cluster", $"http://127.0.0.1:{door}"];
            Assert.Equal(Undisturbed.Bytes(Clest.Example, "draws=99"), (await Child.RunAsync(submit, folder: _scratch.Root)).Succeeded().OutputBytes);

            var second = await Child.RunAsync(script, new Dictionary<string, string>(variables) { ["STATE"] = "second" }, _scratch.Root);
            Assert.Equal(3, second.ExitCode);
            Assert.Contains("cannot listen on", second.Error);
        }
        finally
        {
            await cluster.SignalAsync("TERM");
            Assert.Equal($"export CLEST_CLUSTER=http://127.0.0.1:{door}\n", (await cluster.EndAsync()).Succeeded().Output);
        }

        Assert.Equal(4, Directory.GetFiles(_scratch["clest-cluster"], "*.log").Count(log => File.ReadAllText(log).Contains("node.stopped")));
    }

    [Fact]
    public async Task A_local_cluster_that_allows_scripts_has_a_token()
    {
        var program = (await built.ImageAsync()).Program;
        var variables = new Dictionary<string, string>(Interpreters.Variables())
        {
            ["CLEST"] = program,
            ["PORT"] = $"{Ports.Free(count: 2)}",
            ["HTTP_PORT"] = $"{Ports.Free()}",
            ["ALLOW_SCRIPTS"] = "1",
        };
        using var cluster = new Child(["bash", "-c", "exec \"$0\" 1 >exports", Repository.File("deploy/local-cluster.sh")], variables, _scratch.Root);
        try
        {
            await Wait.UntilAsync(() => File.Exists(_scratch["exports"]) && File.ReadAllText(_scratch["exports"]) != "", () => string.Join('\n', cluster.ErrorLines));
            Task<Outcome> SubmitAsync(string before) => Child.RunAsync(
                ["bash", "-c", $"source exports; {before} \"$CLEST\" submit \"$0\" --wait", Repository.File("examples/scripts/study.yaml")], variables, _scratch.Root);
            Assert.Contains("HC3", (await SubmitAsync("")).Succeeded().Output);
            Assert.Contains("the token is missing", (await SubmitAsync("CLEST_TOKEN_FILE=")).Error);
        }
        finally
        {
            await cluster.SignalAsync("TERM");
            await cluster.EndAsync();
        }
    }

    /// <summary>Compose itself resolves the file, and its services then run as containers would.</summary>
    [Fact(Explicit = true)]
    public async Task The_Compose_services_form_a_cluster()
    {
        Needs.Programs("docker-compose");
        await using var network = await Needs.NetworkAsync(hosts: 2);
        var image = await built.ImageAsync();
        var resolved = await Child.RunAsync(["docker-compose", "-f", Repository.File("deploy/compose.yaml"), "config", "--format", "json"]);
        var services = JsonNode.Parse(resolved.Succeeded().Output)["services"];
        var hosts = _scratch.Write("hosts", $"{Network.AddressOf(0)} coordinator\n");
        Child Start(string name, int host) => new Container(image, image.User, hosts)
        {
            Arguments = [.. services[name]["command"].AsArray().Select(word => (string)word)],
            Variables = services[name]["environment"]?.AsObject().ToDictionary(entry => entry.Key, entry => (string)entry.Value) ?? [],
            Mounts = [.. services[name]["volumes"].AsArray()
                .Select(one => new Mount(_scratch["state"], (string)one["target"], (bool?)one["read_only"] == true))],
        }.Start(network, host, _scratch[$"{Guid.NewGuid()}"]);

        // A new volume takes its owner from the image. A second `up` runs the one-off service again.
        (await Child.RunAsync(["cp", "-a", image.Root + image.WorkingFolder, _scratch["state"]])).Succeeded();
        foreach (var expected in new[] { "Wrote", "Kept" })
        {
            using var secrets = Start("secrets", 0);
            Assert.StartsWith(expected, (await secrets.EndAsync()).Succeeded().Output);
        }

        using Child coordinator = Start("coordinator", 0), worker = Start("worker", 1);
        var (port, inside) = (Ports.Free(), (int)services["coordinator"]["ports"][0]["target"]);
        using var published = new Forwarder(Sockets.Tcp(), "127.0.0.1", port, () => network.SocketOn(null).DialAsync(Network.AddressOf(0), inside));
        await Wait.UntilAsync(() => Node.EventsIn(coordinator.ErrorLines, "worker.joined").Count > 0,
            () => string.Join('\n', [.. coordinator.ErrorLines, .. worker.ErrorLines]));
        var outcome = await _scratch.RunAsync(
            "submit", Clest.Example, "--wait", "--json", $"--cluster=https://localhost:{port}",
            "--tls-ca=state/secrets/ca.crt", "--token-file=state/secrets/token");
        Assert.Equal(Undisturbed.Bytes(Clest.Example), outcome.Succeeded().OutputBytes);
    }

    [Fact(Explicit = true)]
    public async Task A_Slurm_job_that_is_stopped_resumes_in_the_next_allocation()
    {
        await using var network = await Needs.NetworkAsync(hosts: 2);
        await using var slurm = new Slurm(network, (await built.ImageAsync()).Program);
        string[] job = [Repository.File("deploy/slurm.sbatch"), Clest.Example, "--set", "draws=399999"];
        string Logs() => string.Join('\n', Directory.GetFiles(_scratch.Root, "*", SearchOption.AllDirectories)
            .Where(file => Path.GetExtension(file) is ".log" or ".out").Select(File.ReadAllText));

        var id = (await slurm.RunAsync(_scratch.Root, ["sbatch", "--parsable", .. job])).Succeeded().Output.Trim();
        await Wait.UntilAsync(() => Logs().Contains("job.progress", StringComparison.Ordinal), () => Logs() + slurm.Logs());
        (await slurm.RunAsync(null, "scancel", id)).Succeeded();
        await slurm.AwaitEmptyQueueAsync();
        Assert.False(File.Exists(_scratch["results/bubble/result.json"]), "The job ended before it was stopped.");
        Assert.Equal(
            [Environment.ProcessorCount], Node.EventsIn(Logs().Split('\n'), "worker.joined")
                .Select(e => (int)e["Threads"]).Distinct());

        Assert.True((await slurm.RunAsync(_scratch.Root, ["sbatch", "--wait", .. job])).ExitCode == 0, Logs());
        var local = await _scratch.RunAsync(["run", .. job[1..], "--json", "--out", "local"]);
        Assert.Equal(local.OutputBytes, File.ReadAllBytes(_scratch["results/bubble/result.json"]));
        var run = JsonNode.Parse(File.ReadAllText(_scratch["results/bubble/run.json"]));
        Assert.StartsWith("Resumed from the checkpoint", (string)run["resumption"]);
        Assert.True((int)run["workers"] >= 2);
        Assert.False(Directory.Exists(_scratch["results/bubble.slurm"]));
    }

    [Fact(Explicit = true)]
    public async Task The_image_is_compiled_ahead_of_time_for_Arm64_too()
    {
        using var image = await Image.BuildAsync("arm64");
        const int elfArm64 = 0xB7, linuxArm64 = 0xAA64 ^ 0x7B79;
        Assert.All([image.Program, $"{image.Root}/app/libe_sqlite3.so"], file => Assert.Equal(elfArm64, File.ReadAllBytes(file)[18]));
        using var methods = new System.Reflection.PortableExecutable.PEReader(File.OpenRead($"{image.Root}/app/ClusterEstimation.Methods.dll"));
        Assert.Equal(linuxArm64, (int)methods.PEHeaders.CoffHeader.Machine);
    }
}
