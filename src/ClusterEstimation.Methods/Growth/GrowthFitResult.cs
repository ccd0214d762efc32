using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Growth.Estimation;

namespace ClusterEstimation.Methods.Growth;

/// <summary>A fit as tables, a figure, and what not to trust.</summary>
internal static class GrowthFitResult
{
    public static Result Describe(GrowthFitSettings settings, double[] observed, GrowthEstimate fit)
    {
        var estimates = EstimatesTable.Create();
        foreach (var (i, name) in GrowthRegression.Names(settings.Model).Index())
            estimates.AddEstimate(name, fit.Values[i].OrMissing(), fit.Errors[i]);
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
                [$"Least squares on {observed.Length:N0} values of {ratio} leaves a sum of squares of {fit.SumOfSquares:G7}.{bound} se is the sandwich error."],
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
            Warnings = [.. Warnings(settings, fit, zeros)],
        };
    }

    private static IEnumerable<ResultWarning> Warnings(GrowthFitSettings settings, GrowthEstimate fit, int zeros)
    {
        var (isOne, nu, alpha, beta) = (settings.Model == GrowthModel.OneSector, fit.Values[0], fit.Values[1], fit.Values[2]);
        if (!fit.Errors.All(double.IsFinite))
        {
            var why = isOne ? "Capital varies too little about its trend" : "Too few rows lie on one side of the threshold, or they vary too little,";
            yield return new("not-identified", $"{why} to tell the parameters apart. There are no standard errors, and no estimate can be trusted.");
        }

        if (nu < 1 || beta is <= 0 or >= 1 || (isOne && alpha is <= 0 or >= 1))
            yield return new("outside-the-model", $"The model needs ν ≥ 1, and {(isOne ? "α and β" : "β")} between 0 and 1. These estimates are not.");
        if (Math.Abs((fit.Constrained ?? zeros) - zeros) > 0.2 * fit.Fitted.Length)
            yield return new("threshold-misses-zeros", "In the model, capital is zero just where the threshold binds, but the two counts are far apart.");
        if (!isOne)
            yield return new("local-minimum",
                $"The criterion has kinks, and this is the lowest minimum from {settings.Starts:N0} starts: it may not be the global one.");
        yield return new(
            "units-matter",
            "The model sets effective labour to 1 one row before the first. In other units, or on later rows alone, "
                + $"{(isOne ? "β" : "every estimate")} changes.");
    }
}
