using System.Text.Json.Nodes;
using ClusterEstimation.Data;
using ClusterEstimation.Harness;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods;

namespace ClusterEstimation.Benchmarks;

/// <summary>Each workload's estimator beside the baseline's, on one sample. Their timed runs draw other random numbers, and print no answer.</summary>
internal static class Agreement
{
    /// <summary>Relative, for numbers that involve no simulation. The searches stop at about this.</summary>
    private const double Digits = 1e-6;

    private const int SimulationErrors = 4;

    public static void Require(string name, IEnumerable<Pair> pairs)
    {
        var all = pairs.ToList();
        if (all.Find(pair => !(Math.Abs(pair.Ours - pair.Theirs) <= pair.Tolerance)) is { } apart)
            throw new InvalidOperationException($"{name}: the two sides disagree: {apart}");
        Console.WriteLine($"{name}: both sides agree on {all.Count} figures");
    }

    public static async Task<IEnumerable<Pair>> GridAsync()
    {
        var theirs = await TheirsAsync("bubbles.py", Example("bubble"), "simulated");
        return theirs["cells"]!.AsArray().Select(cell =>
        {
            var ours = Ours($"bubbles.confidence-set, data: {{file: '{Example("bubble")}'}}, phi: {cell!["phi"]}, lambda: {cell["lambda"]}").Table("cells");
            var p = (double)cell["p_upper"]!;
            return new Pair(cell.ToJsonString(), Number(ours, "p_upper", 0), p, SimulationErrors * Math.Sqrt(2 * Math.Max(p * (1 - p), 1e-4) / 9999));
        });
    }

    public static async Task<IEnumerable<Pair>> GsadfAsync()
    {
        var theirs = await TheirsAsync("bubbles.py", Example("ratio"), "ratio", "--draws", "64");
        var ours = Ours($"bubbles.gsadf, data: {{file: '{Example("ratio")}'}}, lags: 0, draws: 99");
        return [Same(ours, "sadf", theirs["sadf"]), Same(ours, "gsadf", theirs["gsadf"])];
    }

    public static async Task<IEnumerable<Pair>> SmeAsync()
    {
        using var scratch = new Scratch();
        var sample = scratch.Write(
            "sample.csv", string.Join('\n', Ours("sme.simulate, model: cir, sample_size: 1001").Table("sample").Column("r").Prepend("r")));
        var theirs = await TheirsAsync("sme.py", "cir", sample, "r", "lag=30", "prewhite=0", "ratio=100");
        var ours = Ours($"sme.fit, model: cir, data: {{file: '{sample}'}}, lag: 30, prewhite: false, ratio: 100").Table("estimates");

        // Each side's simulation adds τ = 1/100 of the sampling variance.
        return theirs["estimate"]!.AsArray().Select((estimate, row) => new Pair(
            ours[row, 0].ToString(), Number(ours, "estimate", row), (double)estimate!, SimulationErrors * Math.Sqrt(0.02) * Number(ours, "se", row)));
    }

    public static async Task<IEnumerable<Pair>> StorageAsync()
    {
        var (theirs, ours) = (await TheirsAsync("storage.py", Example("prices"), "price"), Ours($"storage.fit, data: {{file: '{Example("prices")}'}}"));
        return [.. Estimates(ours, theirs, "se"), Same(ours, "ssr", theirs["ssr"])];
    }

    public static async Task<IEnumerable<Pair>> PesoAsync()
    {
        var theirs = await TheirsAsync("peso.py", Example("peso"));
        string[] sets = ["linear", "polynomial"];
        return sets.SelectMany(set => Estimates(Ours($"peso.fit, data: {{file: '{Example("peso")}'}}, estimator: {set}, draws: 99"), theirs[set]!, "se"));
    }

    public static async Task<IEnumerable<Pair>> LearningAsync()
    {
        var theirs = await TheirsAsync("learning.py", Example("panel"), Example("series"), "ar1", "--lag", "1");
        var ours = Ours($"learning.fit, panel: {{file: '{Example("panel")}'}}, series: {{file: '{Example("series")}'}}, plm: ar1, lag: 1");
        return [.. Estimates(ours, theirs), Same(ours, "ssr", theirs["ssr"]), Same(ours, "sup_f", theirs["sup_f"])];
    }

    /// <summary>The baseline fits no file, so its study's rejection rates are set beside those of our workload.</summary>
    public static async Task<IEnumerable<Pair>> RegressionAsync(string study)
    {
        const int Replications = 100_000;
        var theirs = JsonNode.Parse((await Workload.BaselineOutputAsync("regression.py", "bench", study, $"{Replications}"))!)!;
        var job = SeriesReader.Load(Workload.PathOf($"regression-{study}"), [$"replications={Replications}"], BuiltInMethods.Catalogue).Job;
        var rates = job.RunInline().Table("summary")
            .Where(new Dictionary<string, string> { ["statistic"] = "rejection_rate", ["parameter"] = study == "iv" ? "x" : "x1" });
        return theirs["rejection_rate"]!.AsObject().Select(rate =>
        {
            var row = rates.Column("estimator").ToList().FindIndex(label => label.Text!.Split('/').Contains(rate.Key.Replace('_', '-')));
            return new Pair(rate.Key, Number(rates, "value", row), (double)rate.Value!, SimulationErrors * Math.Sqrt(2) * Number(rates, "mc_se", row));
        });
    }

    /// <summary>So are the figures of the two studies of indirect inference.</summary>
    public static async Task<IEnumerable<Pair>> IndirectAsync()
    {
        var theirs = JsonNode.Parse((await Workload.BaselineOutputAsync("structural.py", "bench"))!)!;
        var summary = SeriesReader.Load(Workload.PathOf("indirect"), [], BuiltInMethods.Catalogue).Job.RunInline().Table("summary");
        Pair Of(string name, string parameter, string statistic)
        {
            var row = summary.Where(new Dictionary<string, string> { ["parameter"] = parameter, ["statistic"] = statistic });
            return new(name, Number(row, "value", 0), (double)theirs[name]!, SimulationErrors * Math.Sqrt(2) * Number(row, "mc_se", 0));
        }

        return
        [
            Of("mean_theta", "theta", "mean"), Of("sd_theta", "theta", "sd"), Of("coverage_theta", "theta", "coverage"),
            Of("j_rejection", "j-test", "rejection_rate"),
        ];
    }

    private static string Example(string name) => Repository.File($"examples/simulated-{name}.csv");

    private static Result Ours(string job) =>
        SeriesReader.Parse($"{{method: {job}}}", "job", [], BuiltInMethods.Catalogue).Job.RunInline();

    private static async Task<JsonNode> TheirsAsync(string script, params string[] arguments) =>
        JsonNode.Parse((await Workload.BaselineOutputAsync(script, ["fit", .. arguments]))!)!;

    private static double Number(Table table, string column, int row) => table.Column(column).ElementAt(row).Number ?? double.NaN;

    private static Pair Same(Result ours, string value, JsonNode? theirs) => Same(value, ours.Values[value].Number ?? double.NaN, theirs);

    private static Pair Same(string what, double ours, JsonNode? theirs) => new(what, ours, (double)theirs!, Digits * Math.Abs((double)theirs!));

    private static IEnumerable<Pair> Estimates(Result ours, JsonNode theirs, params string[] errors) =>
        from parameter in ours.Table("estimates").Column("parameter").Index()
        from column in errors.Prepend("estimate")
        let key = column == "estimate" ? $"{parameter.Item}" : $"{column}_{parameter.Item}"
        select Same(key, Number(ours.Table("estimates"), column, parameter.Index), theirs[key]);

    public sealed record Pair(string What, double Ours, double Theirs, double Tolerance);
}
