using System.Diagnostics;
using ClusterEstimation.Harness;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Benchmarks.Calibration;

/// <summary>Prints the rows of <c>docs/calibration.md</c>, and holds each to the rule on that page.</summary>
/// <remarks>
/// <c>ONLY</c> keeps the scenarios whose "method, design" contains it. <c>SAMPLES</c> and <c>THREADS</c> are for trials.
/// </remarks>
internal static class CalibrationCheck
{
    private const double Slack = 0.04;
    private const double MostFalseAlarms = 0.10;

    private static IEnumerable<Scenario> Scenarios =>
    [
        .. BubbleScenarios.All, .. GrowthScenarios.All, .. LearningScenarios.All, .. PesoScenarios.All,
        .. SmeScenarios.All, .. StorageScenarios.All,
    ];

    public static Task<bool> RunAsync()
    {
        var only = Environment.GetEnvironmentVariable("ONLY") ?? "";
        var chosen = Scenarios.Where(one => $"{one.Method}, {one.Design}".Contains(only, StringComparison.Ordinal));
        Console.WriteLine("| Method | Design | Samples | Claim | Right | Wrong, unwarned | Warned | Rule |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        var verdicts = chosen.Select(Holds).ToList();
        return Task.FromResult(verdicts.Count > 0 && !verdicts.Contains(false));
    }

    private static bool Holds(Scenario scenario)
    {
        var (clock, count) = (Stopwatch.StartNew(), Measure.Setting("SAMPLES") ?? scenario.Count);
        var outcomes = ParallelEnumerable.Range(1, count)
            .WithDegreeOfParallelism(Measure.Setting("THREADS") ?? Environment.ProcessorCount)
            .Select(sample => Try(scenario, sample)).OfType<Outcome>().ToList();
        var warned = Share(outcomes.Select(outcome => outcome.IsWarned));
        var claims = scenario.Claims.Select((claim, i) => new
        {
            claim.Name,
            Right = Share(outcomes.Select(outcome => !outcome.AreFalse[i]).OfType<bool>()),
            Unwarned = Share(outcomes.Select(outcome => outcome.AreFalse[i] == true && !outcome.IsWarned)),
            Most = claim.Size + Slack + 1e-9,
        }).ToList();

        var isMet = claims.TrueForAll(claim => claim.Unwarned <= claim.Most)
            && (!scenario.IsReliable || (warned <= MostFalseAlarms && outcomes.Count >= (1 - MostFalseAlarms) * count));
        string[] cells =
        [
            $"`{scenario.Method}`", scenario.Design, $"{outcomes.Count}",
            string.Join(", ", claims.Select(claim => claim.Name)),
            string.Join(", ", claims.Select(claim => Percent(claim.Right))),
            string.Join(", ", claims.Select(claim => Percent(claim.Unwarned))),
            Percent(warned) + (scenario.IsReliable ? " (false)" : ""),
            isMet ? "Met" : $"**Not met**{(scenario.Shortfall is { } why ? $": {why}" : "")}",
        ];
        Console.WriteLine($"| {string.Join(" | ", cells)} |");
        var codes = outcomes.SelectMany(outcome => outcome.Codes).CountBy(code => code).OrderByDescending(one => one.Value);
        Console.Error.WriteLine($"    {clock.Elapsed.TotalSeconds:F0} s; {string.Join(", ", codes)}");
        return isMet || scenario.Shortfall is not null;
    }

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
