using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>Simulated futures of the fundamental, with any number of lags: the paper's way to G, after Clements and Smith (1997).</summary>
/// <param name="Paths">From each history; rounded up to a multiple of 4.</param>
/// <param name="Stream">Draws number the histories and their paths.</param>
internal sealed record Futures(int Paths, RandomStream Stream)
{
    /// <summary>The discount factor at which the sum is cut off.</summary>
    private const double Negligible = 1e-8;

    private int Fours => Sums.FoursFor(Paths);

    /// <summary>G for each history that ends in the last so many values, each from paths of its own.</summary>
    /// <returns>The root mean square of their Monte Carlo errors.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Shifts(Fundamental process, double alpha, ReadOnlySpan<double> x, Span<double> shifts, CancellationToken cancellation)
    {
        var path = new Lane256[process.Lags + (int)Math.Ceiling(PortableMath.Log(Negligible) / PortableMath.Log(alpha))];
        var (variance, paths) = (0.0, 4.0 * Fours);
        for (var t = 0; t < shifts.Length; t++)
        {
            Lane256 sum = Lane256.Of(0), squares = sum;
            var end = x.Length - shifts.Length + t + 1;
            for (var four = 0; four < Fours; four++)
            {
                cancellation.ThrowIfCancellationRequested();
                Walk(process, x[..end], 4 * (((long)end * Fours) + four), path);
                var (own, discount) = (Lane256.Of(0), alpha);
                foreach (var value in path.AsSpan(process.Lags))
                    own += Lane256.LessOrEqual(Lane256.Of(process.C), value) & Lane256.Of(discount *= alpha);
                (sum, squares) = (sum + own, squares + (own * own));
            }

            shifts[t] = sum.Total() / paths;
            variance += Math.Max(0, (squares.Total() / paths) - (shifts[t] * shifts[t])) / (paths - 1);
        }

        return Math.Sqrt(variance / shifts.Length);
    }

    /// <summary>The probability that x has reached the threshold within 1, 2, … periods of a history.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Crossings(Fundamental process, ReadOnlySpan<double> history, int horizon)
    {
        var (path, counts) = (new Lane256[process.Lags + horizon], new Lane256[horizon]);
        for (var four = 0; four < Fours; four++)
        {
            Walk(process, history, 4 * four, path);
            var crossed = Lane256.Of(0);
            for (var step = 0; step < horizon; step++)
                counts[step] += (crossed |= Lane256.LessOrEqual(Lane256.Of(process.C), path[process.Lags + step])) & Lane256.Of(1);
        }

        return Array.ConvertAll(counts, count => count.Total() / (4 * Fours));
    }

    /// <summary>Writes the history's last values, and then four futures.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk(Fundamental process, ReadOnlySpan<double> history, long draw, Lane256[] path)
    {
        var phi = process.Phi;
        for (var lag = 0; lag < phi.Length; lag++)
            path[lag] = Lane256.Of(history[history.Length - phi.Length + lag]);
        (Stream with { Draw = draw }).FillDraws<Normal, Lane256>(path.AsSpan(phi.Length));
        Lane256 sigma = Lane256.Of(process.Sigma), mu = Lane256.Of(process.Mu), c = Lane256.Of(process.C), delta = Lane256.Of(process.Delta);
        var last = path[phi.Length - 1];
        for (var t = phi.Length; t < path.Length; t++)
        {
            var value = Lane256.MultiplyAdd(sigma, path[t], mu);
            for (var lag = phi.Length; lag > 1; lag--)
                value = Lane256.MultiplyAdd(Lane256.Of(phi[lag - 1]), path[t - lag], value);
            path[t] = last = Lane256.MultiplyAdd(Lane256.Of(phi[0]), last, value) + (Lane256.LessOrEqual(c, last) & delta);
        }
    }
}
