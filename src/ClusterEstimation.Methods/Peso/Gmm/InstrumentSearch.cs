using ClusterEstimation.Methods.Peso.Estimation;
using MathNet.Numerics;

namespace ClusterEstimation.Methods.Peso.Gmm;

/// <summary>The search over δ and c that Saikkonen and Ripatti (1999) propose before eq. (5.6).</summary>
/// <remarks>
/// With eq. (5.6) as the one extra instrument, the criterion is 0 at every δ and c. So while searching, its linear
/// part and G are two instruments, as in the paper's search over c alone.
/// </remarks>
internal static class InstrumentSearch
{
    private const int Thresholds = 10;

    /// <summary>Criteria that differ by less are tied: once a crossing is final, G does not depend on δ.</summary>
    private const double Tie = 1e-4;

    /// <summary>δ, in standard deviations of a shock.</summary>
    private static readonly double[] Jumps = [0.25, 0.5, 1, 2, 4, 8, 16];

    /// <summary>From the least δ up. A known δ or c is not searched over.</summary>
    public static IEnumerable<(double Delta, double C)> Grid(PesoSeries series, PesoOptions options)
    {
        var sigma = series.Autoregression.Sigma;
        var gaps = Generate.LinearSpaced(Thresholds, 0.01, 3);
        return
            from delta in Jumps.Select(jump => options.Delta ?? sigma * jump).Distinct()
            from c in gaps.Select(gap => options.C ?? series.Highest + (sigma * gap)).Distinct()
            select (delta, c);
    }

    /// <summary>The first of those with the least criterion.</summary>
    public static RoughFit Best(IReadOnlyList<RoughFit> fits)
    {
        var least = fits.Min(fit => fit.Criterion);
        return fits.First(fit => fit.Criterion <= least + Tie);
    }
}
