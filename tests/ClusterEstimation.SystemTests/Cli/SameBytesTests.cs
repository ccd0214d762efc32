using System.Runtime.Intrinsics.X86;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ClusterEstimation.SystemTests.Deploy;

namespace ClusterEstimation.SystemTests.Cli;

[Collection(nameof(UsesImage))]
public class SameBytesTests(Built built)
{
    [Theory]
    [InlineData("parametric")]
    [InlineData("asymptotic")]
    [InlineData("standard")]
    [InlineData("wild")]
    [InlineData("entropy")]
    public async Task Threads_and_vector_width_change_no_byte(string test)
    {
        string[] settings = [.. Clest.AwkwardGrid, $"test={test}"];
        var expected = Undisturbed.Bytes(Clest.Example, settings);
        var fingerprints = new HashSet<string>();
        foreach (var (threads, disabled, bits) in new[] { (1, "", 0), (2, "", 0), (2, "AVX512", 256), (2, "AVX2", 128) })
        {
            using var scratch = new Scratch();
            string[] command =
                [.. await built.ClestAsync(), "run", Clest.Example, .. Clest.Set(settings), "--threads", $"{threads}", "--out", scratch.Root, "--json"];
            var outcome = (await Child.RunAsync(command, new Dictionary<string, string> { [$"DOTNET_Enable{disabled}"] = "0" })).Succeeded();
            Assert.Equal(expected, outcome.OutputBytes);
            Assert.Equal(expected, File.ReadAllBytes(scratch["result.json"]));

            var run = JsonNode.Parse(File.ReadAllText(scratch["run.json"]));
            Assert.True(bits == 0 || !Avx2.IsSupported || bits == (int)run["vector_bits"], $"Turning {disabled} off had no effect.");
            fingerprints.Add((string)run["fingerprint"]);
        }

        Assert.Single(fingerprints);
    }

    [Fact]
    public async Task A_cluster_changes_no_byte_even_when_a_worker_is_killed()
    {
        using var cluster = await ProcessCluster.StartAsync(new() { Program = await built.ClestAsync(), Workers = 1 });
        cluster.AddWorker(new() { ["DOTNET_EnableAVX512"] = "0" });
        await cluster.AwaitEventAsync("worker.joined", count: 2);
        Assert.Equal(Undisturbed.Bytes(Clest.Example), (await cluster.RunAsync(["submit", Clest.Example, "--wait", "--json"])).Succeeded().OutputBytes);

        // A grid this large also sends its partial results in chunks.
        string[] settings = ["lambda.points=121", "draws=29999"];
        using var disturbed = cluster.Client(["submit", Clest.Example, .. Clest.Set(settings), "--wait", "--out", "out"]);
        await cluster.AwaitEventAsync("job.accepted", count: 2);
        await cluster.AwaitStatusAsync(status => (double)status["progress"] > 0.05);
        cluster.Workers[0].Process.Kill();

        (await disturbed.EndAsync()).Succeeded();
        Assert.Equal(Undisturbed.Bytes(Clest.Example, settings), File.ReadAllBytes(cluster.Scratch["out/result.json"]));
        Assert.True((int)JsonNode.Parse(File.ReadAllText(cluster.Scratch["out/run.json"]))["retries"] > 0, "The worker was killed too late.");
    }

    [Fact]
    public async Task The_other_methods_give_the_same_bytes_on_a_cluster_and_at_the_narrowest_width()
    {
        var data = $"data: {{file: '{Repository.File("examples/simulated-bubble.csv")}'}}";
        string[] jobs =
        [
            $"method: bubbles.gsadf, {data}, draws: 499, vary: {{lags: [0, 2], test: [monte-carlo, wild]}}",
            $"method: bubbles.ar-root, {data}, order: 2, points: 51, draws: 199",
            $"method: bubbles.confidence-set, {data}, draws: 399, phi: {{points: 11}}, lambda: {{points: 7}}, second_statistic: true, refine: 2, " +
            "forecast: {horizon: 3}",
            "method: bubbles.monte-carlo, replications: 9, fit: {test: [parametric, asymptotic, wild], null_draws: 999}, truth: {lambda: 1}",
            $"method: learning.fit, panel: {{file: '{Fixture.Path("learning-sample-panel.csv")}'}}, " +
            $"series: {{file: '{Fixture.Path("learning-sample-series.csv")}'}}, draws: 299, vary: {{plm: [ar1, x], effects: [time, cohort]}}",
            "method: learning.monte-carlo, replications: 9, sample_size: 90, truth: {errors: e2}",
            $"method: peso.fit, data: {{file: '{Fixture.Path("peso-sample.csv")}', to: 120}}, draws: 299, starts: 2, profile: [c], " +
            "vary: {estimator: [ml, estimated_optimal]}",
            "method: peso.monte-carlo, replications: 9, truth: {ceiling: 0.1, sigma_eps: 0.05, paths: 8}, fit: {draws: 19, weights: hac}, " +
            "vary: {truth.shift: [integral, simulation]}",
            $"method: regression.fit, data: {{file: '{Fixture.Path("regression-sample.csv")}'}}, formula: y ~ x1 + x2 | region + year, " +
            "cluster: firm, errors: [cr3, wild-webb], draws: 49999, tests: [x1 = x2 = 0]",
            "method: regression.monte-carlo, replications: 301, units: 12, sample_size: [5, 9], size_adjust: {b: 0}, " +
            "truth: {model: {parameters: {b: 1}, shocks: {x: chi2(3), e: normal}, equations: [y = y(-1) / 2 + b * x + e]}}, " +
            "fit: {formula: y ~ x + y(-1), cluster: unit, errors: [hc3, wild], tests: [x = 0]}, compare: [ols/hc3, ols/wild]",
            "method: peso.monte-carlo, generator: fast, replications: 99, truth: {sigma_eps: 0.05}",
            $"method: bubbles.confidence-set, generator: fast, {data}, draws: 399, phi: {{points: 11}}, " +
            "lambda: {points: 7}, vary: {test: [parametric, standard, entropy]}",
            "method: learning.monte-carlo, generator: fast, replications: 3, sample_size: 90, bootstraps: [wild]",
        ];
        var (cluster, clest) = (await built.ClusterAsync(), await built.ClestAsync());
        foreach (var job in jobs.Select((text, i) => cluster.Scratch.Write($"job-{i}.yaml", $"{{{text}}}")))
        {
            var (expected, narrowest) = (Undisturbed.Bytes(job), new Dictionary<string, string> { ["DOTNET_EnableAVX2"] = "0" });
            Assert.Equal(expected, (await cluster.RunAsync(["submit", job, "--wait", "--json"])).Succeeded().OutputBytes);
            Assert.Equal(expected, (await Child.RunAsync([.. clest, "run", job, "--json"], narrowest, cluster.Scratch.Root)).Succeeded().OutputBytes);
        }
    }

    [Fact]
    public async Task Stages_of_every_kind_follow_one_another_across_processes()
    {
        using var cluster = await ProcessCluster.StartAsync();
        var job = cluster.Scratch.Write("job.yaml", "method: test.three-stages\nitems: 20000");
        Assert.Equal(Undisturbed.Bytes(job), (await cluster.RunAsync(["submit", job, "--wait", "--json"])).Succeeded().OutputBytes);
    }

    [Fact]
    public async Task Models_that_are_not_built_in_give_the_same_bytes_locally_on_a_cluster_and_at_each_width()
    {
        var (cluster, clest) = (await built.ClusterAsync(), await built.ClestAsync());
        string[] examples =
        [
            "sme/threshold-simulate", "sme/threshold", "sme/two-variables", "structural/keynesian", "structural/probit", "structural/euler-set",
        ];
        foreach (var job in examples.Select(name => Repository.File($"examples/{name}.yaml")))
        {
            var expected = Undisturbed.Bytes(job);
            Assert.Equal(expected, (await cluster.RunAsync(["submit", job, "--wait", "--json"])).Succeeded().OutputBytes);
            foreach (var disabled in new[] { "AVX512", "AVX2" })
            {
                var narrower = new Dictionary<string, string> { [$"DOTNET_Enable{disabled}"] = "0" };
                var outcome = await Child.RunAsync([.. clest, "run", job, "--json", "--out", disabled], narrower, cluster.Scratch.Root);
                Assert.Equal(expected, outcome.Succeeded().OutputBytes);
            }
        }
    }

    [Fact]
    public async Task The_CSharp_example_gets_its_result_through_the_client_actor()
    {
        var cluster = await built.ClusterAsync();
        var example = await Child.RunAsync(
            [Child.Clest[0], Path.Combine(AppContext.BaseDirectory, "ClientExample.dll"), cluster.Join, Repository.File("examples/simulated-bubble.csv")]);
        var expected = Regex.Match(Undisturbed.Text(Clest.Example, "draws=999"), "\"p_random_walk\": ([0-9.]+)").Groups[1].Value;
        Assert.EndsWith($"p = {expected}\n", example.Succeeded().Output);
    }
}
