using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>What must be known before a verdict of the recursive tests is trusted.</summary>
internal static class GsadfWarnings
{
    public static IEnumerable<ResultWarning> AboutStillness(Series data, AdfShape shape, long skipped)
    {
        if (skipped > 0)
        {
            yield return new(
                "windows-skipped",
                $"{skipped:N0} of {shape.Windows:N0} windows have no statistic, because the series is constant or " +
                "fits exactly there, and those beside them can show a false bubble through huge statistics. " +
                "Look for stale or interpolated values.");
        }

        var (longest, last) = LongestUnchanged(data);
        if (longest >= shape.Window / 3)
        {
            yield return new(
                "stale-values",
                $"The series does not move for {longest:N0} periods up to {data.Period(last)}, so Monte Carlo " +
                "critical values reject far too often. After such a stretch, the next move looks explosive. Use " +
                "'test: wild', or a longer window.");
        }
    }

    public static IEnumerable<ResultWarning> AboutShocks(double[] y, int lag, GsadfTest test, bool rejects)
    {
        var residuals = Residuals(y, lag);
        if (residuals is not null && AutocorrelationP(residuals, rejects) is var p and < SerialCorrelation.Size)
        {
            yield return new(
                "residual-autocorrelation",
                $"With lag {lag} the residuals are autocorrelated (p = {p:G2}), so the test can mistake momentum for " +
                "a bubble. Compare a higher lag, or 'lag_criterion: bic'.");
        }

        if (test == GsadfTest.Wild)
            yield break;
        if (residuals is not null && ShockChecks.VolatilityChanges(residuals))
        {
            yield return new(
                "volatility-changes",
                "Volatility changes over the sample, so Monte Carlo critical values can find bubbles that " +
                "are not there. Use 'test: wild'.");
        }
        else if (residuals is not null && ShockChecks.HasHeavyTails(residuals))
        {
            yield return new(
                "heavy-tails",
                "The shocks have heavy tails, so with Monte Carlo critical values a few jumps can look like a " +
                "bubble. Use 'test: wild'.");
        }

        yield return new(
            "assumes-constant-variance",
            "Monte Carlo critical values assume constant volatility, and are too low if it rises. Compare 'test: " +
            "wild'.");
    }

    /// <summary>The draws have no momentum, and lags remove its effect only in long samples.</summary>
    public static IEnumerable<ResultWarning> AboutMomentum(double[] y, RecursiveTests tests)
    {
        const double Strong = 0.25, Beyond = 0.01;
        var momentum = new ChangeModel(y, tests.Shape.Lag).Coefficients.Sum();
        if (tests is { Rejects: true, PValue: > Beyond } && momentum > Strong)
        {
            yield return new(
                "momentum",
                "The p-value is too small, because the changes have momentum: their lags' coefficients add up to " +
                $"{momentum:F2}. Even with those lags, a 5% test then rejects about 10% of random walks of 100 " +
                "periods.");
        }
    }

    public static IEnumerable<ResultWarning> AboutEpisodes(RecursiveTests tests, List<Episode> episodes, Series dates)
    {
        var peak = tests.Peak;
        if (tests.Rejects && !episodes.Exists(episode => episode.Holds(peak)))
        {
            yield return new(
                "peak-outside-episodes",
                $"GSADF comes from a spike at {dates.Period(peak)} that is too short to be an episode.");
        }

        if (episodes.Exists(episode => !episode.IsRise))
        {
            yield return new(
                "falls-are-flagged",
                "At least one episode is a fall, not a boom. The test detects explosive moves down as well as up.");
        }

        if (episodes.Count > 0)
        {
            yield return new(
                "dates-are-pointwise",
                "Each date is tested alone, so short episodes can be chance, and their ends can move with the seed. " +
                "They start later than the rise does. Unless a crash follows, they can last, and count as ongoing, " +
                "for years after it has stopped.");
        }
    }

    /// <summary>Those of the whole sample's ADF regression; null if it has none.</summary>
    public static double[]? Residuals(double[] y, int lag) =>
        y.Length > (2 * lag) + 4 && new Autoregression(y, lag, trendDegree: 0) is { IsDegenerate: false } fit
            ? fit.Residuals
            : null;

    public static (int Length, int Last) LongestUnchanged(Series data)
    {
        var (y, longest) = (data.Values, (Length: 0, Last: 0));
        for (var (t, run) = (1, 0); t < y.Length; t++)
            longest = (run = y[t] == y[t - 1] ? run + 1 : 0) > longest.Length ? (run, t) : longest;
        return longest;
    }

    /// <summary>Momentum too slight for the test of four lags can cause a rejection, so there it is sought too.</summary>
    private static double AutocorrelationP(double[] residuals, bool rejects)
    {
        var t = rejects ? ShockChecks.MomentumT([residuals]) : 0;
        var ofMomentum = t > 0 ? Significance.ChiSquaredPValue(t * t, freedom: 1) / 2 : 1; // One-sided.
        var ofFourLags = SerialCorrelation.PValue(residuals);
        return ofFourLags < SerialCorrelation.Size ? ofFourLags : ofMomentum;
    }
}
