using System.Text.Json.Nodes;

namespace ClusterEstimation.SystemTests.Cli;

public sealed class ResumeTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("TERM", 130)]
    [InlineData("KILL", 137)]
    public async Task A_run_that_was_stopped_resumes_and_gives_the_same_bytes(string signal, int exitCode)
    {
        Needs.Signals();
        var job = _scratch.HeldJob();
        using (var first = await StartUntilCheckpointAsync(job))
        {
            Assert.Contains("another clest is using it", (await RunAsync(job)).Error);
            await first.SignalAsync(signal);
            Assert.Equal(exitCode, (await first.EndAsync()).ExitCode);
        }

        Assert.Empty(Directory.GetFiles(_scratch["out"]));
        _scratch.Hurry();
        var second = (await RunAsync(job)).Succeeded();
        Assert.Equal(Undisturbed.Text(job), second.Output);
        Assert.Contains("note: Resumed from the checkpoint", second.Error);
        Assert.False(Directory.Exists(_scratch["out/.clest/state"]));
    }

    [Theory]
    [InlineData("setting", "The job or its data changed")]
    [InlineData("data", "The job or its data changed")]
    [InlineData("checkpoint", "the checkpoint cannot be used: it is damaged")]
    [InlineData("ledger", "The state saved in this folder cannot be used")]
    public async Task A_change_is_noticed_and_nothing_is_mixed(string changed, string note)
    {
        var data = File.ReadAllText(Fixture.Path("bubbles-sample.csv"));
        _scratch.Write("data.csv", data);
        var job = changed == "data" ? _scratch.Write("job.yaml", "method: bubbles.confidence-set\ndata: {file: data.csv}\ndraws: 19999") : _scratch.HeldJob();
        (await StartUntilCheckpointAsync(job)).Dispose();
        switch (changed)
        {
            case "setting":
                File.WriteAllText(job, "method: test.three-stages");
                break;
            case "data":
                _scratch.Write("data.csv", string.Join('\n', data.Split('\n')[..21]));
                break;
            default:
                var file = Directory.GetFiles(_scratch["out/.clest/state"], changed == "ledger" ? "ledger.json" : "*.checkpoint").Single();
                File.WriteAllBytes(file, File.ReadAllBytes(file)[..^1]);
                break;
        }

        _scratch.Hurry();
        var second = (await RunAsync(job)).Succeeded();
        Assert.Contains(note, second.Error);
        Assert.Equal(Undisturbed.Text(job), second.Output);
    }

    [Fact]
    public async Task A_result_that_could_not_be_written_is_not_computed_again()
    {
        var job = _scratch.Write("job.yaml", "method: bubbles.simulate");
        _scratch.Write("out/sample.csv", "mine");
        Assert.Equal(2, (await RunAsync(job)).ExitCode);
        var ended = JsonNode.Parse(File.ReadAllText(_scratch["out/.clest/state/ledger.json"]))["jobs"][0]["ended_at"];

        File.Delete(_scratch["out/sample.csv"]);
        Assert.Equal(Undisturbed.Text(job), (await RunAsync(job)).Succeeded().Output);
        Assert.Equal((DateTimeOffset)ended, (DateTimeOffset)JsonNode.Parse(File.ReadAllText(_scratch["out/run.json"]))["ended_at"]);
    }

    private string[] Command(string job) => [.. Child.TestClest, "run", job, "--threads", "1", "--out", _scratch["out"], "--json"];

    private Task<Outcome> RunAsync(string job) => Child.RunAsync(Command(job));

    private async Task<Child> StartUntilCheckpointAsync(string job)
    {
        var run = new Child(Command(job), TestTimings.Brisk.AsVariables());
        var state = _scratch["out/.clest/state"];
        await Wait.UntilAsync(() => run.HasExited || (Directory.Exists(state) && Directory.GetFiles(state, "*.checkpoint").Length > 0), () => "No checkpoint.");
        Assert.False(run.HasExited, string.Join('\n', run.ErrorLines));
        return run;
    }
}
