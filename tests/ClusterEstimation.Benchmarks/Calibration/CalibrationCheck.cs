using System.Collections.Concurrent;
using System.Diagnostics;
using ClusterEstimation.Harness;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Benchmarks.Calibration;

/// <summary>Prints the rows of <c>docs/methods/calibration.md</c>, and holds each to the rule on that page.</summary>
/// <remarks>
/// <c>ONLY</c> keeps the scenarios whose "method, design" contains it, or all that are <c>structural</c>.
/// <c>SAMPLES</c> and <c>THREADS</c> are for trials.
/// </remarks>
internal static class CalibrationCheck
{
    private const double Slack = 0.04;
    private const double MostFalseAlarms = 0.10;
    private const int TimesAsMany = 4;

    private static IEnumerable<Scenario> Scenarios =>
    [
        .. BubbleScenarios.All, .. GrowthScenarios.All, .. LearningScenarios.All, .. PesoScenarios.All,
        .. RegressionScenarios.All, .. SmeScenarios.All, .. StructuralScenarios.All, .. StorageScenarios.All,
    ];

    public static Task<bool> RunAsync()
    {
        var only = Environment.GetEnvironmentVariable("ONLY") ?? "";
        var chosen = only == "structural"
            ? StructuralScenarios.All
            : Scenarios.Where(one => $"{one.Method}, {one.Design}".Contains(only, StringComparison.Ordinal));
        Console.WriteLine("| Method | Design | Samples | Claim | Right | Wrong, unwarned | Warned | Rule |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        var verdicts = chosen.Select(Holds).ToList();
        return Task.FromResult(verdicts.Count > 0 && !verdicts.Contains(false));
    }

    private static bool Holds(Scenario scenario)
    {
        var (clock, count) = (Stopwatch.StartNew(), Measure.Setting("SAMPLES") ?? scenario.Count);
        var outcomes = Outcomes(scenario, first: 1, count);

        // Among hundreds of rates, some pass their limit by chance. More samples tell those from real faults.
        if (!IsMet(scenario, outcomes, count) && scenario.Shortfall is null)
        {
            outcomes.AddRange(Outcomes(scenario, first: count + 1, (TimesAsMany - 1) * count));
            count *= TimesAsMany;
        }

        var isMet = IsMet(scenario, outcomes, count);
        string EachClaim(Func<int, double> share) =>
            string.Join(", ", scenario.Claims.Select((_, claim) => Percent(share(claim))));
        string[] cells =
        [
            $"`{scenario.Method}`", scenario.Design, $"{outcomes.Count}",
            string.Join(", ", scenario.Claims.Select(claim => claim.Name)),
            EachClaim(claim => Share(outcomes.Select(outcome => !outcome.AreFalse[claim]).OfType<bool>())),
            EachClaim(claim => Unwarned(outcomes, claim)),
            Percent(Warned(outcomes)) + (scenario.IsReliable ? " (false)" : ""),
            isMet ? "Met" : $"**Not met**{(scenario.Shortfall is { } why ? $": {why}" : "")}",
        ];
        Console.WriteLine($"| {string.Join(" | ", cells)} |");
        var codes = outcomes.SelectMany(one => one.Codes).CountBy(code => code).OrderByDescending(one => one.Value);
        Console.Error.WriteLine($"    {clock.Elapsed.TotalSeconds:F0} s; {string.Join(", ", codes)}");
        return isMet || scenario.Shortfall is not null;
    }

    private static bool IsMet(Scenario scenario, List<Outcome> outcomes, int count)
    {
        var seldomWrong = scenario.Claims.Index()
            .All(claim => Unwarned(outcomes, claim.Index) <= claim.Item.Size + Slack + 1e-9);
        var seldomAlarmed = Warned(outcomes) <= MostFalseAlarms && outcomes.Count >= (1 - MostFalseAlarms) * count;
        return seldomWrong && (seldomAlarmed || !scenario.IsReliable);
    }

    private static double Unwarned(List<Outcome> outcomes, int claim) =>
        Share(outcomes.Select(outcome => outcome.AreFalse[claim] == true && !outcome.IsWarned));

    private static double Warned(List<Outcome> outcomes) => Share(outcomes.Select(outcome => outcome.IsWarned));

    private static List<Outcome> Outcomes(Scenario scenario, int first, int count) =>
    [
        .. Partitioner.Create(Enumerable.Range(first, count).ToArray(), loadBalance: true).AsParallel()
            .WithDegreeOfParallelism(Measure.Setting("THREADS") ?? Environment.ProcessorCount)
            .Select(sample => Try(scenario, sample)).OfType<Outcome>(),
    ];

    /// <summary>Null where the sample was refused or the fit failed, which states nothing false.</summary>
    private static Outcome? Try(Scenario scenario, int sample)
    {
        try
        {
            var fit = scenario.Fit(sample);
            bool?[] areFalse = [.. scenario.Claims.Select(claim => claim.IsFalse(fit))];
            return new(areFalse, fit.Warns(scenario.Warnings), [.. fit.Warnings.Select(one => one.Code).Distinct()]);
        }
        catch (Exception error) when (error is JobFailedException or InputException)
        {
            Console.Error.WriteLine($"    Sample {sample}: {error.Message}");
            return null;
        }
    }

    /// <summary>NaN if there are none.</summary>
    private static double Share(IEnumerable<bool> flags) =>
        flags.Select(flag => flag ? 1.0 : 0).DefaultIfEmpty(double.NaN).Average();

    private static string Percent(double share) => double.IsNaN(share) ? "–" : $"{100 * share:F1}";

    private sealed record Outcome(bool?[] AreFalse, bool IsWarned, string[] Codes);
}
