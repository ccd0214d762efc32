using System.Runtime.CompilerServices;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>Whether a simulated walk suits the fast scanners, which take differences of prefix sums.</summary>
internal static class Tameness
{
    /// <summary>Prefix sums keep eight digits where the quietest window has this share of all the variation.</summary>
    private const double LeastShare = 1e-6;

    /// <summary>In standard deviations of a step. Centring the changes loses the digits of its square.</summary>
    private const double MostDrift = 10;

    public static bool OfDrift(double drift, double stepVariance) =>
        drift * drift <= MostDrift * MostDrift * stepVariance;

    /// <summary>Whether every window has several steps that are not negligible. The first step is not used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool OfSteps(double[] steps, AdfShape shape)
    {
        var (least, large, window) = (LeastShare * steps.Sum(step => step * step), 0, shape.Window);
        int IsLarge(int t) => steps[t] * steps[t] * window > least ? 1 : 0;
        for (var t = 1; t < steps.Length; t++)
        {
            large += IsLarge(t) - (t > window ? IsLarge(t - window) : 0);
            if (t >= window && large < Math.Max(4 + (2 * shape.Lag), window / 4))
                return false;
        }

        return true;
    }
}
