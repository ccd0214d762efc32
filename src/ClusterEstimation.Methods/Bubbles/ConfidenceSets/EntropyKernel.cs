using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>The maximum-entropy bootstrap. The residuals' order depends on m, so cells share only their sorted uniforms.</summary>
/// <param name="cells">Each cell's m and threshold.</param>
/// <param name="y">The data.</param>
/// <param name="drawsPerBlock">The most draws that a block has.</param>
/// <param name="bootstrap">The stream of draw 0.</param>
internal sealed class EntropyKernel(PathCell[] cells, double[] y, int drawsPerBlock, RandomStream bootstrap) : ILaneWork<GridBootstrapKernel>
{
    public GridBootstrapKernel With<TLane>()
        where TLane : unmanaged, ILane<TLane>
    {
        var paths = new RootComparer<FixedRoot, TLane>(y.Length);
        paths.Addends[0] = TLane.Of(y[0]);
        var density = new MaximumEntropyDensity(y);
        var (drawn, values) = (new double[y.Length - 1], new AlignedLanes<TLane>(y.Length - 1));
        var vectors = (drawsPerBlock + TLane.Count - 1) / TLane.Count;
        SortedUniforms[] uniforms = [.. Enumerable.Range(0, vectors).Select(_ => new SortedUniforms(drawn.Length, TLane.Count))];
        return (block, atLeast, atMost, cancellation) =>
        {
            for (var draw = 0; draw < block.Draws; draw++)
            {
                cancellation.ThrowIfCancellationRequested();
                (bootstrap with { Draw = block.FirstDraw + draw }).FillUniform(drawn);
                uniforms[draw / TLane.Count].Set(draw % TLane.Count, drawn);
            }

            for (var cell = 0; cell < block.Cells; cell++)
            {
                density.Fit(cells[block.FirstCell + cell].Coefficient);
                for (var done = 0; done < block.Draws; done += TLane.Count)
                {
                    density.Draw(uniforms[done / TLane.Count], values.Span, paths.Addends);
                    paths.Count(cells.AsSpan(block.FirstCell + cell, 1), block.Draws - done, atLeast[cell..], atMost[cell..], cancellation);
                }
            }
        };
    }
}
