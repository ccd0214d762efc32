using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>The lag of the recursive tests: as given, or chosen once from the whole sample's ADF regression.</summary>
internal sealed class LagChoice(GsadfOptions options, LagCriterion criterion, int? maxLags)
{
    public const string AboutCriterion = "Chooses the number of lags from the whole sample, in place of the key lags.";

    public const string AboutMost =
        "The most lags that lag_criterion may choose; by default 8, or fewer if the windows are short.";

    private const int UsualMost = 8;

    private bool IsGiven => criterion == LagCriterion.None;

    /// <exception cref="SettingException">The options contradict each other, or do not suit this length.</exception>
    public void Validate(int length)
    {
        if (IsGiven && maxLags is not null)
            throw new SettingException("max_lags", "needs lag_criterion: aic or bic. For a fixed number, set lags.");
        if (!IsGiven && options.Lags != 0)
            throw new SettingException("lags", "lag_criterion chooses it. To limit that choice, set max_lags.");

        var shape = AdfNull.ShapeOf(options, length);
        if (maxLags > Room(shape))
        {
            throw new SettingException(
                "max_lags",
                $"{length:N0} observations in windows of {shape.Window:N0} rows leave room for {Room(shape)} lags, " +
                $"not {maxLags}.");
        }
    }

    /// <summary>The windows, with the longest lag that any of the series calls for.</summary>
    public Plan<AdfShape> ShapeFor(double[][] series)
    {
        var shape = AdfNull.ShapeOf(options, series[0].Length);
        return IsGiven
            ? Plan.Done(shape)
            : Plan.Once("lags", _ => [series.Max(y => Best(y, Most(shape)))])
                .Select(chosen => shape with { Lag = (int)chosen[0] });
    }

    /// <summary>"lag 2", and how it was chosen.</summary>
    public string Describe(AdfShape shape) => IsGiven
        ? $"lag {shape.Lag}"
        : $"lag {shape.Lag}, chosen by {criterion.ToString().ToUpperInvariant()} from 0 to {Most(shape)}";

    private static int Room(AdfShape shape) => Math.Min(shape.Window - 4, shape.Length - 1 - shape.Window);

    /// <summary>By default a lag takes at most half of the shortest window's spare rows.</summary>
    private int Most(AdfShape shape) => maxLags ?? Math.Min(Math.Min(UsualMost, (shape.Window - 2) / 2), Room(shape));

    /// <summary>Minimises n ln(RSS) + penalty × lag. All lags use the same n rows, so units do not matter.</summary>
    private int Best(double[] y, int most)
    {
        var rows = y.Length - 1 - most;
        var penalty = criterion == LagCriterion.Aic ? 2 : PortableMath.Log(rows);
        double Score(int lag)
        {
            var fit = new Autoregression(y[(most - lag)..], lag, trendDegree: 0);
            return fit.IsDegenerate
                ? double.PositiveInfinity
                : (rows * PortableMath.Log(fit.ResidualSquares)) + (penalty * lag);
        }

        return Enumerable.Range(0, most + 1).MinBy(Score);
    }
}
