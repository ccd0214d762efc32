using ClusterEstimation.Commands.Local;

namespace ClusterEstimation.Tests.Cli;

public sealed class ReportCommandTests : IDisposable
{
    private const string Job = "method: bubbles.gsadf\ndraws: 99\ndata: {file: data.csv, column: '*'}\n";

    private readonly Scratch _scratch = new();

    public ReportCommandTests() => File.Copy(Repository.File("examples/simulated-regions.csv"), _scratch["data.csv"]);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_layout_changes_the_report_and_not_the_result()
    {
        _scratch.Write("plain.yaml", Job);
        _scratch.Write(
            "job.yaml",
            Job + "report: {labels: {north: Nord}, tables: [{name: mine, statistics: [gsadf], stars: false, where: "
                + "{column: [north]}}]}");
        (await _scratch.RunAsync("run", "plain.yaml", "--out", "plain")).Succeeded();
        Assert.Contains("Nord", (await _scratch.RunAsync("run", "job.yaml", "--out", "own")).Succeeded().Output);
        Assert.Equal(Text("plain/result.json"), Text("own/result.json"));

        // With the data gone, nothing could be computed.
        File.Delete(_scratch["data.csv"]);
        var run = Text("plain/run.json");
        (await _scratch.RunAsync("report", "plain", "--layout", "job.yaml")).Succeeded();
        Assert.Equal((Text("own/report.html"), Text("own/mine.tex")), (Text("plain/report.html"), Text("plain/mine.tex")));
        Assert.Equal((Text("own/result.json"), run), (Text("plain/result.json"), Text("plain/run.json")));
        Assert.False(File.Exists(_scratch["plain/main_table.tex"]));

        (await _scratch.RunAsync("report", "plain", "--set", "report.tables.digits=5", "--out", "paper")).Succeeded();
        Assert.Matches(@"\| Nord \| [0-9]\.[0-9]{5}", Text("paper/mine.md"));
    }

    [Fact]
    public async Task A_run_with_no_report_shows_its_answer_and_can_be_given_one_later()
    {
        _scratch.Write("job.yaml", Job + "report: {labels: {north: Nord}}");
        (await _scratch.RunAsync("run", "job.yaml", "--out", "whole")).Succeeded();

        // The report of another run must not stay beside the new result.
        (await _scratch.RunAsync("run", "job.yaml", "--set", "seed=2", "--out", "bare")).Succeeded();
        var shown = (await _scratch.RunAsync("run", "job.yaml", "--no-report", "--out", "bare")).Succeeded().Output;
        Assert.All(["Nord", "few-draws", "'clest report' makes"], part => Assert.Contains(part, shown));
        Assert.Equal(
            ["layout.json", "result.json", "run.json"], Directory.GetFiles(_scratch["bare"]).Select(Path.GetFileName).Order());

        (await _scratch.RunAsync("report", "bare")).Succeeded();
        Assert.All(["result.json", "report.html", "designs.csv"], file => Assert.Equal(Text($"whole/{file}"), Text($"bare/{file}")));
    }

    [Theory]
    [InlineData("report.html")]
    [InlineData("main_table.tex")]
    public async Task A_run_with_no_report_leaves_no_edited_one_beside_its_result(string file)
    {
        _scratch.Write("job.yaml", Job);
        (await _scratch.RunAsync("run", "job.yaml", "--out", "out")).Succeeded();
        var before = Text("out/result.json");
        _scratch.Write($"out/{file}", "edited");
        var refused = await _scratch.RunAsync("run", "job.yaml", "--set", "seed=2", "--no-report", "--out", "out");
        Assert.Contains($"{file} has been edited", refused.Error);
        Assert.Equal((2, before, "edited"), (refused.ExitCode, Text("out/result.json"), Text($"out/{file}")));
    }

    /// <summary>A run never hears of a failure there, and would only start more slowly.</summary>
    [Fact]
    public void The_rehearsal_of_a_report_works() => Assert.Null(Record.Exception(() => Rehearsal.Run(withReport: true)));

    [Fact]
    public async Task A_slip_in_a_layout_costs_no_run_and_no_report()
    {
        _scratch.Write("job.yaml", Job + "report:\n  tables: [{statistics: [gsdaf]}]");
        const string slip = "job.yaml, line 5, column 11: report.tables: the table 'designs' has no statistic 'gsdaf'.";
        Assert.Contains(slip, (await _scratch.RunAsync("run", "job.yaml", "--out", "out")).Succeeded().Error);

        var before = Text("out/report.html");
        var outcome = await _scratch.RunAsync("report", "out", "--layout", "job.yaml");
        Assert.Equal((2, before), (outcome.ExitCode, Text("out/report.html")));
        Assert.Contains(slip, outcome.Error);
        Assert.Contains(
            "only keys under 'report' can be set", (await _scratch.RunAsync("report", "out", "--set", "draws=9")).Error);
        Assert.Contains("There is no", (await _scratch.RunAsync("report", "nowhere")).Error);
    }

    [Fact]
    public async Task A_result_of_the_first_release_gets_the_new_report_and_keeps_its_files()
    {
        using var old = Fixture.Copy("format-1/released");
        var names = Directory.GetFiles(old["study"]);
        (await old.RunAsync("report", "study")).Succeeded();
        Assert.All(names.Append(old["study/main_table.tex"]), name => Assert.True(File.Exists(name), name));
        (await old.RunAsync("export", "study")).Succeeded();
    }

    [Fact]
    public async Task A_warning_is_explained()
    {
        Assert.Contains("What to do:", (await _scratch.RunAsync("explain", "few-clusters")).Succeeded().Output);
        var slip = await _scratch.RunAsync("explain", "few-clustres");
        Assert.Equal(2, slip.ExitCode);
        Assert.Contains("Did you mean 'few-clusters'?", slip.Error);
    }

    private string Text(string path) => File.ReadAllText(_scratch[path]);
}
