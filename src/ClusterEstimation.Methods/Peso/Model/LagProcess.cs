namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>A fundamental with any number of lags as u = (x − c)/σ, as <see cref="UnitProcess"/> is for two.</summary>
/// <remarks>
/// Its state is u_t and p − 1 carries. Carry k, from 0, is what the past adds to the mean of u_{t+k+1}:
/// φ_{k+2} u_{t−1} + φ_{k+3} u_{t−2} + …. Late lags have small coefficients, so their carries need few nodes.
/// </remarks>
internal sealed record LagProcess(double Drift, double[] Phi, double Jump)
{
    /// <summary>The product of the numbers of nodes. A solution with so many takes about a second.</summary>
    private const int MostStates = 400_000;

    /// <summary>So many standard deviations make an event negligible.</summary>
    private const double Far = 6;

    private const int Horizon = 400;

    public int Carries => Phi.Length - 1;

    public static LagProcess Of(Fundamental x) =>
        new((x.Mu - (x.C * (1 - x.Phi.Sum()))) / x.Sigma, x.Phi, x.Delta / x.Sigma);

    /// <summary>Null where there would be too many nodes.</summary>
    public Reach? ReachOf(Accuracy accuracy)
    {
        var reach = OfPresent(accuracy);
        if (reach.Nodes > Reach.MostNodes)
            return null;

        // Later carries act through more shocks, which smooth them. Even a search needs these many nodes.
        int NodesFor(int carry) => (int)((carry == 0 ? 2.2 : 1.6) * RangeOf(carry, reach).Length) + 5;
        int[] nodes = [.. Enumerable.Range(0, Carries).Select(NodesFor)];
        var states = nodes.Aggregate((double)reach.Nodes, (product, count) => product * count);
        return states <= MostStates ? reach with { CarryNodes = nodes } : null;
    }

    /// <summary>All that a carry can be while u is within reach, so that no step leaves it.</summary>
    public (double Least, double Length) RangeOf(int carry, Reach reach)
    {
        var later = Phi[(carry + 1)..];
        var length = later.Sum(Math.Abs) * (reach.High - reach.Low);
        return (later.Sum(phi => Math.Min(phi * reach.Low, phi * reach.High)), Math.Max(length, 1e-9));
    }

    /// <summary>Up to the lowest level from which there is no way back, or past all of the upper regime.</summary>
    private Reach OfPresent(Accuracy accuracy)
    {
        var (sd, pull) = (Fundamental.SdOf(Phi), 1 - Phi.Sum());
        var (low, upperMean) = (Math.Min(Drift / pull, 0) - (accuracy.Range * sd), (Drift + Jump) / pull);
        for (var high = 0; upperMean >= Far * sd && high <= Reach.MostNodes; high++)
        {
            if (IsFinal(high))
                return new(low, high, Absorbs: true, accuracy);
        }

        return new(low, Math.Max(upperMean + (accuracy.Range * sd), 2 * sd), Absorbs: false, accuracy);
    }

    /// <summary>Whether forecasts stay far above the threshold from the worst state that first passes a level.</summary>
    private bool IsFinal(double level)
    {
        var highest = 5 + (level > 0 ? Math.Max(level, Drift + (Phi.Sum() * level) + Jump) : 0);
        var (loadings, constant, variance) = ((double[])Phi.Clone(), Drift + Jump, 1.0);
        for (var step = 0; step < Horizon && loadings.Sum(Math.Abs) > 1e-6; step++)
        {
            var response = loadings[0];
            var worst = constant + Math.Min(response * level, response * highest)
                + loadings.Skip(1).Sum(loading => Math.Min(loading * level, loading * -5));
            if (worst < Far * Math.Sqrt(variance))
                return false;
            (constant, variance) = (constant + (response * (Drift + Jump)), variance + (response * response));
            for (var lag = 0; lag < loadings.Length; lag++)
                loadings[lag] = (response * Phi[lag]) + (lag + 1 < loadings.Length ? loadings[lag + 1] : 0);
        }

        return true;
    }
}
