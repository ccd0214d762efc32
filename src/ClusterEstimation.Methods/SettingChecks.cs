using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods;

/// <summary>Refuses what the range of a single setting cannot.</summary>
internal static class SettingChecks
{
    private const double MostLogGrowth = 450;

    /// <summary>Enough for a test ever to reject, or with two tails for an interval to have ends.</summary>
    public static void RequireDraws(int draws, string key, double level, Tail tail)
    {
        if (TailCounts.RejectionRank(draws, level, tail) < 1)
            throw new SettingException(key, $"{draws} is too few for this level; that takes at least {TailCounts.FewestDraws(level, tail)}.");
    }

    public static void RequireDistinct<T>(IReadOnlyList<T> choices, string key, bool mayBeEmpty)
    {
        if (choices.Distinct().Count() < choices.Count)
            throw new SettingException(key, "one is named twice.");
        if (choices.Count == 0 && !mayBeEmpty)
            throw new SettingException(key, "name at least one.");
    }

    /// <summary>A sample so long that factor^t would come near the ends of the range of doubles.</summary>
    public static void RefuseExtremeTrend(string name, double factor, int size)
    {
        if (Math.Abs(PortableMath.Log(factor)) is var rate && size * rate > MostLogGrowth)
        {
            throw new SettingException(
                "sample_size", $"{name}^t would leave the range of numbers. With {name} = {factor} the limit is {(int)(MostLogGrowth / rate):N0}.");
        }
    }
}
