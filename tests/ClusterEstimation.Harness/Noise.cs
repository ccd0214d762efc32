using ClusterEstimation.Numerics;

namespace ClusterEstimation.Harness;

/// <summary>Shocks and simple series for one made-up sample. No fit with a usual seed shares their numbers.</summary>
public sealed class Noise(int sample)
{
    private const long Seed = 0x63616c69;

    private int _channel;

    public double[] Normal(int count)
    {
        var shocks = new double[count];
        new RandomStream(Seed, RandomPurpose.Data, sample, Channel: _channel++).FillNormal(shocks);
        return shocks;
    }

    /// <summary>Student's t, scaled to a variance of 1.</summary>
    public double[] HeavyTailed(int count, int degrees = 5)
    {
        double[][] parts = [.. Enumerable.Range(0, degrees).Select(_ => Normal(count))];
        return [.. Normal(count).Select((z, t) => z * Math.Sqrt((degrees - 2) / parts.Sum(part => part[t] * part[t])))];
    }

    /// <summary>Normal shocks whose deviation is 1 until a share of the sample has passed, and then the factor.</summary>
    public double[] WithBreak(int count, double factor, double at = 0.5) =>
        [.. Normal(count).Select((z, t) => t < at * count ? z : factor * z)];

    /// <summary>y_t = drift + root y_{t−1} + shock_t from y_0 = 0, less its first <paramref name="burn"/> values.</summary>
    public static double[] Autoregression(double[] shocks, double root, double drift = 0, int burn = 0)
    {
        var level = 0.0;
        return Array.ConvertAll(shocks, shock => level = drift + (root * level) + shock)[burn..];
    }
}
