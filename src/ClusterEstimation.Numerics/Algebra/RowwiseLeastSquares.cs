using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>A regression in each lane that takes one row at a time, by Gentleman's (1973) rotations without square roots.</summary>
/// <remarks>It never forms X′X, so it stays accurate where a series grows by many powers of ten. A NaN in a row makes its lane's results NaN.</remarks>
internal sealed class RowwiseLeastSquares<TLane>(int regressors)
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>
    /// For each regressor, its sum of squares given the earlier ones, then the slopes on it of the later columns. Last comes the residual sum.
    /// </summary>
    private readonly AlignedLanes<TLane> _factor = new((regressors * (regressors + 3) / 2) + 1);

    private readonly AlignedLanes<TLane> _row = new(regressors + 1);

    /// <summary>The next row: the regressors, and then the regressand. <see cref="Add"/> overwrites it.</summary>
    public Span<TLane> Row => _row.Span;

    public void Clear() => _factor.Span.Clear();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add()
    {
        Span<TLane> factor = _factor.Span, row = _row.Span;
        var (weight, at) = (TLane.Of(1), 0);
        for (var i = 0; i < row.Length - 1; i++)
        {
            TLane x = row[i], before = factor[at], weighted = weight * x, after = TLane.MultiplyAdd(weighted, x, before);
            TLane isNew = TLane.Less(TLane.Of(0), after), inverse = isNew & (TLane.Of(1) / after);
            TLane keep = TLane.Select(isNew, before * inverse, TLane.Of(1)), take = weighted * inverse, minus = x ^ TLane.Of(-0.0);
            factor[at++] = after;
            weight *= keep;
            for (var j = i + 1; j < row.Length; j++, at++)
            {
                TLane slope = factor[at], value = row[j];
                row[j] = TLane.MultiplyAdd(minus, slope, value);
                factor[at] = TLane.MultiplyAdd(take, value, keep * slope);
            }
        }

        factor[at] = TLane.MultiplyAdd(weight * row[^1], row[^1], factor[at]);
    }

    /// <summary>t |t| for the last regressor, which orders as t does. NaN where it or the residuals have a sum of squares no larger than the floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLane SignedSquareOfT(int rows, TLane floor)
    {
        var last = _factor.Span[^3..];
        TLane squares = last[0], slope = last[1], residual = last[2];
        var exists = TLane.Less(floor, squares) & TLane.Less(floor, residual);
        return TLane.Select(exists, slope * TLane.Abs(slope) * squares * TLane.Of(rows - regressors) / residual, TLane.Of(double.NaN));
    }

    /// <summary>The sum of squares of a regressor, given the earlier ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLane Squares(int regressor) => _factor.Span[regressor * ((2 * regressors) + 3 - regressor) / 2];
}
