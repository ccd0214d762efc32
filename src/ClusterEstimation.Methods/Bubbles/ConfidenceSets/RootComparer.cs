using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>A cell as the simulation sees it: its coefficient, and the value that simulated least-squares roots are compared with.</summary>
internal readonly record struct PathCell(double Coefficient, double Threshold);

/// <summary>Simulates a path from y_0 = 0 for each cell and lane, and counts on which side of the cell's threshold r its root ρ̂* falls.</summary>
/// <remarks>
/// ρ̂* − r has the sign of the score Σ y_{t−1}(y_t − r y_{t−1}). Summing that alone takes four multiplications a step, no division
/// and no stored path, and never subtracts two nearly equal sums.
/// </remarks>
/// <param name="steps">The length of a path.</param>
internal sealed class RootComparer<TDynamics, TLane>(int steps)
    where TDynamics : struct, IDynamics
    where TLane : unmanaged, ILane<TLane>
{
    // Three cells hide the latency of a multiply-add and still fit the sixteen registers of AVX2.
    private const int CellsAtOnce = 3;

    private readonly AlignedLanes<TLane> _factors = new(steps), _addends = new(steps);

    public Span<TLane> Factors => _factors.Span;

    public Span<TLane> Addends => _addends.Span;

    /// <summary>Adds the first <paramref name="draws"/> lanes, or all if there are fewer, to each cell's counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Count(ReadOnlySpan<PathCell> cells, int draws, Span<int> atLeast, Span<int> atMost, CancellationToken cancellation)
    {
        var wanted = (1u << Math.Min(draws, TLane.Count)) - 1;
        var last = cells.Length - 1;
        Span<TLane> scores = stackalloc TLane[CellsAtOnce];
        for (var first = 0; first <= last; first += CellsAtOnce)
        {
            cancellation.ThrowIfCancellationRequested();
            Score(Factors, Addends, cells[first], cells[Math.Min(first + 1, last)], cells[Math.Min(first + 2, last)], scores);
            for (var cell = first; cell < Math.Min(first + CellsAtOnce, cells.Length); cell++)
            {
                var score = scores[cell - first];

                // An overflow anywhere on a path leaves its score infinite or NaN.
                var finite = wanted & TLane.TrueLanes(TLane.Less(TLane.Abs(score), TLane.Of(double.PositiveInfinity)));
                atLeast[cell] += BitOperations.PopCount(finite & TLane.TrueLanes(TLane.LessOrEqual(TLane.Of(0), score)));
                atMost[cell] += BitOperations.PopCount(finite & TLane.TrueLanes(TLane.LessOrEqual(score, TLane.Of(0))));
                for (var overflowed = wanted & ~finite; overflowed != 0; overflowed &= overflowed - 1)
                {
                    var rescaled = ScoreWithoutOverflow(cells[cell], BitOperations.TrailingZeroCount(overflowed));
                    atLeast[cell] += rescaled >= 0 ? 1 : 0;
                    atMost[cell] += rescaled <= 0 ? 1 : 0;
                }
            }
        }
    }

    /// <summary>The scores themselves, of a multiple of three cells. One that overflows is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Score(ReadOnlySpan<PathCell> cells, Span<TLane> scores)
    {
        for (var first = 0; first < cells.Length; first += CellsAtOnce)
            Score(Factors, Addends, cells[first], cells[first + 1], cells[first + 2], scores[first..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Score(
        ReadOnlySpan<TLane> factors, ReadOnlySpan<TLane> addends, PathCell cell0, PathCell cell1, PathCell cell2, Span<TLane> scores)
    {
        addends = addends[..factors.Length];
        TLane k0 = TLane.Of(cell0.Coefficient), r0 = TLane.Of(-cell0.Threshold), y0 = TLane.Of(0), sum0 = y0;
        TLane k1 = TLane.Of(cell1.Coefficient), r1 = TLane.Of(-cell1.Threshold), y1 = y0, sum1 = y0;
        TLane k2 = TLane.Of(cell2.Coefficient), r2 = TLane.Of(-cell2.Threshold), y2 = y0, sum2 = y0;
        for (var t = 0; t < factors.Length; t++)
        {
            TLane factor = factors[t], addend = addends[t];
            Step(k0, r0, factor, addend, ref y0, ref sum0);
            Step(k1, r1, factor, addend, ref y1, ref sum1);
            Step(k2, r2, factor, addend, ref y2, ref sum2);
        }

        (scores[0], scores[1], scores[2]) = (sum0, sum1, sum2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step(TLane coefficient, TLane minusThreshold, TLane factor, TLane addend, ref TLane y, ref TLane score)
    {
        var next = TLane.MultiplyAdd(TDynamics.Root(coefficient, factor), y, TDynamics.Shock(coefficient, factor, addend));
        score = TLane.MultiplyAdd(y, TLane.MultiplyAdd(minusThreshold, y, next), score);
        y = next;
    }

    /// <summary>One lane's score, up to a positive factor, for a path of any size.</summary>
    /// <remarks>
    /// The path is kept as y × 2^exponent and the score in units of its highest exponent so far. The exponent also comes down again:
    /// a path that collapses may later rise above its first peak, and would be lost to underflow in between.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ScoreWithoutOverflow(PathCell cell, int lane)
    {
        const int Shift = 200;
        var (large, small) = (Math.ScaleB(1, Shift), Math.ScaleB(1, -Shift));
        var (y, score, shockScale, termScale, exponent, highest) = (0.0, 0.0, 1.0, 1.0, 0, 0);
        var coefficient = Lane128.Of(cell.Coefficient);
        for (var t = 0; t < steps; t++)
        {
            Lane128 factor = Lane128.Of(Factors[t][lane]), addend = Lane128.Of(Addends[t][lane]);
            var shock = TDynamics.Shock(coefficient, factor, addend)[0];
            var next = Math.FusedMultiplyAdd(TDynamics.Root(coefficient, factor)[0], y, shockScale * shock);
            score = Math.FusedMultiplyAdd(termScale * y, Math.FusedMultiplyAdd(-cell.Threshold, y, next), score);
            y = next;

            var move = Math.Abs(y) > large ? Shift : Math.Abs(y) < small && exponent > 0 ? -Shift : 0;
            if (move == 0)
                continue;
            (y, exponent) = (Math.ScaleB(y, -move), exponent + move);
            if (exponent > highest)
                (score, highest) = (Math.ScaleB(score, -2 * Shift), exponent);
            (shockScale, termScale) = (Math.ScaleB(1, -exponent), Math.ScaleB(1, 2 * (exponent - highest)));
        }

        return score;
    }
}
