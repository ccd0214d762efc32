using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>A design's tally as a result: the summary, the failures, and what not to trust.</summary>
internal sealed class StudyResult(
    StudySettings settings, Experiment experiment, StudyLayout layout, Tally tally, SizeAdjustment? adjustment = null)
{
    private const int FewReplications = 100;

    private readonly List<(Quantity Quantity, Measure Measure)> _measures =
    [
        .. from quantity in tally.Quantities
           let isAdjusted = adjustment is not null && experiment.Null!.Tests.Contains(quantity.Quantity.Parameter)
           from measure in new Performance(quantity, tally.Overlap).Measures(settings.Quantiles.Points)
               .Concat(isAdjusted ? [adjustment!.PowerOf(quantity)] : [])
           select (quantity.Quantity, measure),
    ];

    private readonly double _rankError = tally.Quantities.SelectMany(quantity => quantity.Distributions).Select(d => d.RankError).DefaultIfEmpty().Max();

    /// <summary>About: an estimate has up to eleven statistics besides its quantiles, and a test has three.</summary>
    public static TableSize SizeOfSummary(Design design)
    {
        var quantiles = design.StudySettings.Quantiles.Points.Length;
        var rows = design.Layout.Quantities.Sum(
            quantity => quantity.Outputs.HasFlag(Outputs.Estimate) ? 11 + quantiles : 3);
        return new TableSize(rows, SummaryTable.Columns.Length, "quantiles");
    }

    public Result Describe()
    {
        bool? reached = settings.Stop is { } stop ? Stopping.IsMet(stop, tally) : null;
        var values = new OrderedDictionary<string, Datum> { ["replications_run"] = tally.Count };
        if (reached is { } flag)
            values["precision_reached"] = flag;
        values["quantile_rank_error"] = _rankError;
        foreach (var parameter in layout.Quantities.Select(quantity => quantity.Parameter).Where(experiment.Truth.ContainsKey))
            values[$"true_{parameter}"] = experiment.Truth[parameter];

        var early = tally.Count < settings.Replications ? ", when the requested Monte Carlo standard error was " +
            "reached" : "";
        var failures = tally.Failures.Count == 0 ? "None failed." : "Some failed or were flagged: see the warnings.";
        var power = settings.Hypothesis is { } h ? $" The rejection rate of {h.Parameter} is that of the hypothesis {h.Parameter} = {h.Value}." : "";
        return new Result
        {
            Findings =
            [
                .. experiment.Findings,
                $"The study ended after {tally.Count:N0} replications{early}. "
                    + $"{failures} Intervals are at the {100 * (decimal)experiment.Level:0.####}% level.{power}",
            ],
            Values = new OrderedDictionary<string, Datum>(values.Concat(experiment.Values)),
            Tables = experiment.Limits.Count == 0 ? [Summary(), Failures()] : [Summary(), Failures(), LimitLaws()],
            Warnings = [.. Warnings(reached), .. experiment.Warnings],
        };
    }

    private static string Name(IEnumerable<(Quantity Quantity, Measure Measure)> measures) => string.Join("; ", measures.GroupBy(m => m.Quantity)
        .Select(group => $"{group.Key.Estimator} {group.Key.Parameter} ({string.Join(", ", group.Select(m => m.Measure.Name))})"));

    private Table Summary()
    {
        var summary = new Table(SummaryTable.Name, SummaryTable.Columns);
        foreach (var (quantity, measure) in _measures)
        {
            summary.Add(
                quantity.Estimator, quantity.Parameter, measure.Name, measure.Value.OrMissing(), measure.Error.OrMissing(), measure.Count, measure.HeavyTails);
        }

        return summary;
    }

    private Table LimitLaws()
    {
        var table = new Table("limit_laws", "estimator", "parameter", "probability", "simulated", "mc_se", "limit");
        foreach (var ((estimator, parameter, _), measure) in _measures.Where(one => experiment.Limits.ContainsKey(one.Quantity.Parameter)))
        {
            foreach (var p in settings.Quantiles.Points.Where(p => Performance.QuantileName(p) == measure.Name))
                table.Add(estimator, parameter, p, measure.Value.OrMissing(), measure.Error.OrMissing(),
                    experiment.Limits[parameter].Quantile(p).OrMissing());
        }

        return table;
    }

    private Table Failures()
    {
        var failures = new Table("failures", "estimator", "cause", "count", "share", "first_replication");
        foreach (var ((estimator, cause), (count, first)) in tally.Failures)
            failures.Add(layout.Estimators[estimator], cause.Text, count, (double)count / tally.Count, first + 1);
        return failures;
    }

    private IEnumerable<ResultWarning> Warnings(bool? reached)
    {
        if (tally.Failures.Count > 0)
        {
            var counts = tally.Failures.Take(10)
                .Select(failure => $"{layout.Estimators[failure.Key.Estimator]}, {failure.Key.Cause.Text}: {failure.Value.Count:N0}");
            var (verb, effect) = tally.Failures.All(failure => failure.Key.Cause.Consequence == Consequence.EstimatesKept)
                ? ("were flagged", "They count in every statistic.")
                : ("failed", "Each statistic uses only the replications that gave its numbers, and those may not be " +
                    "typical.");
            yield return new(
                "failed-replications",
                $"Of {tally.Count:N0} replications some {verb} ({string.Join("; ", counts)}). {effect} " +
                "The table 'failures' names one of each for 'clest replay'.");
        }

        if (_measures.Where(m => m.Measure.HeavyTails).ToList() is { Count: > 0 } heavy)
        {
            yield return new(
                "heavy-tails",
                "A few replications dominate these figures, so neither they nor their Monte Carlo standard errors " +
                $"can be trusted: {Name(heavy)}. Report quantiles and the median absolute error.");
        }

        if (reached == false)
        {
            yield return new(
                "precision-not-reached",
                $"After all {tally.Count:N0} replications the Monte Carlo standard error of the " +
                $"{ChoiceType.Word(settings.Stop!.Statistic)} is not known to be below {settings.Stop.McSe}. Raise " +
                "replications, or judge a statistic that exists and has no heavy tails.");
        }

        if (_measures.Where(m => !double.IsFinite(m.Measure.Value) || !double.IsFinite(m.Measure.Error)).ToList() is { Count: > 0 } missing)
        {
            yield return new(
                "statistics-missing",
                "Too few replications gave finite numbers for the value or the Monte Carlo standard error of: " +
                $"{Name(missing)}.");
        }

        if (tally.Count < FewReplications * (long)tally.Overlap)
        {
            yield return new(
                "few-replications",
                $"With fewer than {FewReplications} independent samples, Monte Carlo standard errors are rough and " +
                "heavy tails can go unnoticed.");
        }

        if (tally.Overlap > 1)
        {
            yield return new(
                "overlapping-samples",
                "The samples overlap, so each Monte Carlo standard error is an upper bound: that of one independent " +
                $"sample for every {tally.Overlap:N0}.");
        }

        if (tally.Count > settings.Keep)
        {
            yield return new(
                "binned-quantiles",
                $"Beyond {settings.Keep:N0} replications, quantiles are approximate, because they come from bins. At " +
                $"most {100 * _rankError:G2}% of the estimates lie between a reported quantile and its exact value. " +
                $"Figures and 'clest export' use the first {settings.Keep:N0}. Raise keep to change that.");
        }
    }
}
