using System.Diagnostics;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods;

namespace ClusterEstimation.Benchmarks.Efficiency;

/// <summary>SIMULATED efficiency of large clusters, with costs that are measured here.</summary>
/// <remarks>
/// A workload is made long as a user would make it: by more replications or draws. GSADF's draws are limited to under a
/// minute of work, so it is repeated over seeds, in campaigns of the most designs that one may have.
/// </remarks>
internal static class EfficiencyBenchmark
{
    private const int KeptForAllBins = 8192;

    /// <summary>WORKLOAD names one to run alone.</summary>
    public static async Task<bool> RunAsync()
    {
        var unitSeconds = await DispatchBenchmark.SecondsPerUnitAsync();
        Console.WriteLine($"Measured: dispatching a unit takes {unitSeconds * 1e6:F0} µs.");
        var (allMet, only) = (true, Environment.GetEnvironmentVariable("WORKLOAD"));
        foreach (var name in SpeedSuite.Contests.Select(contest => contest.Name).Where(name => name == (only ?? name)))
        {
            var createJobs = name == "gsadf" ? SimulatedCampaigns.Measure(name) : MeasureStage(name);
            double Share(int workers, int hours) =>
                new SimulatedCluster(workers, unitSeconds / 2).Run(createJobs(hours * 3600));
            foreach (var hours in new[] { 1, 100 })
            {
                var (ten, hundred, thousand) = (Share(10, hours), Share(100, hours), Share(1000, hours));
                Console.WriteLine(
                    $"  Simulated, {hours} CPU hours: " +
                    $"{ten:P0} on 10 workers, {hundred:P0} on 100, {thousand:P0} on 1,000");
                allMet &= hours < 100 || Measure.Against($"  {name} on 1,000 workers", thousand, atLeast: 0.9);
            }
        }

        return allMet;
    }

    public static Job Load(string workload, params string[] overrides) =>
        SeriesReader.Load(Workload.PathOf(workload), overrides, BuiltInMethods.Catalogue).Job;

    /// <summary>
    /// The stage in which a long job spends its time. For a study, that is beyond the kept replications.
    /// </summary>
    private static Func<double, ISimulatedJobs> MeasureStage(string workload)
    {
        var study = Load(workload).Designs[0].Settings as StudySettings;
        var plan = study is null
            ? Load(workload).TaskOf(0).CreatePlan()
            : StudyRun.CreatePlan(Load(
            workload, $"keep={KeptForAllBins}", $"replications={KeptForAllBins + study.Replications}").Designs[^1]);
        var stages = new List<Stage>();
        for (IReducer reducer; plan.Stage is { } next; plan = plan.After(reducer.Save()))
        {
            stages.Add(next);
            (reducer = next.StartReducer()).Merge(next.Run(0, next.Blocks, CancellationToken.None));
        }

        var (stage, clock) = (study is null ? stages.MaxBy(one => one.Blocks)! : stages[^1], Stopwatch.StartNew());
        var whole = stage.Run(0, stage.Blocks, CancellationToken.None);
        var blockSeconds = clock.Elapsed.TotalSeconds / stage.Blocks;
        var partial = LongestUnit(stage, whole, seconds: blockSeconds * stage.Blocks);
        var merger = stage.StartReducer();
        var merging = Measure.Median(Enumerable.Range(0, 99).Select(_ =>
        {
            clock.Restart();
            merger.Merge(partial);
            return clock.Elapsed.TotalSeconds;
        }));

        var bytes = partial.Length;
        Console.WriteLine(
            $"Measured for {workload}: a unit gives {bytes / 1e3:F0} kB, which take {merging * 1e3:F2} ms to merge.");
        return seconds => new SimulatedStage((long)(seconds / blockSeconds), blockSeconds, partial, merging);
    }

    /// <summary>
    /// Like the result of a unit on a large cluster, whose counts take more bytes than a short one's.
    /// </summary>
    private static byte[] LongestUnit(Stage stage, byte[] partial, double seconds)
    {
        var sum = stage.StartReducer();
        for (var length = 0.0; length < new SchedulerOptions().LongUnitSeconds; length += seconds)
            sum.Merge(partial);
        return sum.Save();
    }
}
