using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>A random walk with drift in logarithms is explosive in levels, and no null here allows for that.</summary>
internal static class PercentGrowth
{
    /// <summary>For series whose test has rejected.</summary>
    public static IEnumerable<ResultWarning> Warnings(IEnumerable<Series> all)
    {
        if (string.Join(", ", all.Where(IsSeenIn).Select(data => data.Name)) is { Length: > 0 } names)
        {
            yield return new(
                "grows-in-percent",
                $"Steady percentage growth in {names} looks explosive in levels even without a bubble, whatever " +
                "'drift' and 'test' say. Unless the data are logarithms already, test them with 'transform: log' " +
                "under data, and allow for a drift.");
        }
    }

    /// <summary>Whether the logarithm drifts up, and a walk in it is likelier than one in the level.</summary>
    private static bool IsSeenIn(Series data)
    {
        if (NullWords.IsTransformed(data) || data.Values.Any(value => value <= 0))
            return false;
        var levels = Scaling.ToUnit(data.Values);
        var logs = Array.ConvertAll(levels, value => PortableMath.Log(value));
        var (ofLevels, ofLogs) = (new ChangeModel(levels, lag: 0), new ChangeModel(logs, lag: 0));

        // The geometric mean is the Jacobian that makes the two comparable: Box and Cox (1964).
        var spreadOfLogs = ChangeModel.RootMeanSquare(ofLogs.Centred) * PortableMath.Exp(logs[1..].Average());
        return ofLogs is { Drifts: true, Mean: > 0 } && spreadOfLogs < ChangeModel.RootMeanSquare(ofLevels.Centred);
    }
}
