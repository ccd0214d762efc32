using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ClusterEstimation.Numerics.Algebra;

internal static class LinearTrend
{
    /// <summary>The least-squares line through a series: its value on the first row, and its slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double First, double Slope) Fit(ReadOnlySpan<double> values)
    {
        var (n, mean, cross) = ((double)values.Length, Mean(values), 0.0);
        for (var i = 0; i < values.Length; i++)
            cross += (i - ((n - 1) / 2)) * (values[i] - mean);
        var slope = 12 * cross / (n * ((n * n) - 1));
        return (mean - (slope * (n - 1) / 2), slope);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(ReadOnlySpan<double> values)
    {
        var sums = Vector256<double>.Zero;
        var fours = MemoryMarshal.Cast<double, Vector256<double>>(values);
        foreach (var four in fours)
            sums += four;
        var sum = sums[0] + sums[1] + sums[2] + sums[3];
        foreach (var value in values[(4 * fours.Length)..])
            sum += value;
        return sum / values.Length;
    }
}
