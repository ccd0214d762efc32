using System.Globalization;
using ClusterEstimation.Benchmarks;
using ClusterEstimation.Benchmarks.Calibration;
using ClusterEstimation.Benchmarks.Efficiency;
using ClusterEstimation.Harness;

var benchmarks = new Dictionary<string, Func<Task<bool>>>
{
    ["speed"] = SpeedSuite.RunAsync,
    ["arithmetic"] = ArithmeticLimit.RunAsync,
    ["tenfold"] = TenfoldBenchmark.RunAsync,
    ["efficiency"] = EfficiencyBenchmark.RunAsync,
    ["campaigns"] = CampaignBenchmark.MemoryAsync,
    ["crashes"] = CampaignBenchmark.CrashesAsync,
    ["gsadf-lag"] = GsadfBenchmark.WithLagAsync,
    ["peso-ml"] = PesoBenchmark.LikelihoodAsync,
    ["regression-r"] = () => RegressionBenchmark.AgainstAsync("R", "Rscript", "regression.R", aim: 1000),
    ["regression-statsmodels"] = () => RegressionBenchmark.AgainstAsync("statsmodels", Workload.Python, "regression.py"),
    ["regression-large"] = RegressionBenchmark.LargeFitAsync,
    ["panel"] = PanelBenchmark.RunAsync,
    ["scripts"] = ScriptBenchmark.RunAsync,
    ["threads"] = ThreadsBenchmark.RunAsync,
    ["footprint"] = FootprintBenchmark.RunAsync,
    ["reading"] = ReadingBenchmark.RunAsync,
    ["dispatch"] = DispatchBenchmark.RunAsync,
    ["workers"] = WorkersBenchmark.RunAsync,
    ["large-study"] = LargeStudyBenchmark.RunAsync,
    ["calibration"] = CalibrationCheck.RunAsync,
    ["storage-tables"] = StorageChecks.TablesAsync,
    ["storage-coverage"] = StorageChecks.CoverageAsync,
    ["bubbles-tables"] = BubbleChecks.TablesAsync,
    ["sme-tables"] = async () => FullSize.Meets(await FullSize.ReplicateAsync("sme"), PaperReference.Sme),
    ["learning-tables"] = LearningBenchmark.TablesAsync,
    ["peso-tables"] = async () => FullSize.Meets(await FullSize.ReplicateAsync("peso"), PaperReference.Peso),
    ["crowd"] = CrowdBenchmark.RunAsync,
    ["idle"] = CrowdBenchmark.IdleAsync,
    ["turnover"] = CrowdBenchmark.TurnoverAsync,
    ["churn"] = Churn.RunAsync,
    ["soak"] = Soak.RunAsync,
};
foreach (var contest in SpeedSuite.Contests)
    benchmarks[contest.Name] = () => SpeedSuite.RunAsync(contest);

if (args is [ArithmeticLimit.InlineCommand, var workload, var size])
{
    ArithmeticLimit.RunInline(workload, size);
    return 0;
}

if (args is [ReadingBenchmark.ReadCommand, var file])
{
    ReadingBenchmark.Read(file);
    return 0;
}

if (args is [DispatchBenchmark.CoordinatorCommand, var port, var httpPort])
    await DispatchBenchmark.RunCoordinatorAsync(int.Parse(port, CultureInfo.InvariantCulture), int.Parse(httpPort, CultureInfo.InvariantCulture));

if (args is [Crowd.Command, var workers, var coordinatorPort, var secrets])
    await Crowd.RunAsync(workers, coordinatorPort, secrets);

if (args.Length == 0 || !args.All(benchmarks.ContainsKey))
{
    Console.Error.WriteLine($"Name one or more benchmarks: {string.Join(", ", benchmarks.Keys)}. Run them on an idle machine.");
    return 2;
}

var allMet = true;
foreach (var name in args)
{
    Console.WriteLine($"== {name}");
    allMet &= await benchmarks[name]();
}

return allMet ? 0 : 1;
