using System.Text.Json.Nodes;
using ClusterEstimation.Cluster;
using ClusterEstimation.Commands.Output;

namespace ClusterEstimation.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    private static readonly string[] Tiny = Clest.Set("draws=99", "phi.points=5", "lambda.points=3");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_job_says_what_it_found_and_writes_its_files()
    {
        var outcome = (await _scratch.RunAsync("run", Clest.Example)).Succeeded();
        Assert.Contains("The 90% confidence set (parametric test, 9,999 draws) holds", outcome.Output);
        Assert.Equal(
            [
                "cells.csv", "edge.csv", "edge.tex", "main_table.md", "main_table.tex", "p_values.pdf", "p_values.svg",
                "projections.csv", "projections.tex", "report.html", "result.json", "run.json", "series.csv",
                "series.pdf", "series.svg", "tables.xlsx",
            ],
            Directory.GetFiles(_scratch["results/bubble"]).Select(Path.GetFileName).Order(StringComparer.Ordinal));

        var result = File.ReadAllText(_scratch["results/bubble/result.json"]);
        Assert.Equal(5151, JsonNode.Parse(result)["tables"]["cells"].AsArray().Count);
        Assert.DoesNotContain("simulated-bubble.csv", result);
        Assert.Contains("simulated-bubble.csv", File.ReadAllText(_scratch["results/bubble/run.json"]));
    }

    [Fact]
    public async Task The_example_series_is_what_its_job_simulates_and_a_template_reads_such_a_sample()
    {
        (await _scratch.RunAsync("run", Repository.File("examples/simulate-bubble.yaml"), "--out", ".")).Succeeded();
        Assert.Equal(File.ReadLines(Repository.File("examples/simulated-bubble.csv")).Skip(1), File.ReadLines(_scratch["sample.csv"]).Skip(1));

        _scratch.Write("job.yaml", (await _scratch.RunAsync("new", "bubbles.confidence-set")).Succeeded().Output);
        var check = (await _scratch.RunAsync("check", "job.yaml", "--set", "data.file=sample.csv")).Succeeded();
        Assert.Contains("From sample.csv: y, 300 values", check.Output);
    }

    [Theory]
    [InlineData("method: bubbles.simulate\nphi: 50", "error: The job failed. The series grew beyond 1e308")]
    [InlineData("method: test.three-stages\nmishap: throw", "error: The job failed. InvalidOperationException: The kernel has a fault. (In stage 2, block")]
    [InlineData("method: test.three-stages\nmishap: exhaust-memory", "error: The job failed. 4 times, a worker died, froze or ran out of memory")]
    public async Task A_job_that_fails_exits_with_1_and_writes_no_result(string job, string message)
    {
        var outcome = await Child.RunAsync([.. Child.TestClest, "run", _scratch.Write("job.yaml", job), "--out", _scratch["out"]]);
        Assert.Equal(1, outcome.ExitCode);
        Assert.StartsWith(message, outcome.Error.TrimEnd().Split('\n')[^1]);
        Assert.Empty(Directory.GetFiles(_scratch["out"]));
    }

    [Fact]
    public async Task An_unreachable_cluster_exits_with_3()
    {
        var outcome = await _scratch.RunAsync("submit", Clest.Example, "--cluster", $"http://127.0.0.1:{Ports.Free()}");
        Assert.Equal(3, outcome.ExitCode);
        Assert.StartsWith("error: Cannot reach the cluster at", outcome.Error);
    }

    [Fact]
    public async Task An_output_folder_replaces_its_own_files_and_no_others()
    {
        _scratch.Write("out/notes.txt", "mine");
        (await _scratch.RunAsync("run", Repository.File("examples/simulate-bubble.yaml"), "--out", "out")).Succeeded();
        (await _scratch.RunAsync(["run", Clest.Example, .. Tiny, "--out", "out"])).Succeeded();
        Assert.False(File.Exists(_scratch["out/sample.csv"]));

        _scratch.Write("out/cells.csv", "edited");
        var refused = await _scratch.RunAsync(["run", Clest.Example, .. Tiny, "--out", "out"]);
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("cells.csv has been edited since clest wrote it", refused.Error);
        Assert.Equal(("mine", "edited"), (File.ReadAllText(_scratch["out/notes.txt"]), File.ReadAllText(_scratch["out/cells.csv"])));

        _scratch.Write("other/result.json", "theirs");
        Assert.Contains("was not written by clest", (await _scratch.RunAsync(["run", Clest.Example, .. Tiny, "--out", "other"])).Error);
    }

    [Theory]
    [InlineData(null, "draws: 50%, about 3 min left\ndraws: 50%, about 3 min left\n")]
    [InlineData(200, "\r\e[K████████████░░░░░░░░░░░░ draws: 50%, about 3 min left")]
    public void Progress_is_a_bar_on_a_terminal_and_occasional_lines_elsewhere(int? width, string expected)
    {
        var screen = new StringWriter { NewLine = "\n" };
        using var progress = new ProgressDisplay(screen, width);
        var status = new JobStatus { Id = "1", Method = "m", Stage = "draws", StageNumber = 1, Progress = 0.5, SecondsLeft = 170 };
        foreach (var second in width is null ? Enumerable.Range(0, 10) : [0])
            progress.Show(status, TimeSpan.FromSeconds(second));
        Assert.Equal(expected, screen.ToString());
    }
}
