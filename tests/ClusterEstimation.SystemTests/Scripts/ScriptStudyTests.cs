using System.Text.Json.Nodes;
using ClusterEstimation.SystemTests.Deploy;
using static ClusterEstimation.SystemTests.Scripts.Desk;

namespace ClusterEstimation.SystemTests.Scripts;

[Collection(nameof(UsesImage))]
public sealed class ScriptStudyTests(Built built)
{
    [Fact]
    public async Task One_study_agrees_in_Python_in_R_and_as_equations()
    {
        using var desk = new Desk(await built.ClestAsync());
        var equations = await desk.RunAsync(desk.Folder.Write("equations.yaml", """
            method: regression.monte-carlo
            replications: 200000
            sample_size: 25
            truth: {model: {shocks: [x, e], equations: [y = x + abs(x) * e]}, coefficients: {x: 1}}
            fit: {formula: y ~ x, errors: [classical, hc3]}
            """));
        foreach (var script in new[] { "study.py", "study.R" })
        {
            var own = await desk.RunAsync(Example("study.yaml"), Clest.Set($"script={script}", "parameters.n=25", "replications=8000"));
            Assert.Empty(Codes(own));
            foreach (var (name, errors) in new[] { ("mean", "hc3"), ("sd", "hc3"), ("mean_se", "hc3"), ("mean_se", "classical") })
            {
                var (ours, theirs) = (Statistic(own, name, errors), Statistic(equations, name, $"ols/{errors}"));
                Assert.Equal(theirs.Value, ours.Value, 4 * double.Hypot(ours.Error, theirs.Error));
            }
        }
    }

    [Theory]
    [InlineData("py", "u += np.random.rand() + random.random() + p['add'].pop()")]
    [InlineData("R", "u <- u + runif(1) + sample(1000, 1) / 1001 + p$add")]
    public async Task Threads_stopping_extending_and_replay_change_no_number(string extension, string lines)
    {
        using var desk = new Desk(await built.ClestAsync());
        var job = desk.Study(extension, lines, "replications: 3000, keep: 1000, parameters: {add: [1]}, stop: {mc_se: 0.012}");
        var bytes = await desk.BytesAsync(job, "--threads", "1");
        Assert.Equal(bytes, await desk.BytesAsync(job, "--threads", "3"));

        // Three independent uniforms have a deviation of a half, and so the rule is met at the look after 1,736.
        var (sd, error) = Statistic(JsonNode.Parse(bytes), "sd");
        Assert.Equal(0.5, sd, 4 * error);
        Assert.Equal(2000, (int)JsonNode.Parse(bytes)["values"]["replications_run"]);

        (await desk.ClestAsync("run", job, "--set", "replications=500", "--out", "grown")).Succeeded();
        var extended = (await desk.ClestAsync("run", job, "--out", "grown", "--json")).Succeeded();
        Assert.Contains("500 replications", extended.Error);
        Assert.Equal(bytes, extended.OutputBytes);

        var replayed = JsonNode.Parse((await desk.ClestAsync("replay", job, "--replication", "777", "--json")).Succeeded().Output);
        Assert.Contains($"\n777,script,u,{Rows(replayed, "estimates").Single()["estimate"]},", (await desk.ClestAsync("export", "grown")).Output);
        Assert.Single(Rows(replayed, "sample"));
    }

    [Fact]
    public async Task An_edit_to_any_file_is_never_mixed_with_old_replications()
    {
        using var desk = new Desk(await built.ClestAsync());
        var job = desk.Study("py", "u = helper.LEVEL", "replications: 150, files: [lib/helper.py]", top: "from lib import helper");
        foreach (var level in new[] { 1, 2 })
        {
            desk.Folder.Write("lib/helper.py", $"LEVEL = {level}\n");
            var outcome = await desk.ClestAsync("run", job, "--set", $"replications={150 * level}", "--out", "same", "--json");
            Assert.Equal(level, Statistic(JsonNode.Parse(outcome.Succeeded().Output), "mean").Value);
        }
    }

    /// <summary>Each mishap has its own stretch of u, so the mean of the rest shows that no other replication was lost.</summary>
    [Theory]
    [InlineData("py", "study.py, line 4: ValueError: too small: 0.", """
        if u < 0.3: raise ValueError(f'too small: {u}')
            if 0.3 < u < 0.32: os.abort()
            if 0.32 < u < 0.33: time.sleep(1000)
            if 0.33 < u < 0.35: u = [np.ones(10**7) for _ in range(1000)]
            print('{"Event":"forged"}'); os.write(1, b'\0\1'); os.write(2, b'error: forged'); sys.stdin.read()
        """)]
    [InlineData("R", "study.R, line 4: Error: too small: 0.", """
        if (u < 0.3) stop("too small: ", u)
          if (u < 0.32) tools::pskill(Sys.getpid(), tools::SIGKILL)
          if (u < 0.33) Sys.sleep(1000)
          if (u < 0.35) u <- lapply(1:1000, function(i) numeric(1e7))
          cat('{"Event":"forged"}\n'); message("error: forged"); readLines(file("stdin"))
        """)]
    public async Task An_exception_a_crash_a_hang_and_runaway_memory_each_cost_one_replication(string extension, string cause, string lines)
    {
        using var desk = new Desk(await built.ClestAsync());
        (await desk.ClestAsync("run", desk.Study(extension, "", "replications: 150"), "--out", "calm")).Succeeded();
        var draws = (await desk.ClestAsync("export", "calm")).Output.Split('\n')[1..^1].Select(line => double.Parse(line.Split(',')[3])).ToList();

        var job = desk.Study(extension, lines, "replications: 150, time_limit: 2, memory_limit: 400");
        var outcome = (await desk.ClestAsync("run", job, "--json", "--log-level", "info")).Succeeded();
        var result = JsonNode.Parse(outcome.Output);
        foreach (var (text, from, to) in new[] { (cause, 0, 0.3), ("crashed", 0.3, 0.32), ("time_limit of 2 s", 0.32, 0.33), ("400 MiB", 0.33, 0.35) })
        {
            var row = Assert.Single(Rows(result, "failures"), row => ((string)row["cause"]).Contains(text));
            bool IsHit(double u) => u > from && u < to;
            Assert.Equal((draws.Count(IsHit), draws.FindIndex(IsHit) + 1), ((int)row["count"], (int)row["first_replication"]));
        }

        Assert.Equal(draws.Where(u => u > 0.35).Average(), Statistic(result, "mean").Value, 1e-12);
        Assert.DoesNotContain("forged", outcome.Error);
        await desk.AwaitNothingLeftAsync();
    }

    [Theory]
    [InlineData("py", "np.log(u - 0.5)", "study.py, line 4: RuntimeWarning")]
    [InlineData("R", "log(u - 0.5)", "study.R, line 4: Warning: NaNs produced")]
    public async Task A_warning_is_counted_and_the_numbers_stand(string extension, string lines, string cause)
    {
        using var desk = new Desk(await built.ClestAsync());
        var result = await desk.RunAsync(desk.Study(extension, lines));
        Assert.StartsWith(cause, (string)Rows(result, "failures").Single()["cause"]);
        Assert.InRange((int)Rows(result, "failures").Single()["count"], 70, 130);
        Assert.Equal(200, (int)Rows(result, "summary").First()["replications"]);
    }

    [Fact]
    public async Task A_generators_children_differ_from_each_other_and_between_replications()
    {
        using var desk = new Desk(await built.ClestAsync());
        var job = desk.Study("py", "a, b = (np.random.default_rng(rng.bit_generator._seed_seq.spawn(1)[0]) for _ in 'ab'); u = a.normal() - b.normal()");
        var (sd, error) = Statistic(await desk.RunAsync(job), "sd");
        Assert.Equal(Math.Sqrt(2), sd, 4 * error);
    }

    [Fact]
    public async Task Impossible_numbers_are_named_and_tests_of_two_kinds_are_warned_of()
    {
        using var desk = new Desk(await built.ClestAsync());
        var result = await desk.RunAsync(desk.Study("py", "return {'a/m': {'p_value': 2 * u}, 'b/m': {'estimate': u, 'se': u - 0.1}}"));
        Assert.Equal(
            ["a p-value was not between 0 and 1", "a standard error was negative"],
            Rows(result, "failures").Select(row => (string)row["cause"]));
        Assert.Contains("tests-differ", Codes(result));
    }

    [Theory]
    [InlineData("py", "seen.append(u); u += len(seen)", "seen = []", "keeps-state")]
    [InlineData("py", "u = np.random.default_rng().random()", "", "keeps-state")]
    [InlineData("py", "np.random.seed(1); u = np.random.rand()", "", "seeds-itself")]
    [InlineData("R", "calls <<- calls + 1; u <- u + calls", "calls <- 0", "keeps-state")]
    [InlineData("R", "set.seed(1); u <- runif(1)", "", "seeds-itself")]
    public async Task Check_refuses_a_script_that_would_not_repeat_and_run_warns(string extension, string lines, string top, string fault)
    {
        using var desk = new Desk(await built.ClestAsync());
        var job = desk.Study(extension, lines, top: top);
        var refusal = await desk.ClestAsync("check", job);
        Assert.Equal(2, refusal.ExitCode);
        Assert.StartsWith($"note: Running the script {desk.Folder[$"study.{extension}"]}", refusal.Error);
        Assert.Contains(fault == "keeps-state" ? "gave other numbers" : "same random numbers", refusal.Error);
        Assert.Contains($"script-{fault}", Codes(await desk.RunAsync(job)));
    }

    [Theory]
    [InlineData("py", "return 3", "", "analyse must return a dict")]
    [InlineData("py", "return {'u': {'estimate': u, 'sd': 1}}", "", "has the field 'sd'. Did you mean 'se'")]
    [InlineData("py", "if u:", "", "study.py, line 5: SyntaxError")]
    [InlineData("py", "pass", "import absent", "study.py, line 1: ModuleNotFoundError")]
    [InlineData("R", "return(list(u = c(1, 2)))", "", "u must be one number")]
    [InlineData("R", "return(list(u = c(estimate = c(a = 1, b = 2))))", "", "gave the estimate of 'u' twice")]
    [InlineData("R", "if (u) {", "", "unexpected end of input")]
    [InlineData("R", "u + p$absent[[1]] + 'a'", "", "study.R, line 4: Error: non-numeric")]
    public async Task A_script_that_cannot_work_is_refused_with_the_cause(string extension, string lines, string top, string cause)
    {
        using var desk = new Desk(await built.ClestAsync());
        var outcome = await desk.ClestAsync("run", desk.Study(extension, lines, top: top), "--json");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cause, (string)JsonNode.Parse(outcome.Output)["error"]["message"]);
    }

    [Theory]
    [InlineData("py", "assert 'CLEST_TOKEN' not in os.environ and os.environ['OPENBLAS_NUM_THREADS'] == '1'; open('mine', 'w').close()")]
    [InlineData("R", "stopifnot(Sys.getenv('CLEST_TOKEN') == '', Sys.getenv('OPENBLAS_NUM_THREADS') == '1'); file.create('mine')")]
    public async Task A_script_has_a_folder_of_its_own_and_no_secret(string extension, string lines)
    {
        using var desk = new Desk(await built.ClestAsync());
        desk.Variables["CLEST_TOKEN"] = new string('s', 40);
        desk.Study(extension, lines);
        Assert.Empty(Rows(JsonNode.Parse((await desk.ShellAsync("$CLEST run - --json <job.yaml")).Succeeded().Output), "failures"));
        Assert.Empty(Directory.GetFiles(desk.Folder.Root, "mine", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData("py", "breakpoint()", "p round(6 * 7 + 0 * u)\\nc\\n")]
    [InlineData("R", "browser()", "6 * 7 + 0 * u\\nc\\n")]
    public async Task Replay_stops_in_the_debugger(string extension, string lines, string typed)
    {
        using var desk = new Desk(await built.ClestAsync());
        desk.Study(extension, lines);
        var shown = (await desk.ShellAsync($"printf '{typed}' | $CLEST replay job.yaml --replication 9 --foreground")).Succeeded().Output;
        Assert.Matches(@"(?s)(\(Pdb\)|\[1\]) 42\n.*This is replication 9", shown);
    }

    [Theory]
    [InlineData("py", "KILL", "os.system('sleep 1000 &'); open(p['mark'], 'w').close(); 10**10**10")]
    [InlineData("R", "TERM", "system('sleep 1000 &'); file.create(p$mark); repeat NULL")]
    public async Task No_interpreter_outlives_its_run(string extension, string signal, string lines)
    {
        using var desk = new Desk(await built.ClestAsync());
        var job = desk.Study(extension, lines, $"outputs: {{u: estimate}}, versions: {{}}, parameters: {{mark: '{desk.Folder["hangs"]}'}}");
        using var run = desk.Start("run", job);
        await Wait.UntilAsync(() => File.Exists(desk.Folder["hangs"]), () => string.Join('\n', run.ErrorLines));
        Assert.True(desk.Processes() > 0);
        await run.SignalAsync(signal);
        await desk.AwaitNothingLeftAsync();
    }
}
