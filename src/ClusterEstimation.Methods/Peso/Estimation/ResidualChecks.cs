using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Peso.Estimation;

/// <summary>Whether residuals look like draws from one normal law.</summary>
internal static class ResidualChecks
{
    /// <summary>The p-value below which there is a warning.</summary>
    public const double Size = 0.025;

    /// <summary>The fourth moment about zero, over the square of the second: 3 for a normal law.</summary>
    public static double Kurtosis(double[] residuals)
    {
        var variance = residuals.Average(e => e * e);
        return residuals.Average(e => e * e / variance * (e * e / variance));
    }

    /// <summary>Jarque and Bera's statistic, which in long normal samples is χ² with two degrees of freedom.</summary>
    public static double JarqueBera(double[] residuals)
    {
        var sd = Math.Sqrt(residuals.Average(e => e * e));
        var skewness = residuals.Average(e => e / sd * (e / sd) * (e / sd));
        var excess = Kurtosis(residuals) - 3;
        return residuals.Length * ((skewness * skewness / 6) + (excess * excess / 24));
    }

    /// <summary>The p-value of a constant variance, against one that moves with time or with x.</summary>
    /// <remarks>It uses the ranks of the residuals' sizes, so that a few large ones do not pass for a change.</remarks>
    /// <param name="residuals">In time order.</param>
    /// <param name="x">It ends in the same period.</param>
    public static double EvenVarianceP(double[] residuals, double[] x)
    {
        var count = residuals.Length;
        var periods = Enumerable.Range(0, count);
        var ranks = new double[count];
        foreach (var (rank, t) in periods.OrderBy(t => Math.Abs(residuals[t])).Index())
            ranks[t] = rank - ((count - 1) / 2.0);
        var overTime = DriftP(ranks);
        var overX = DriftP([.. periods.OrderBy(t => x[x.Length - count + t]).Select(t => ranks[t])]);
        return Math.Min(1, 2 * Math.Min(overTime, overX));
    }

    /// <summary>Partial sums of centred ranks in a random order tend to a Brownian bridge: Kolmogorov's tail.</summary>
    private static double DriftP(double[] ranks)
    {
        var (sum, furthest) = (0.0, 0.0);
        foreach (var rank in ranks)
        {
            sum += rank;
            furthest = Math.Max(furthest, Math.Abs(sum));
        }

        return 2 * PortableMath.Exp(-2 * furthest * furthest / ranks.Sum(rank => rank * rank));
    }
}
