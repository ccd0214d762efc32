using System.Text.Json.Nodes;

namespace ClusterEstimation.Tests.Cli;

public sealed class CampaignCommandTests : IDisposable
{
    private const string Campaign = "method: bubbles.simulate\nsample_size: 2000\nvary: {phi: [PHI]}";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_failed_run_leaves_its_designs_and_later_runs_compute_only_what_is_missing()
    {
        var failed = await RunAsync("0, 40, -1");
        var error = JsonNode.Parse(failed.Output)["error"];
        Assert.Equal((1, 1, "job-failed"), (failed.ExitCode, (int)error["exit_code"], (string)error["code"]));
        Assert.EndsWith($"error: {(string)error["message"]}\n", failed.Error);
        Assert.Contains("1 of its 3 designs failed. With phi = 40: The series grew", failed.Error);
        var partial = JsonNode.Parse(File.ReadAllText(_scratch["out/partial/result.json"]));
        Assert.Equal((true, 2), ((bool)partial["partial"], partial["tables"]["designs"].AsArray().Count));
        Assert.Contains("This result is partial: it has 2 of the job&#39;s 3 designs.",
            File.ReadAllText(_scratch["out/partial/report.html"]));

        // Even without the list of its runs.
        File.WriteAllText(_scratch["out/.clest/state/ledger.json"], "");
        await AssertUsesAsync("0, 0.4, -1", designs: 2);
        Assert.False(Directory.Exists(_scratch["out/partial"]));
        await AssertUsesAsync("-2, -1, 0, 0.4", designs: 3);
    }

    private async Task AssertUsesAsync(string values, int designs)
    {
        var outcome = (await RunAsync(values)).Succeeded();
        Assert.Contains($"Using {designs} finished designs from out", outcome.Error);
        Assert.Equal(Undisturbed.Text(_scratch["job.yaml"]), outcome.Output);
    }

    private Task<Outcome> RunAsync(string values) =>
        _scratch.RunAsync("run", _scratch.Write("job.yaml", Campaign.Replace("PHI", values)), "--out", "out", "--json");
}
