using System.Runtime.CompilerServices;

namespace ClusterEstimation.Methods.Peso.Gmm;

/// <summary>Two-stage least squares of y_t on 1, y_{t+1} and x_t: Saikkonen and Ripatti (1999), eqs. (5.3) and (5.4).</summary>
internal static class TwoStage
{
    /// <summary>A column is collinear with the earlier ones if they leave less of its sum of squares.</summary>
    private const double LeastShare = 1e-11;

    /// <summary>Null where there is no estimate.</summary>
    /// <param name="columns">The sample.</param>
    /// <param name="instruments">Those besides 1 and x_t.</param>
    /// <param name="lastSlope">The first stage's coefficient of the last instrument.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static GmmEstimate? Fit(EulerColumns columns, ReadOnlySpan<int> instruments, out double lastSlope)
    {
        lastSlope = double.NaN;
        var count = instruments.Length + 2;
        var size = count + 2;
        Span<int> order = stackalloc int[size];
        (order[0], order[1], order[count], order[count + 1]) = (EulerColumns.One, EulerColumns.X, EulerColumns.Next, EulerColumns.Change);
        instruments.CopyTo(order[2..]);

        // Row i ends as the products of column i, less its projection on the earlier ones, with itself and the later ones.
        Span<double> sums = stackalloc double[size * size];
        for (var i = 0; i < size; i++)
        {
            for (var j = i; j < size; j++)
                sums[(i * size) + j] = columns[order[i], order[j]];
        }

        double explained = 0, cross = 0, change = 0;
        for (var i = 0; i < count; i++)
        {
            var row = sums.Slice(i * size, size);
            if (!(row[i] > LeastShare * columns[order[i], order[i]]))
                return null;
            var inverse = 1 / row[i];
            for (var j = i + 1; j < size; j++)
            {
                var later = sums.Slice(j * size, size);
                var slope = row[j] * inverse;
                for (var k = j; k < size; k++)
                    later[k] -= slope * row[k];
            }

            if (i < 2)
                continue;
            explained += row[count] * row[count] * inverse;
            cross += row[count] * row[count + 1] * inverse;
            change += row[count + 1] * row[count + 1] * inverse;
        }

        lastSlope = sums[((count - 1) * size) + count] / sums[(count - 1) * (size + 1)];
        if (!(explained > 1e-20 * columns[EulerColumns.Next, EulerColumns.Next]))
            return null;
        var (a, unexplained) = (cross / explained, Math.Max(0, sums[count * (size + 1)]));
        var criterion = instruments.Length == 1 ? 0 : Math.Max(0, change - (a * cross));
        var variance = (criterion + Math.Max(0, sums[^1] + (a * ((a * unexplained) - (2 * sums[(count * size) + count + 1]))))) / columns.Rows;

        // The regressions of y_{t+1} and of the change on 1 and x_t. The mean of x_t's column is zero.
        double rows = sums[0], squares = sums[size + 1];
        var slopes = Coefficients.Uncentred(columns, -sums[count] / rows, -sums[size + count] / squares, 1);
        var atOne = Coefficients.Uncentred(columns, sums[count + 1] / rows, sums[size + count + 1] / squares, 0);
        Coefficients errors = new(
            Math.Sqrt(variance * ((1 / rows) + (columns.MeanOfX * columns.MeanOfX / squares) + (slopes.Nu * slopes.Nu / explained))),
            Math.Sqrt(variance / explained),
            Math.Sqrt(variance * ((1 / squares) + (slopes.Beta * slopes.Beta / explained))));
        return new(
            new(atOne.Nu + (a * slopes.Nu), 1 + a, atOne.Beta + (a * slopes.Beta)), errors, slopes,
            explained / instruments.Length / (unexplained / (rows - count)), criterion / variance, instruments.Length - 1);
    }
}
