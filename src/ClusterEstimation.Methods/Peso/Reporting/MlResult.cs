using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Peso.Estimation;
using ClusterEstimation.Methods.Peso.Likelihood;

namespace ClusterEstimation.Methods.Peso.Reporting;

/// <summary>A fit by maximum likelihood.</summary>
/// <param name="shared">What every fit has.</param>
/// <param name="likelihood">For its bounds and coordinates.</param>
/// <param name="fit">The estimate.</param>
/// <param name="path">G at the estimate, and then the residuals.</param>
/// <param name="ratios">The likelihood-ratio tests.</param>
internal sealed class MlResult(
    PesoResult shared, PesoLikelihood likelihood, MlFit fit, double[] path, IReadOnlyList<RatioTest> ratios)
{
    /// <summary>Normal shocks exceed this Jarque-Bera statistic about once in a hundred samples.</summary>
    private const double MostJarqueBera = 12;

    private readonly MlEstimate _estimate = fit.Estimate;
    private readonly double[] _residuals = path[likelihood.Rows..(2 * likelihood.Rows)];

    private bool HasErrors => !double.IsNaN(_estimate.Errors[MlEstimate.Beta]);

    public Result Describe(long seed)
    {
        var (premium, peak) = (Premium(), _estimate.Peak);
        var kinds = fit.Intervals.Count == 0 ? "Wald's"
            : Names(Unprofiled()) is { Length: > 0 } others ? $"from the profile likelihood, but Wald's for {others}"
            : "from the profile likelihood";
        var result = new Result
        {
            Findings =
            [
                $"Maximum likelihood on {likelihood.Rows:N0} rows. " +
                $"The {Words.Percent(shared.Settings.Level)} intervals are {kinds}. That of sigma_eps is from the χ² law.",
            ],
            Values = new OrderedDictionary<string, Datum>
            {
                ["n"] = likelihood.Rows,
                ["loglik"] = _estimate.LogLikelihood,
                ["converged"] = peak.Converged,
                ["starts_at_peak"] = fit.Peaks.Count(other => other.LogLikelihood > peak.LogLikelihood - 0.05),
            },
            Tables = [Estimates(), premium],
            Figures =
            [
                new LineFigure
                {
                    Name = "premium", Table = premium.Name, X = new("period", "Period"), YLabel = "Peso premium", Lines = [new("premium", "Premium")],
                    Caption = "The part of y that is due to the feared shift. " +
                        "Its changes are much better determined than its level, which trades off against m.",
                },
                new LineFigure
                {
                    Name = "fitted", Table = premium.Name, X = new("period", "Period"), YLabel = "y", Lines = [new("y", "Observed"), new("fitted", "Fitted")],
                    Caption = "The price, and what the model makes of it.",
                },
            ],
            Warnings = [.. OfSearch(), .. OfModel()],
        };
        result = RatioResult.AddTo(result, ratios, shared.Settings.Level);
        return ShiftProbabilities.AddTo(result, likelihood.ProcessAt(peak.Point), shared.Series.X, "the end of the sample", seed);
    }

    private Table Estimates()
    {
        var table = PesoResult.CreateEstimates();
        foreach (var i in Parameters())
            shared.AddEstimate(table, MlEstimate.Names[i], _estimate.Values[i], _estimate.Errors[i], Recommended(i));
        return table;
    }

    /// <summary>With all the φ together.</summary>
    private IEnumerable<int> Parameters() => Enumerable.Range(0, MlEstimate.Names.Length)
        .Where(i => MlEstimate.Exists(i, shared.Settings.Lags))
        .OrderBy(i => i >= MlEstimate.Phi3 ? MlEstimate.Phi2 : i);

    private bool IsKnown(int parameter) =>
        parameter == MlEstimate.C ? shared.Settings.C is not null
        : parameter == MlEstimate.Delta && shared.Settings.Delta is not null;

    /// <summary>The estimated parameters that have only Wald's interval.</summary>
    private IEnumerable<int> Unprofiled() =>
        Parameters().Where(i => i != MlEstimate.SigmaEps && !IsKnown(i) && !fit.Intervals.ContainsKey(i));

    private Interval? Recommended(int parameter)
    {
        if (parameter != MlEstimate.SigmaEps)
            return fit.Intervals.TryGetValue(parameter, out var ends) ? new(ends.Lower.Value, ends.Upper.Value) : null;
        var fittedToY = Enumerable.Range(0, MlEstimate.C + 1).Count(i => !IsKnown(i));
        return NoiseInterval.Of(_residuals, fittedToY, shared.Settings.Level);
    }

    private Table Premium()
    {
        var (table, process, y) = (new Table("premium", "period", "y", "fitted", "premium"), likelihood.ProcessAt(_estimate.Peak.Point), shared.Series.Y);
        var perShift = _estimate.Values[MlEstimate.Beta] * process.Delta / process.Discounted(_estimate.Values[MlEstimate.Alpha]).A;
        for (var t = 0; t < likelihood.Rows; t++)
            table.Add(shared.Settings.Data.Y.Period(process.Lags + t), y[process.Lags + t], y[process.Lags + t] - _residuals[t], perShift * path[t]);
        return table;
    }

    private IEnumerable<ResultWarning> OfSearch()
    {
        var point = _estimate.Peak.Point;
        var excludesZero = fit.Intervals.TryGetValue(MlEstimate.Delta, out var delta) ? delta.Lower is { IsOpen: false, Value: > 0 } : (bool?)null;
        var byRatio = ratios.FirstOrDefault(test => test.IsOfNoShift && test.P >= 0) is { } ratio
            ? Significance.Rejects(ratio.P, shared.Settings.Level)
            : (bool?)null;
        bool?[] findsShift = [shared.SuggestsShift, excludesZero, byRatio];
        if (findsShift.Contains(false) || (!findsShift.Contains(true) && shared.Settings.Delta is null))
        {
            yield return new(
                "delta-may-be-zero",
                "δ may be 0 (no shift is feared), so do not trust the standard errors or intervals of α, c and δ. A " +
                "test or δ's interval allows 0, and then c is not identified and α rests on φ₂ alone.");
        }

        if (!_estimate.Peak.Converged
            || fit.Intervals.Values.Any(ends => Math.Max(ends.Lower.Best.LogLikelihood, ends.Upper.Best.LogLikelihood) > _estimate.Peak.LogLikelihood + 0.05))
            yield return new(
                "no-convergence",
                "The search stopped short of the maximum, so the estimates cannot be trusted. x may be too near a " +
                "unit root; if not, raise starts.");
        if (fit.Peaks.FirstOrDefault(other => other.Converged && _estimate.Peak.LogLikelihood - other.LogLikelihood is > 0.05 and < 2) is { } second)
            yield return new(
                "several-peaks",
                "The likelihood has a second peak that the intervals may leave out, at α = " +
                $"{likelihood.Parameter(PesoLikelihood.Alpha, second.Point[PesoLikelihood.Alpha]):G4}. It is nearly " +
                "as high as the first.");
        if (Names(likelihood.OnBounds(point).Select(i => MlEstimate.OfCoordinate[i])) is { Length: > 0 } held)
        {
            var harm = HasErrors ? " The other standard errors take that as known, and are too small." : "";
            yield return new(
                "on-bound",
                $"These estimates are on a bound of the search, and so have no standard error: {held}.{harm}");
        }

        if (!HasErrors)
            yield return new("no-errors", "There are no standard errors: the search gave up, or the Hessian is not negative definite.");
        if (Names(fit.Intervals.Where(one => one.Value.Lower.IsOpen || one.Value.Upper.IsOpen).Select(one => one.Key)) is { Length: > 0 } open)
            yield return new("interval-cut-off", $"An end of the interval is only a bound of the search, which the data do not reject: {open}.");
        if (Names(fit.Intervals.Where(one => double.IsNaN(one.Value.Lower.Value + one.Value.Upper.Value)).Select(one => one.Key)) is { Length: > 0 } lost)
            yield return new("interval-not-found", $"An end of the interval was not found, and is null: {lost}.");
    }

    private IEnumerable<ResultWarning> OfModel()
    {
        var (y, noise) = (shared.Series.Y, _estimate.Values[MlEstimate.SigmaEps]);
        if (noise < 1e-4 * (y.Max() - y.Min()))
            yield return new(
                "no-noise",
                "The model fits y almost exactly, so the standard errors and intervals mean nothing. Without noise " +
                "the likelihood has no maximum.");
        else if (SerialCorrelation.PValue(_residuals) is var p and < SerialCorrelation.Size)
            yield return new(
                "noise-is-autocorrelated",
                $"The residuals of y are autocorrelated (p = {p:G2}), so the intervals are too narrow. The " +
                "likelihood assumes independent noise.");
        if (ResidualChecks.EvenVarianceP(_residuals, shared.Series.X) < ResidualChecks.Size)
        {
            yield return new(
                "noise-is-uneven",
                "The variance of y's residuals changes over time or with x, so the intervals and tests may not hold. " +
                "The likelihood assumes a constant variance.");
        }

        var shocks = shared.Series.Shocks();
        if (ResidualChecks.JarqueBera(shocks) > MostJarqueBera
            || ResidualChecks.EvenVarianceP(shocks, shared.Series.X[..^1]) < ResidualChecks.Size)
        {
            yield return new(
                "shocks-not-normal",
                "The shocks to x do not look normal with a constant variance, so the estimates may be biased and " +
                "their intervals may not hold. The chance of a shift is computed as if they were.");
        }

        if (Names(Unprofiled()) is { Length: > 0 } unprofiled)
        {
            var kind = HasErrors
                ? "only Wald intervals, and may be too short,"
                : "null, with neither a profile nor a standard error,";
            yield return new("not-profiled", $"The intervals are {kind} for {unprofiled}.");
        }

        yield return new(
            "wald-too-short",
            "The standard errors and Wald intervals overstate precision, so prefer the profile intervals. In the " +
            "paper's design, 95% Wald intervals cover β and ν only about 80% of the time, even with 2,000 rows.");
        if (shared.Settings.Delta is null)
            yield return new("delta-is-weak", "δ is only weakly determined, since the premium depends on δ/(1 − α); and so are ν and m.");
        yield return new("sample-is-selected", "The likelihood ignores that the sample was chosen for having no shift, so it is not strictly consistent.");
    }

    private static string Names(IEnumerable<int> parameters) => string.Join(", ", parameters.Select(i => MlEstimate.Names[i]));
}
