namespace ClusterEstimation.Jobs.Studies;

/// <summary>The law that theory gives an estimate in large samples, for a study to set beside what it finds.</summary>
/// <param name="Distribution">The distribution function.</param>
/// <param name="Density">Null if there is none.</param>
internal sealed record LimitLaw(Func<double, double> Distribution, Func<double, double>? Density)
{
    /// <summary>By bisection, since library quantile functions fail at extreme shapes.</summary>
    public double Quantile(double probability)
    {
        var (low, high) = (-1.0, 1.0);
        while (double.IsFinite(high) && (Distribution(low) >= probability || Distribution(high) < probability))
            (low, high) = (2 * low, 2 * high);
        for (var halving = 0; halving < 100; halving++)
            (low, high) = (low + high) / 2 is var middle && Distribution(middle) < probability ? (middle, high) : (low, middle);
        return Math.Abs(high) < 1e-14 ? 0 : high;
    }
}
