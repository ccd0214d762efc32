using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>
/// Newey and West's (1987) estimate of T times the covariance of a mean. For one series it equals T × <c>lrvar</c> of R's sandwich, unadjusted.
/// </summary>
internal static class LongRunCovariance
{
    /// <summary>⌊4 (T/100)^(2/9)⌋.</summary>
    public static int DefaultLag(int rows) => Rule(4, rows);

    /// <param name="paths">Independent series of equal length, each row by row. They share one mean, and no product crosses from one to another.</param>
    /// <param name="width">The numbers in a row.</param>
    /// <param name="lag">The last lag with any weight; null for Newey and West's (1994) choice, which depends on the units.</param>
    /// <param name="prewhiten">Whether to take out a VAR(1) first and put it back after: Andrews and Monahan (1992).</param>
    /// <returns>The matrix, which is not finite if a square overflowed or the VAR has a unit root, and the lag.</returns>
    public static (Matrix<double> Covariance, int Lag) Of(IReadOnlyList<double[]> paths, int width, int? lag, bool prewhiten)
    {
        var rows = paths[0].Length / width;
        var (series, divisor, recolour) = (Centred(paths, width), (double)rows * paths.Count, Matrices.Build.DenseIdentity(width));
        if (prewhiten && rows > 1)
        {
            var (squares, cross) = (Products(series, width, 0, 0, rows - 1), Products(series, width, 1, 0, rows - 1));
            if (!squares.IsFinite())
                return (squares, 0);
            var slopes = cross * squares.GeneralisedInverse();
            series = series.ConvertAll(path => Residuals(path, slopes.ToRowMajorArray(), width));
            (recolour, divisor) = ((recolour - slopes).Inverse(), divisor - (paths.Count - 1));
        }

        var chosen = lag ?? AutomaticLag(series[0], width, rows, prewhiten);
        return (recolour * Bartlett(series, width, chosen) * recolour.Transpose() / divisor, chosen);
    }

    private static int Rule(double constant, int rows) => (int)(constant * PortableMath.Pow(rows / 100.0, 2.0 / 9));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<double[]> Centred(IReadOnlyList<double[]> paths, int width)
    {
        var (centred, rows) = (paths.Select(path => (double[])path.Clone()).ToList(), paths[0].Length / width * (double)paths.Count);
        for (var column = 0; column < width; column++)
        {
            // Sums are taken about the first value, so that a constant column becomes exactly zero.
            var (first, sum) = (paths[0][column], 0.0);
            foreach (var path in centred)
            {
                for (var i = column; i < path.Length; i += width)
                    sum += path[i] -= first;
            }

            foreach (var path in centred)
            {
                for (var i = column; i < path.Length; i += width)
                    path[i] -= sum / rows;
            }
        }

        return centred;
    }

    /// <summary>Σ x_{left+t} x′_{right+t} over so many rows of every path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix<double> Products(List<double[]> paths, int width, int left, int right, int rows)
    {
        var sums = new double[width * width];
        foreach (var path in paths)
        {
            for (var t = 0; t < rows; t++)
            {
                ReadOnlySpan<double> first = path.AsSpan((left + t) * width, width);
                for (var j = 0; j < width; j++)
                {
                    var second = path[((right + t) * width) + j];
                    var column = sums.AsSpan(j * width, first.Length);
                    for (var i = 0; i < first.Length; i++)
                        column[i] += first[i] * second;
                }
            }
        }

        return Matrices.Build.Dense(width, width, sums);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Residuals(double[] path, double[] slopes, int width)
    {
        var residuals = path[width..];
        for (var row = 0; row < residuals.Length; row += width)
        {
            for (var i = 0; i < width; i++)
            {
                for (var j = 0; j < width; j++)
                    residuals[row + i] -= slopes[(i * width) + j] * path[row + j];
            }
        }

        return residuals;
    }

    /// <summary>Σ (1 − |j|/(L + 1)) C_j is the sum of the squares of all moving sums of L + 1 rows, over L + 1, whose cost does not grow with L.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix<double> Bartlett(List<double[]> paths, int width, int lag)
    {
        var total = Matrices.Build.Dense(width, width);
        var (sums, window) = (new double[paths[0].Length + (lag * width)], (lag + 1) * width);
        foreach (var path in paths)
        {
            for (var i = 0; i < sums.Length; i++)
                sums[i] = (i >= width ? sums[i - width] : 0) + (i < path.Length ? path[i] : 0) - (i >= window ? path[i - window] : 0);
            total += Products([sums], width, 0, 0, sums.Length / width);
        }

        return total / (lag + 1);
    }

    private static int AutomaticLag(double[] path, int width, int rows, bool prewhitened)
    {
        double[] summed = [.. path.Chunk(width).Select(row => row.Sum())];
        double Product(int j) => summed.Skip(j).Zip(summed, (now, before) => now * before).Sum();
        var (weighted, total) = (0.0, Product(0));
        for (var j = 1; j <= Rule(prewhitened ? 3 : 4, rows); j++)
            (weighted, total) = (weighted + (2 * j * Product(j)), total + (2 * Product(j)));
        var lag = 1.1447 * PortableMath.Pow(rows * (weighted / total) * (weighted / total), 1.0 / 3);
        return lag >= 0 ? (int)Math.Min(lag, rows) : 0;
    }
}
