using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Bubbles.GridT;

/// <summary>A grid-t interval as values, tables and a figure.</summary>
internal static class GridTResult
{
    /// <summary>The F-ratio of a trend that 2% of random walks without drift exceed.</summary>
    private const double CriticalTrend = 12.5;

    /// <param name="settings">The job.</param>
    /// <param name="fit">Least squares.</param>
    /// <param name="resampled">Hansen's bootstrap, which always gives the median-unbiased root.</param>
    /// <param name="wild">The wild bootstrap, which then gives the interval; or null.</param>
    /// <param name="isVolatile">Whether the residuals' volatility changes.</param>
    public static Result Describe(
        BubbleArRootSettings settings, Autoregression fit, GridTCurve resampled, GridTCurve? wild, bool isVolatile)
    {
        var curve = wild ?? resampled;
        var values = new OrderedDictionary<string, Datum> { ["n"] = settings.Data.Values.Length, ["rho_hat"] = fit.Root, ["se"] = fit.Error };
        var interval = new Table("interval", "quantity", "value", "mc_se");
        (string, Crossing)[] crossings =
            [("lower", curve.Lower), ("median_unbiased", resampled.Median), ("upper", curve.Upper)];
        foreach (var (name, crossing) in crossings)
            interval.Add(name, values[name] = crossing.Root.OrMissing(), crossing.Error.OrMissing());
        values["lower_mc_se"] = curve.Lower.Error.OrMissing();
        values["upper_mc_se"] = curve.Upper.Error.OrMissing();
        if (wild is { Median: var median })
        {
            values["median_unbiased_wild"] = median.Root.OrMissing();
            interval.Add("median_unbiased_wild", median.Root.OrMissing(), median.Error.OrMissing());
        }

        values["bootstrap"] = wild is null ? "resampled" : "wild";
        var grid = new Table("grid", "root", "t", "quantile_lower", "median", "quantile_upper", "p_upper", "p_lower", "in_set");
        foreach (var point in curve.Points)
            grid.Add([point.Root, point.T, .. point.Quantiles.Select(quantile => quantile.OrMissing()), point.PUpper, point.PLower, point.IsIn]);

        var (level, tail) = (Words.Percent(settings.Level), Significance.Size(settings.Level) / 2);
        var terms = settings.Terms switch { Deterministic.None => "no intercept", Deterministic.Intercept => "an intercept", _ => "an intercept and a trend" };
        string Show(Crossing crossing) => double.IsNaN(crossing.Root) ? "beyond the grid" : Words.Root(crossing.Root, fit.Error);
        return new Result
        {
            Findings =
            [
                $"{Words.Span(settings.Data)}: with {terms} and order {settings.Order}, the least-squares root is {Words.Root(fit.Root, fit.Error)}, " +
                $"with a standard error of {fit.Error:G3}.",
                $"The {level} {(wild is null ? "" : "wild ")}grid-t interval for the root of " +
                $"{NullWords.Subject(settings.Data)} runs from {Show(curve.Lower)} to {Show(curve.Upper)}, and the " +
                $"median-unbiased root is {Show(resampled.Median)}" +
                (wild is null ? "." : $", or {Show(wild.Median)} by the wild bootstrap."),
            ],
            Values = values,
            Tables = [interval, grid],
            Figures =
            [
                new LineFigure
                {
                    Name = "grid_t", Table = grid.Name, X = new("root", "Root"), YLabel = "t-ratio", Shaded = new("in_set", $"{level} set"),
                    Caption = "The t-ratio of each root, and the quantiles of its bootstrap. The set is where the first lies between the outer two.",
                    Lines =
                    [
                        new("t", "t-ratio"), new("quantile_upper", Words.Percent(1 - tail)), new("median", "Median"),
                            new("quantile_lower", Words.Percent(tail)),
                    ],
                },
            ],
            Warnings =
                [.. Warnings(settings, fit, curve, resampled.Median), .. AboutShocks(wild is not null, isVolatile)],
        };
    }

    /// <summary>Whether a trend belongs in the regression. The mean change can be too small to tell.</summary>
    private static bool Trends(double[] y, int lag, Autoregression fit)
    {
        var withTrend = new Autoregression(y, lag, trendDegree: 1).ResidualSquares;
        return (fit.ResidualSquares - withTrend) * (fit.Residuals.Length - lag - 3) > CriticalTrend * withTrend;
    }

    private static IEnumerable<ResultWarning> AboutShocks(bool isWild, bool isVolatile)
    {
        if (isVolatile)
        {
            yield return new(
                "volatility-changes",
                "Volatility changes over the sample, " + (isWild
                    ? "which the wild interval allows for, but the standard error and 'median_unbiased' do not."
                    : "so this interval misses the true root too often. Use 'bootstrap: wild'."));
        }

        yield return new(
            "assumes-iid-shocks",
            isWild
                ? "The interval assumes a fixed root and uncorrelated shocks."
                : "The interval assumes a fixed root and independent shocks of constant variance.");
    }

    private static IEnumerable<ResultWarning> Warnings(
        BubbleArRootSettings settings, Autoregression fit, GridTCurve curve, Crossing median)
    {
        Crossing[] crossings = [curve.Lower, median, curve.Upper];
        var (y, reachesOne) = (Scaling.ToUnit(settings.Data.Values), !(curve.Upper.Root < 1));
        if (settings.Terms == Deterministic.Intercept
            && ((reachesOne && new ChangeModel(y, lag: 0).Drifts) || Trends(y, settings.Lag, fit)))
        {
            yield return new(
                "series-drifts",
                "The series drifts or has a trend, so the estimated root is too high. Without 'terms: trend', about " +
                "40% of random walks with a drift get an interval that lies above 1.");
        }

        if (settings.Terms != Deterministic.None && reachesOne)
        {
            yield return new(
                "roots-above-one",
                "If the series is explosive and starts far from zero, the interval and the median-unbiased root are " +
                "too high, and coverage is about 50%. For roots of 1 or more, Hansen's bootstrap starts from zero " +
                "with no drift. Compare 'terms: none', which starts from the data.");
        }

        if (crossings.Any(crossing => double.IsNaN(crossing.Root)))
            yield return new("set-touches-edge", "The grid does not reach an end of the interval, or the median-unbiased root, which is therefore null.");
        if (curve.HasGaps)
        {
            yield return new(
                "set-has-gaps",
                "The confidence set has gaps: some roots inside the interval are rejected. The interval spans the " +
                "whole set; the table 'grid' has its parts.");
        }

        if (crossings.Any(crossing => double.IsFinite(crossing.Root) && !(crossing.Error <= fit.Error / 6)))
        {
            yield return new(
                "fragile-end",
                "An end of the interval, or the median-unbiased root, can move far with the seed, because the " +
                "p-value is nearly flat there. Raise draws.");
        }

        if (curve.Points.Count(point => point.IsIn) < 5)
            yield return new("coarse-grid", "Fewer than five roots of the grid are in the set, so its ends are rough.");
        if (curve.Points.Any(point => point.Overflowed))
        {
            yield return new(
                "draws-overflowed",
                "At some roots, simulated series overflowed, so the interval may be too wide. Those draws count " +
                "against rejection.");
        }

        if (SerialCorrelation.PValue(fit.Residuals) is var p and < SerialCorrelation.Size)
        {
            yield return new(
                "residual-autocorrelation",
                $"With order {settings.Order} the residuals are autocorrelated (p = {p:G2}), so the interval may be " +
                "wrong. Compare a higher order.");
        }
    }
}
