using ClusterEstimation.Methods.Storage.Estimation;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Storage;

/// <summary>The interval of the threshold λ^t p* on each row.</summary>
internal static class ThresholdBand
{
    // Each interval takes a sort of the draws. The band is nearly straight in logarithms, so long samples interpolate.
    private const int MostRowsToSort = 200;

    /// <summary>NaN on every row where the draws give no bounded interval.</summary>
    public static (double Lower, double Upper)[] Of(StorageIntervals intervals, int rows)
    {
        var band = new (double Lower, double Upper)[rows];
        var stride = (rows + MostRowsToSort - 1) / MostRowsToSort;
        var left = intervals.OfLogThreshold(t: 1);
        for (var first = 0; first < rows - 1; first += stride)
        {
            var last = Math.Min(first + stride, rows - 1);
            var right = intervals.OfLogThreshold(t: last + 1);
            for (var row = first; row <= last; row++)
            {
                var share = (double)(row - first) / (last - first);
                band[row] = (
                    Between(left.Lower.Value, right.Lower.Value, share),
                    Between(left.Upper.Value, right.Upper.Value, share));
            }

            left = right;
        }

        return band;
    }

    private static double Between(double leftLog, double rightLog, double share) =>
        double.IsFinite(rightLog - leftLog) ? PortableMath.Exp(leftLog + (share * (rightLog - leftLog))) : double.NaN;
}
