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
    public async Task The_main_job_says_what_it_found_and_writes_its_files()
    {
        var outcome = (await _scratch.RunAsync("run", Clest.Example)).Succeeded();
        Assert.Contains("The 90% confidence set (parametric test, 9,999 draws) holds", outcome.Output);
        Assert.Equal(
            [
                "cells.csv", "edge.csv", "edge.tex", "p_values.svg", "projections.csv", "projections.tex", "report.html", "result.json", "run.json",
                "series.csv", "series.svg",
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
    [InlineData("data: {file: nowhere.csv}", "job.yaml, line 2, column 14: data.file: cannot read nowhere.csv: there is no such file.")]
    [InlineData("data: {file: data.csv, column: prise}", "job.yaml, line 2, column 32: data.column: data.csv has no column 'prise'. Did you mean 'price'?")]
    [InlineData("data: {file: data.csv}\nlamda: 0", "job.yaml, line 3, column 1: unknown key 'lamda'. Did you mean 'lambda'?")]
    [InlineData("data: {file: data.csv}\nalpha: 2", "job.yaml, line 3, column 8: alpha: must be above 0 and at most 1, not 2.")]
    [InlineData("data: {file: data.csv}", "data.csv, line 3: 'n/a?' in column 'price' is not a finite number. If it means missing, list it under 'missing'.")]
    public async Task Bad_input_gives_one_message_with_its_place_and_exit_code_2(string settings, string message)
    {
        _scratch.Write("data.csv", "year,price\n2000,1\n2001,n/a?\n");
        _scratch.Write("job.yaml", $"method: bubbles.confidence-set\n{settings}\n");
        var outcome = await _scratch.RunAsync("run", "job.yaml");
        Assert.Equal((2, "", $"error: {message}\n"), (outcome.ExitCode, outcome.Output, outcome.Error));
        Assert.False(Directory.Exists(_scratch["results"]));
    }

    [Theory]
    [InlineData("run absent.yaml", "Cannot read the job file absent.yaml: there is no such file.")]
    [InlineData("run", "Required argument missing")]
    [InlineData("rnu job.yaml", "clest --help")]
    [InlineData("run job.yaml --threads 0", "--threads: expected a whole number from 1 to 1024, not '0'.")]
    [InlineData("new bubbles.simulat", "Did you mean 'bubbles.simulate'?")]
    [InlineData("new gsadf", "Did you mean 'bubbles.gsadf'?")]
    [InlineData("submit job.yaml", "--cluster (or CLEST_CLUSTER) is required")]
    [InlineData("node --role coordinator --port 20001 --join 127.0.0.1:20002", "a coordinator's own address")]
    [InlineData("node --role coordinator --port 20001 --join 127.0.0.1:20002 --store a.db --store b.db", "--store: expected one value, not 2.")]
    public async Task Bad_usage_gives_one_message_and_exit_code_2(string command, string message)
    {
        var outcome = await _scratch.RunAsync(command.Split(' '));
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, Assert.Single(outcome.Error.TrimEnd().Split('\n')));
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
