using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>What must be known before a confidence set is trusted.</summary>
internal static class ConfidenceSetWarnings
{
    private const double MaxFirstValueInDeviations = 5;

    public static IEnumerable<ResultWarning> For(ConfidenceSet set) => AboutTheTest(set.Settings)
        .Concat(AboutTheData(set.Observed, set.Settings.Start))
        .Concat(AboutTheSet(set))
        .Append(new(
            "assumes-iid-shocks",
            $"The set is valid only with {(set.Settings.Start == BubbleStart.Zero ? "y_0 = 0, " : "")}no intercept " +
            "or trend, and independent Gaussian shocks of constant variance. A drift can pass for a bubble, and a " +
            "10% test rejects about 24% of random walks whose shocks triple in size half-way."));

    private static IEnumerable<ResultWarning> AboutTheTest(BubbleConfidenceSetSettings settings)
    {
        if (settings.IsBootstrap)
        {
            yield return new(
                "bootstrap-invalid",
                $"The {ChoiceType.Word(settings.Test)} bootstrap is not valid for a random root (λ > 0), so do not " +
                "trust this set. From λ = 1 on, a two-sided 95% set covers the truth about a fifth of the time or " +
                "less. It sees only the mean root, so its bounds say nothing about λ. Use test: parametric for " +
                "inference.");
        }

        if (settings.Test == BubbleTest.Asymptotic)
        {
            yield return new(
                "asymptotic-approximation",
                "The asymptotic test is approximate: at T = 300 and λ ≥ 1 a 95% set covers as little as 88%. test: parametric is exact.");
        }

        if (settings.SecondStatistic)
        {
            yield return new(
                "second-statistic-fragile",
                "The second statistic can mistake heavy tails or changing volatility for a random root (λ > 0). With " +
                "a fixed root, a 10% test rejects about 23% of series with t(5) shocks, and 92% of those whose " +
                "shocks triple in size half-way.");
        }

        if (settings.RandomCells is not null)
        {
            yield return new(
                "random-cells",
                "Randomly drawn cells miss the set's edge, so its bounds are too narrow and have no Monte Carlo " +
                "standard errors.");
        }

        if (settings.Level < 0.5)
        {
            yield return new(
                "low-level",
                $"level is the confidence level, not the significance level: a set at level {settings.Level} usually " +
                "misses the truth.");
        }

        var rank = TailCounts.RejectionRank(settings.Draws, settings.LevelOfEach, settings.Tail);
        if (!decimal.IsInteger(rank))
        {
            var level = 1 - ((1 - settings.Level) * (double)(Math.Floor(rank) / rank));
            yield return new(
                "conservative-level",
                $"With {settings.Draws:N0} draws the level is in effect {level:G6}, not {settings.Level}. " +
                    "Numbers such as 999 and 9999 make the usual levels exact.");
        }
    }

    private static IEnumerable<ResultWarning> AboutTheData(ObservedSeries observed, BubbleStart start)
    {
        if (observed.IsBeyondPrecision)
        {
            yield return new(
                "beyond-precision",
                "Do not trust p-values at or near λ = 0: the residuals are no larger than the rounding of the " +
                "largest values. Either the series has no noise, or it has grown too far for its shocks to be stored.");
        }

        if (!observed.IsBeyondPrecision && SerialCorrelation.PValue(observed.WeightedResiduals()) is var p and < SerialCorrelation.Size)
            yield return new("residual-autocorrelation", $"The residuals are autocorrelated (p = {p:G2}), so one lag is too few and the level is not exact.");

        if (!observed.IsBeyondPrecision && observed.Fit.NeedsIntercept)
        {
            yield return new(
                "series-drifts",
                "The series has a drift or a nonzero mean, which this model mistakes for a higher root or a bubble. " +
                "Use bubbles.ar-root, or bubbles.gsadf with 'drift: estimated'.");
        }

        if (!observed.IsBeyondPrecision && ShockChecks.VolatilityChanges(observed.Fit.Residuals))
        {
            yield return new(
                "volatility-changes",
                "Volatility changes in a way that a random root does not explain, so the set misses the truth too " +
                "often. For a fixed root, use 'test: wild' with 'lambda: 0', or bubbles.ar-root.");
        }

        if (start == BubbleStart.Zero
            && Math.Abs(observed.Scaled[0]) > MaxFirstValueInDeviations * observed.ResidualDeviation)
        {
            yield return new(
                "large-first-value",
                $"The first value is more than {MaxFirstValueInDeviations} residual standard deviations from zero, where the model starts, " +
                "so the level of the set is not exact. Price levels do this: try differences (transform: diff), " +
                "or 'start: first-value'.");
        }
    }

    private static IEnumerable<ResultWarning> AboutTheSet(ConfidenceSet set)
    {
        if (set.Members.Count == 0)
        {
            yield return new(
                "empty-set",
                $"No cell of this grid fits at this level (the largest p-value is {set.LeastRejected.P:G3}), so there are no bounds or forecasts. " +
                "That is no evidence of a bubble. Try a wider or finer grid.");
        }

        if (set.MissesFixedRoot)
            yield return new("fixed-root-missed", MissedFixedRoot(set));

        if (set.TouchesEdge)
        {
            yield return new(
                "set-touches-edge",
                "The set reaches the edge of the grid, so bounds marked as cut off come from the grid, not the data. " +
                "The others could move on a wider grid. The root alone seldom bounds both φ and λ, so widening may " +
                "not cure this without second_statistic.");
        }

        if (set.Grid.AssumesFixedRoot)
            yield return new("assumes-fixed-root", "Only λ = 0 was tested, so the bounds hold only if the root is not random.");

        yield return new(
            "not-an-estimate",
            $"The least-rejected cell (φ = {set.LeastRejected.Cell.Phi:G6}, λ = {set.LeastRejected.Cell.Lambda:G6}) is not an estimate: " +
            "many cells fit about as well, so the grid and the seed decide which cell it is.");
    }

    private static string MissedFixedRoot(ConfidenceSet set)
    {
        var (phi, points) = (set.FixedRootPhi, set.Settings.Phi.Points);
        if (double.IsNegativeInfinity(phi))
            return "The least-squares root is not positive, and every root in this model is. The model does not suit this series.";

        var advice = set.Settings.Lambda.Points[0] > 0 ? "the grid has no λ = 0"
            : phi < points[0] ? "the series is less persistent than any fixed root on the grid: lower phi.from well below that"
            : phi > points[^1] ? "the grid stops short of it: raise phi.to beyond that"
            : "it falls between grid points, as it usually does for explosive data: try 'refine: 30', or a much finer phi around it";
        return $"The set and its bounds leave out a fixed root (λ = 0) with φ near {phi:G6}. That root would fit, " +
            $"but {advice}.";
    }
}
