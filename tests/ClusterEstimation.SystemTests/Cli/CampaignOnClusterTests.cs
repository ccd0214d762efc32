using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;

namespace ClusterEstimation.SystemTests.Cli;

public class CampaignOnClusterTests
{
    [Fact]
    public async Task A_campaign_is_found_by_name_fetched_in_part_and_extended()
    {
        using var cluster = await ProcessCluster.StartAsync(new() { Timings = TestTimings.Brisk });
        const string Name = "table 2/ρ & <b>";
        var job = cluster.Scratch.Write(
            "job.yaml",
                $"name: {Name}\nmethod: test.three-stages\nmilliseconds: 100\nhurry_file: " +
                $"'{cluster.Scratch["hurry"]}'\nvary: {{items: [3, 4, 3000]}}");
        var id = (await cluster.RunAsync(["submit", job, "--key", "mine"])).Succeeded().Output.Trim();
        await cluster.AwaitStatusAsync(status => (int)status["designs_done"] == 2);
        Assert.Matches($@"{id} +test.three-stages +running +\d+% +0 +2/3 +\d+ s +\d+ s +{Name}\n",
            (await cluster.RunAsync(["jobs", "--name", "TABLE"])).Output);
        Assert.Empty((await cluster.AskAsync("jobs", "--state", "failed,queued")).AsArray());
        Assert.Equal(2, (await cluster.AskAsync("result", Name, "--partial"))["tables"]["designs"].AsArray().Count);

        cluster.Leader.Restart();
        await cluster.AwaitStatusAsync(status => (int)status["designs_done"] == 2 && status["resumption"] is not null);
        Assert.Equal("cancelled", (string)(await cluster.AskAsync("cancel", "--key", "mine"))["state"]);
        Assert.True((bool)(await cluster.AskAsync("result", id[..5], "--partial"))["partial"]);
        var logged = Assert.Single(cluster.Events("job.cancelled"));
        Assert.Equal((Name, 2), ((string)logged["Name"], (int)logged["DesignsDone"]));

        cluster.Scratch.Hurry();
        string[] fewer = ["--set", "vary.items=[3, 4, 5]"];
        var extended = (await cluster.RunAsync(["submit", job, .. fewer, "--extend", "mine", "--wait", "--json"]))
            .Succeeded();
        Assert.Contains($"Using 2 finished designs from job {id}", extended.Error);
        Assert.Equal(Undisturbed.Text(job, fewer[1]), extended.Output);
        Assert.Contains("There are 2 jobs", (await cluster.RunAsync(["delete", Name])).Error);
    }

    [Fact]
    public async Task Damage_in_the_middle_of_a_download_is_named_and_an_emptied_store_is_logged()
    {
        using var cluster = await ProcessCluster.StartAsync(new() { Workers = 1 });
        var job = cluster.Scratch.Write("job.yaml", "method: test.location\nvary: {seed: [1, 2]}");
        var id = (await cluster.RunAsync(["submit", job])).Succeeded().Output.Trim();
        (await cluster.RunAsync(["watch", id])).Succeeded();
        var store = Directory.GetFiles(cluster.Scratch.Root, "*.db").Single();
        using (var connection = new SqliteConnection($"Data Source={store};Pooling=false"))
        {
            connection.Open();
            using var command = new SqliteCommand(
                "UPDATE journal SET message = substr(message, 2) WHERE persistence_id LIKE '%.kept-0'", connection);
            Assert.Equal(1, command.ExecuteNonQuery());
        }

        var fetched = await cluster.RunAsync(["result", id, "--out", "out"]);
        Assert.Equal(1, fetched.ExitCode);
        Assert.Contains($"its replications are not. The stored value {id}.kept-0 is damaged.", fetched.Error);
        Assert.Equal(Undisturbed.Text(job), File.ReadAllText(cluster.Scratch["out/result.json"]));

        cluster.Leader.Process.Kill();
        File.WriteAllBytes(store, []);
        cluster.Leader.Restart();
        await cluster.AwaitEventAsync("store.emptied");
        Assert.Equal("Warning", (string)cluster.Events("store.emptied")[0]["@l"]);
    }

    [Fact]
    public async Task A_run_on_a_full_disk_says_so_and_resumes_once_there_is_room()
    {
        using var scratch = new Scratch();
        var mount = $"mount -t tmpfs -o size=300k none {scratch["out"]}";
        Directory.CreateDirectory(scratch["out"]);
        Needs.That(OperatingSystem.IsLinux() && (await Child.RunAsync(["unshare", "--mount", "sh", "-c", mount]))
            .ExitCode == 0, "root, to mount a small disk");
        var job = scratch.Write("job.yaml", "method: bubbles.simulate\nsample_size: 20000\nvary: {seed: [1, 2, 3]}");
        var script = $"""{mount}; "$@"; echo "exit $?" >&2; mount -o remount,size=50m {scratch["out"]}; "$@" """;
        var outcome =
            (await Child.RunAsync(
                ["unshare", "--mount", "sh", "-c", script, "sh", .. Child.Clest, "run", job, "--out", scratch["out"],
                "--json"])).Succeeded();
        Assert.Matches("error: Cannot save the job in .*No space left on device.*\nexit 2\n", outcome.Error);
        var printed = outcome.Output.Split('\n', 2);
        Assert.Contains("No space left on device", (string)JsonNode.Parse(printed[0])["error"]["message"]);
        Assert.Equal(3, JsonNode.Parse(printed[1])["tables"]["designs"].AsArray().Count);
    }
}
