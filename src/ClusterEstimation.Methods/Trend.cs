using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods;

/// <summary>An exponential trend, factor^t.</summary>
internal static class Trend
{
    private const double MostLogGrowth = 450;

    /// <summary>Refuses a sample so long that factor^t would come near the ends of the range of doubles.</summary>
    public static void RefuseExtreme(string name, double factor, int size)
    {
        if (Math.Abs(PortableMath.Log(factor)) is var rate && size * rate > MostLogGrowth)
        {
            throw new SettingException(
                "sample_size", $"{name}^t would leave the range of numbers. With {name} = {factor} the limit is {(int)(MostLogGrowth / rate):N0}.");
        }
    }
}
