using System.Runtime.InteropServices;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>The standard and wild bootstraps: y*_1 = y_1 and y*_t = m y*_{t−1} + v*_t, from the residuals v_t = y_t − m y_{t−1}.</summary>
/// <remarks>Both make v* linear in m, so a draw resamples y_t and y_{t−1} once for all cells.</remarks>
/// <param name="cells">Each cell's m and threshold.</param>
/// <param name="y">The data.</param>
/// <param name="wild">Whether to weight each residual by a standard normal, or else to resample the centred residuals.</param>
/// <param name="bootstrap">The stream of draw 0.</param>
internal sealed class ResidualKernel(PathCell[] cells, double[] y, bool wild, RandomStream bootstrap) : ILaneWork<GridBootstrapKernel>
{
    private readonly double _meanCurrent = y.Skip(1).Sum() / (y.Length - 1);
    private readonly double _meanLagged = y.SkipLast(1).Sum() / (y.Length - 1);

    public GridBootstrapKernel With<TLane>()
        where TLane : unmanaged, ILane<TLane>
    {
        var paths = new RootComparer<FixedRoot, TLane>(y.Length);
        paths.Addends[0] = TLane.Of(y[0]);
        return (block, atLeast, atMost, cancellation) =>
        {
            for (var done = 0; done < block.Draws; done += TLane.Count)
            {
                var stream = bootstrap with { Draw = block.FirstDraw + done };
                if (wild)
                    Weight(stream, paths.Factors, paths.Addends);
                else
                    Resample(stream, paths.Factors, paths.Addends);
                paths.Count(cells.AsSpan(block.FirstCell, block.Cells), block.Draws - done, atLeast, atMost, cancellation);
            }
        };
    }

    private void Weight<TLane>(RandomStream stream, Span<TLane> factors, Span<TLane> addends)
        where TLane : unmanaged, ILane<TLane>
    {
        stream.FillDraws<Normal, TLane>(addends[1..]);
        for (var t = 1; t < y.Length; t++)
            (factors[t], addends[t]) = (addends[t] * TLane.Of(-y[t - 1]), addends[t] * TLane.Of(y[t]));
    }

    private void Resample<TLane>(RandomStream stream, Span<TLane> factors, Span<TLane> addends)
        where TLane : unmanaged, ILane<TLane>
    {
        stream.FillDraws<Uniform, TLane>(addends[1..]);
        var lagged = MemoryMarshal.Cast<TLane, double>(factors[1..]);
        var current = MemoryMarshal.Cast<TLane, double>(addends[1..]);
        for (var i = 0; i < current.Length; i++)
        {
            var t = 1 + (int)(current[i] * (y.Length - 1));
            (lagged[i], current[i]) = (_meanLagged - y[t - 1], y[t] - _meanCurrent);
        }
    }
}
