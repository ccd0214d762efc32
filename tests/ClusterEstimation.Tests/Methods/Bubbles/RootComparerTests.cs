using System.Numerics;
using System.Runtime.InteropServices;
using ClusterEstimation.Methods.Bubbles.ConfidenceSets;
using ClusterEstimation.Numerics.Lanes;
using CsCheck;

namespace ClusterEstimation.Tests.Methods.Bubbles;

public class RootComparerTests
{
    /// <summary>Each phase multiplies the path by about 2^Exponent a step, so paths rise past 1e308, collapse, and rise again.</summary>
    [Fact]
    public void Signs_match_exact_arithmetic_at_every_width_through_overflow_and_collapse()
    {
        var phase = Gen.Select(Gen.Int[-140, 140], Gen.Int[1, 25]);
        var overflowed = 0;
        Gen.Select(phase.Array[1, 6], Gen.Int).ForAll(drawn =>
        {
            var random = new Random(drawn.Item2);
            double[] roots = [.. drawn.Item1.SelectMany(p => Enumerable.Range(0, p.Item2).Select(_ => Math.ScaleB(1 + random.NextDouble(), p.Item1))), 1, 1];
            double[] shocks = [.. roots.Select(_ => random.NextDouble() - 0.5)];
            var (root, peakBits) = ExactRoot(roots, shocks);
            overflowed += peakBits > 1024 ? 1 : 0;

            // Thresholds just either side of the true least-squares root, and then enough more cells to fill a second tile.
            var margin = 1e-9 * Math.Max(1, Math.Abs(root));
            PathCell[] cells = [new(1, root - margin), new(1, root + margin), new(1, root - margin), new(1, root + margin)];
            foreach (var bits in new[] { 128, 256, 512 })
                Assert.Equal([1, 0, 1, 0, 0, 1, 0, 1], LaneWidth.At(bits, new CountOne(cells, roots, shocks)));
        });
        Assert.InRange(overflowed, 30, 170);
    }

    /// <summary>In fixed point with 1,200 fractional bits.</summary>
    private static (double Root, long PeakBits) ExactRoot(double[] roots, double[] shocks)
    {
        const int Point = 1200;
        static BigInteger Fixed(double x) => new BigInteger(Math.ScaleB(x, 200)) << (Point - 200);
        var (y, cross, squares, peak) = (BigInteger.Zero, BigInteger.Zero, BigInteger.Zero, 0L);
        foreach (var (root, shock) in roots.Zip(shocks))
        {
            var next = ((Fixed(root) * y) >> Point) + Fixed(shock);
            (cross, squares, y, peak) = (cross + (y * next), squares + (y * y), next, Math.Max(peak, next.GetBitLength() - Point));
        }

        return (Math.ScaleB((double)((cross << 100) / squares), -100), peak);
    }

    /// <summary>Counts lane 0 alone, with NaN in the lanes that must be ignored.</summary>
    private sealed class CountOne(PathCell[] cells, double[] roots, double[] shocks) : ILaneWork<int[]>
    {
        public int[] With<TLane>()
            where TLane : unmanaged, ILane<TLane>
        {
            var comparer = new RootComparer<RandomRoot, TLane>(roots.Length);
            for (var t = 0; t < roots.Length; t++)
            {
                (comparer.Factors[t], comparer.Addends[t]) = (TLane.Of(roots[t]), TLane.Of(double.NaN));
                MemoryMarshal.Cast<TLane, double>(comparer.Addends[t..])[0] = shocks[t];
            }

            var counts = new int[2 * cells.Length];
            comparer.Count(cells, draws: 1, counts.AsSpan(0, cells.Length), counts.AsSpan(cells.Length), default);
            return counts;
        }
    }
}
