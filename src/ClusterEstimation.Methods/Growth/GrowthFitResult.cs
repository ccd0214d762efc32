using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Growth.Estimation;

namespace ClusterEstimation.Methods.Growth;

/// <summary>A fit as tables, a figure, and what not to trust.</summary>
internal static class GrowthFitResult
{
    private const int EnoughRows = 100;

    public static Result Describe(
        GrowthFitSettings settings, GrowthRegression regression, GrowthEstimate fit, BootstrapInterval[]? intervals)
    {
        var observed = regression.Observed;
        var estimates = EstimatesTable.Create(BootstrapInterval.Columns);
        foreach (var (i, name) in GrowthRegression.Names(settings.Model).Index())
        {
            var interval = intervals?[i] ?? BootstrapInterval.None;
            estimates.AddEstimate(name, fit.Values[i].OrMissing(), [fit.Errors[i], .. interval.Cells]);
        }

        var fitted = new Table("fitted", "period", "observed", "fitted");
        for (var row = 0; row < observed.Length; row++)
            fitted.Add(settings.Data.Consumption.Period(row), observed[row], fit.Fitted[row]);

        var values = new OrderedDictionary<string, Datum> { ["n"] = observed.Length, ["ssr"] = fit.SumOfSquares };
        var (zeros, bound) = (settings.Data.Capital.Values.SkipLast(1).Count(capital => capital == 0), "");
        if (fit.Constrained is { } rows)
            (values["constrained"], bound) = (rows, $" The fit has capital at its bound on {rows:N0} rows, and in the data it is zero on {zeros:N0}.");
        var ratio = settings.Model == GrowthModel.OneSector ? "(C′/C)^−ρ h′" : "C/C′";
        return new Result
        {
            Findings =
            [
                $"Least squares on {observed.Length:N0} values of {ratio} leaves a sum of squares of " +
                $"{fit.SumOfSquares:G7}.{bound} The table has sandwich standard errors.",
                .. intervals is null ? [] : new[] { IntervalsInWords(settings) },
            ],
            Values = values,
            Tables = [estimates, fitted],
            Figures =
            [
                new LineFigure
                {
                    Name = "fitted", Caption = "The Euler equation's two sides. A prime marks the next period.", Table = fitted.Name, YLabel = ratio,
                    X = new("period", settings.Data.Consumption.Periods.IsEmpty ? "t" : "Period"),
                    Lines = [new("observed", "Observed"), new("fitted", "Fitted")],
                },
            ],
            Warnings = [.. InferenceWarnings(settings, regression, fit, intervals), .. Warnings(settings, fit, zeros)],
        };
    }

    private static string IntervalsInWords(GrowthFitSettings settings) =>
        $"The intervals are {Words.Percent(settings.Level)} bootstrap intervals, and are not cut off at " +
        "the model's limits, such as β < 1.";

    private static IEnumerable<ResultWarning> InferenceWarnings(
        GrowthFitSettings settings, GrowthRegression regression, GrowthEstimate fit, BootstrapInterval[]? intervals)
    {
        if (!fit.HasErrors)
            yield break;
        if (fit.IsExact)
        {
            yield return new(
                "exact-fit",
                "The Euler equation fits exactly, so the standard errors measure only rounding and there are no " +
                "intervals. That happens with one sector and ρ = 1.");
            yield break;
        }

        if (regression.EffectiveRows is var rows and < EnoughRows)
        {
            var why = settings.Model == GrowthModel.OneSector
                ? $"Given the persistence of capital, the sample is worth about {Math.Max(rows, 0):0} rows"
                : $"Capital is zero, or else positive, on only {rows} rows";
            var advice = intervals is null ? "Set draws to get bootstrap intervals." : "Report the bootstrap " +
                "intervals.";
            yield return new(
                "few-rows",
                $"{why}, and below {EnoughRows} an interval of ± 2 standard errors can be too narrow. {advice}");
        }

        if (intervals is null)
            yield break;
        var names = GrowthRegression.Names(settings.Model);
        if (names.Where((_, i) => intervals[i].IsUnbounded).ToArray() is [_, ..] unbounded)
        {
            yield return new(
                "unbounded-intervals",
                $"The data say so little of {Words.And(unbounded)} that an interval has no end on one " +
                "side or both. Such an end is left empty.");
        }

        foreach (var warning in BootstrapInterval.FragileWarning(names, intervals))
            yield return warning;
    }

    private static IEnumerable<ResultWarning> Warnings(GrowthFitSettings settings, GrowthEstimate fit, int zeros)
    {
        var (isOne, nu, alpha, beta) = (settings.Model == GrowthModel.OneSector, fit.Values[0], fit.Values[1], fit.Values[2]);
        if (!fit.HasErrors)
        {
            var why = isOne ? "Capital varies too little about its trend" : "Too few rows lie on one side of the threshold, or they vary too little,";
            yield return new(
                "not-identified",
                $"{why} to tell the parameters apart, so no estimate can be trusted. There are no standard errors.");
        }

        if (nu < 1 || beta is <= 0 or >= 1 || (isOne && alpha is <= 0 or >= 1))
        {
            yield return new(
                "outside-the-model",
                $"The estimates are outside the model, which needs ν ≥ 1, and {(isOne ? "α and β" : "β")} between 0 " +
                "and 1.");
        }

        if (Math.Abs((fit.Constrained ?? zeros) - zeros) > 0.2 * fit.Fitted.Length)
        {
            yield return new(
                "threshold-misses-zeros",
                "The fitted threshold is doubtful: it should bind just where capital is zero, but the two counts of " +
                "rows are far apart.");
        }

        if (!isOne)
            yield return new("local-minimum",
                $"The criterion has kinks, and this is the lowest minimum from {settings.Starts:N0} starts: it may not be the global one.");
        yield return new(
            "units-matter",
            $"In other units, or on later rows alone, {(isOne ? "β" : "every estimate")} changes. The model sets " +
            "effective labour to 1 one row before the first.");
    }
}
