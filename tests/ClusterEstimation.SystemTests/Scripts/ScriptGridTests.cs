using System.Text.Json.Nodes;
using ClusterEstimation.SystemTests.Deploy;
using MathNet.Numerics.Distributions;
using static ClusterEstimation.SystemTests.Scripts.Desk;

namespace ClusterEstimation.SystemTests.Scripts;

[Collection(nameof(UsesImage))]
public sealed class ScriptGridTests(Built built)
{
    private const string Data = "firm,y\nA,1.5\nB,-0.5\nC,2.5\nD,1\nE,0.5\n";

    [Theory]
    [InlineData("py", """
        def criterion(p, data, rng):
            assert list(data["firm"]) == list("ABCDE")
            data["y"] -= 1
            return 100 * (p["b"] - p["a"] ** 2) ** 2 + (1.03 + data["y"].mean() - p["a"]) ** 2 + rng.random()
        """)]
    [InlineData("R", """
        criterion <- function(p, data) {
          stopifnot(is.data.frame(data), data$firm == LETTERS[1:5])
          100 * (p$b - p$a^2)^2 + (0.03 + mean(data$y) - p$a)^2 + runif(1)
        }
        """)]
    public async Task A_search_follows_Rosenbrocks_valley_to_its_floor(string extension, string script)
    {
        using var desk = new Desk(await built.ClestAsync());
        desk.Folder.Write("data.csv", Data);
        desk.Folder.Write($"valley.{extension}", script);
        var job = desk.Folder.Write("job.yaml", $$$"""
            {method: script.search, script: valley.{{{extension}}}, data: {file: data.csv},
             over: {a: {from: -2, to: 2, points: 8}, b: {from: -1, to: 3, points: 8}} }
            """);
        var bytes = await desk.BytesAsync(job, "--threads", "1");
        Assert.Equal(bytes, await desk.BytesAsync(job, "--threads", "2"));
        var result = JsonNode.Parse(bytes);
        Assert.Empty(Codes(result));
        Assert.All(Rows(result, "estimates").Zip([1.03, 1.03 * 1.03]), pair => Assert.Equal(pair.Second, (double)pair.First["estimate"], 1e-4));
    }

    [Fact]
    public async Task A_search_tells_of_a_bound_of_other_minima_and_of_failures()
    {
        using var desk = new Desk(await built.ClestAsync());
        desk.Folder.Write("rough.py", "def criterion(p, data, rng):\n    return min(abs(p['a'] - 0.3), 2 - 3 * p['a'] / 4) + 0 / (p['a'] - 1)\n");
        var result = await desk.RunAsync(desk.Folder.Write("job.yaml", "{method: script.search, script: rough.py, over: {a: [0, 0.5, 1, 1.5, 2, 3]}}"));
        Assert.Equal(["on-bound", "several-minima", "failed-calls"], Codes(result));
        Assert.Equal([3, 0.3], Rows(result, "minima").Select(row => Math.Round((double)row["a"], 3)));
    }

    /// <summary>The Monte Carlo test of a normal mean is Student's, whether its statistic has a sign or not.</summary>
    [Theory]
    [InlineData("py", "two-sided", """
        def generate(p, rng): return p["mu"] + rng.standard_normal(5)
        def statistic(y, p): return (y.mean() - p["mu"]) / y.std(ddof=1)
        """)]
    [InlineData("R", "upper", """
        generate <- function(p) rnorm(5, p$mu)
        statistic <- function(y, p) (sum(y) / 5 - p$mu)^2 / sum((y - sum(y) / 5)^2)
        """)]
    public async Task A_set_for_a_normal_mean_is_Students_interval(string extension, string tail, string script)
    {
        const int Draws = 1999;
        using var desk = new Desk(await built.ClestAsync());
        desk.Folder.Write("data.csv", Data);
        desk.Folder.Write($"t.{extension}", script);
        var job = desk.Folder.Write("job.yaml", $$$"""
            {method: script.confidence-set, script: t.{{{extension}}}, data: {file: data.csv, column: y}, over: {mu: [-1, 0.5, 1.5, 3]},
             draws: {{{Draws}}}, level: 0.8}
            """);
        var bytes = await desk.BytesAsync(job, "--threads", "1");
        Assert.Equal(bytes, await desk.BytesAsync(job, "--threads", "2"));

        var (result, law) = (JsonNode.Parse(bytes), new StudentT(1, 0.5, freedom: 4));
        var piece = Rows(result, "pieces").Single();
        Assert.Equal(tail, (string)result["values"]["tail"]);
        Assert.Equal(0.1, law.CumulativeDistribution((double)piece["lower"]), 4 * Math.Sqrt(0.09 / Draws));
        Assert.Equal(0.9, law.CumulativeDistribution((double)piece["upper"]), 4 * Math.Sqrt(0.09 / Draws));
    }

    [Fact]
    public async Task A_cell_whose_draws_fail_is_not_rejected()
    {
        using var desk = new Desk(await built.ClestAsync());
        desk.Folder.Write("data.csv", Data);
        desk.Folder.Write("s.py", "def generate(p, rng): return rng.normal(p['mu'], p['s'], 5)\ndef statistic(y, p): return y.mean() - p['mu']\n");
        var result = await desk.RunAsync(desk.Folder.Write(
            "job.yaml", "{method: script.confidence-set, script: s.py, data: {file: data.csv, column: y}, over: {mu: [1, 9], s: [-1, 1]}, draws: 199}"));
        Assert.Equal([(null, true), (true, true), (null, true), (false, false)], Rows(result, "cells").Select(
            cell => (cell["p_value"] is null ? null : (bool?)((double)cell["p_value"] > 0.05), (bool)cell["in_set"])));
        Assert.Equal(398, (int)Rows(result, "failures").Single()["count"]);
    }

    [Theory]
    [InlineData("monte-carlo", "r", "replications=200")]
    [InlineData("search", "python", "starts=1")]
    [InlineData("search", "r", "starts=1")]
    [InlineData("confidence-set", "python", "draws=39")]
    [InlineData("confidence-set", "r", "draws=39")]
    public async Task New_writes_a_script_and_a_job_that_work(string method, string language, string shorter)
    {
        using var desk = new Desk(await built.ClestAsync());
        var outcome = await desk.ShellAsync($"$CLEST new script.{method} --language {language} >job.yaml && $CLEST run job.yaml --set {shorter} --json");
        Assert.Empty(Rows(JsonNode.Parse(outcome.Succeeded().Output), "failures"));
        Assert.Contains("<svg", File.ReadAllText(desk.Folder["results/job/report.html"]));
    }
}
