using System.Text.Json.Nodes;
using ClusterEstimation.SystemTests.Deploy;

namespace ClusterEstimation.SystemTests.Scripts;

[Collection(nameof(UsesImage))]
public sealed class ScriptClusterTests(Built built)
{
    private static readonly Dictionary<string, string> Allowed = new() { ["CLEST_ALLOW_SCRIPTS"] = "1" };

    [Fact]
    public async Task Killing_a_worker_and_the_coordinator_changes_no_byte()
    {
        using var desk = new Desk(await built.ClestAsync());
        using var cluster = await StartAsync(desk, tls: true);
        var (doomed, _) = (cluster.AddWorker(Allowed), cluster.AddWorker(Allowed));
        await cluster.AwaitWholeAsync();

        // The studies crawl until the faults are over.
        var hurry = desk.Folder["hurry"];
        var jobs = new List<(string File, string Id)>();
        foreach (var (extension, lines) in new[]
        {
            ("py", "time.sleep(0 if os.path.exists(p['hurry']) else 0.02); assert u > 0.01, u"),
            ("R", "if (!file.exists(p$hurry)) Sys.sleep(0.02); if (u < 0.01) stop(u)"),
        })
        {
            var file = desk.Folder[$"{extension}.yaml"];
            File.Move(desk.Study(extension, lines, $"replications: 20000, keep: 1000, parameters: {{hurry: '{hurry}'}}"), file);
            jobs.Add((file, (string)(await cluster.AskAsync("submit", file))["id"]));
        }

        await cluster.AwaitStatusAsync(job => (int)job["units"] > 8);
        doomed.Process.Kill();
        await cluster.AwaitEventAsync("worker.lost");
        cluster.Leader.Restart();
        await cluster.AwaitEventAsync("job.resumed", count: 2);
        desk.Folder.Hurry();
        foreach (var (file, id) in jobs)
        {
            (await cluster.RunAsync(["watch", id])).Succeeded();
            Assert.Equal(await desk.BytesAsync(file), (await cluster.RunAsync(["result", id, "--json"])).Succeeded().OutputBytes);
        }

        await desk.AwaitNothingLeftAsync();
    }

    [Fact]
    public async Task A_job_waits_for_a_worker_that_fits_and_holds_up_no_other()
    {
        using var desk = new Desk(await built.ClestAsync());
        using var cluster = await StartAsync(desk, tls: true);
        cluster.AddWorker();
        await cluster.AwaitWholeAsync();
        var job = desk.Study("py", "pass");
        Assert.Contains("--allow-scripts", (await cluster.RunAsync(["submit", job])).Error);

        cluster.AddWorker(new(Allowed) { ["CLEST_PYTHON"] = "absent" });
        await cluster.AwaitWholeAsync();
        var id = (string)(await cluster.AskAsync("submit", job))["id"];
        await cluster.AwaitStatusAsync(status => ((string)status["note"])?.Contains("it has no absent, which CLEST_PYTHON names") == true);
        (await cluster.RunAsync(["submit", Clest.Example, "--set", "draws=99", "--wait"])).Succeeded();
        Assert.Equal(0, (int)(await cluster.AskAsync("status", id))["units"]);

        cluster.Workers[1].Process.Kill();
        cluster.AddWorker(Allowed);
        (await cluster.RunAsync(["watch", id])).Succeeded();
        (await cluster.RunAsync(["submit", job, "--set", "versions={numpy: 0.1}"])).Succeeded();
        await cluster.AwaitStatusAsync(status => ((string)status["note"])?.Contains("(the job needs 0.1)") == true);

        var hanging = desk.Study("py", "open(p['mark'], 'w').close(); time.sleep(1000)", $"outputs: {{u: estimate}}, versions: {{}}, parameters: {{mark: '{desk.Folder["hangs"]}'}}");
        id = (string)(await cluster.AskAsync("submit", hanging))["id"];
        await Wait.UntilAsync(() => File.Exists(desk.Folder["hangs"]), cluster.Logs);
        (await cluster.RunAsync(["cancel", id])).Succeeded();
        await desk.AwaitNothingLeftAsync();
    }

    [Fact]
    public async Task Without_a_token_a_script_is_refused()
    {
        using var desk = new Desk(await built.ClestAsync());
        using var cluster = await StartAsync(desk, tls: false);
        cluster.AddWorker(Allowed);
        await cluster.AwaitWholeAsync();
        var refusal = await cluster.RunAsync(["submit", desk.Study("py", "pass"), "--json"]);
        Assert.Equal(2, refusal.ExitCode);
        Assert.Contains("every front door has a token", (string)JsonNode.Parse(refusal.Output)["error"]["message"]);
        Assert.Empty((await cluster.AskAsync("jobs")).AsArray());
    }

    private async Task<ProcessCluster> StartAsync(Desk desk, bool tls) =>
        await ProcessCluster.StartAsync(new() { Program = await built.ClestAsync(), Workers = 0, Tls = tls, Variables = desk.Variables });
}
