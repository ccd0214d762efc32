using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>The windows of a series of this length: each has at least <paramref name="Window"/> rows of a regression with so many lagged differences.</summary>
internal readonly record struct AdfShape(int Length, int Window, int Lag)
{
    /// <summary>The first observation, from 0, at which a window can end.</summary>
    public int FirstEnd => Window + Lag;

    public int Ends => Length - FirstEnd;

    public long Windows => (long)Ends * (Ends + 1) / 2;
}

/// <summary>ADF statistics over all windows: Phillips, Shi and Yu (2015). One thread uses it at a time.</summary>
internal interface IAdfWindows
{
    /// <param name="y">The series, scaled to about 1.</param>
    /// <param name="forward">For each end, t |t| of the window from the first observation; −∞ where there is none.</param>
    /// <param name="backward">For each end, the largest t |t| of any window.</param>
    /// <param name="cancellation">Stops it.</param>
    /// <returns>The windows that have no statistic.</returns>
    long Scan(ReadOnlySpan<double> y, Span<double> forward, Span<double> backward, CancellationToken cancellation);
}

/// <summary>Any lag and any data. Each window grows back from its own end, so nothing outside it can spoil its accuracy. Lanes are neighbouring ends.</summary>
internal sealed class AdfWindows<TLane>(AdfShape shape) : IAdfWindows
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>A regressor or residual that is below this share of the level is only rounding.</summary>
    private const double Rounding = 2e-15;

    private readonly RowwiseLeastSquares<TLane> _regression = new(shape.Lag + 2);

    /// <summary>With NaN on both sides, which voids the lanes that reach beyond the series.</summary>
    private readonly double[] _levels = [.. Enumerable.Repeat(double.NaN, shape.Length + (2 * TLane.Count))];

    private readonly double[] _changes = [.. Enumerable.Repeat(double.NaN, shape.Length + (2 * TLane.Count))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Scan(ReadOnlySpan<double> y, Span<double> forward, Span<double> backward, CancellationToken cancellation)
    {
        y.CopyTo(_levels.AsSpan(TLane.Count));
        for (var t = 1; t < y.Length; t++)
            _changes[TLane.Count + t] = y[t] - y[t - 1];

        _regression.Clear();
        for (var t = shape.Lag + 1; t < y.Length; t++)
        {
            AddRow(t, centre: At(_levels, 0));
            if (t >= shape.FirstEnd)
                forward[t - shape.FirstEnd] = TLane.AtLeast(TLane.Of(double.NegativeInfinity), Statistic(t - shape.Lag, At(_levels, t)))[0];
        }

        var found = 0L;
        for (var end = shape.FirstEnd; end < y.Length; end += TLane.Count)
        {
            cancellation.ThrowIfCancellationRequested();
            _regression.Clear();
            TLane level = At(_levels, end), best = TLane.Of(double.NegativeInfinity);
            for (var rows = 1; rows < end + TLane.Count - shape.Lag; rows++)
            {
                AddRow(end + 1 - rows, level);
                if (rows < shape.Window)
                    continue;
                var statistic = Statistic(rows, level);
                best = TLane.AtLeast(best, statistic);
                found += uint.PopCount(TLane.TrueLanes(TLane.Equal(statistic, statistic)));
            }

            for (var lane = 0; lane < Math.Min(TLane.Count, y.Length - end); lane++)
                backward[end + lane - shape.FirstEnd] = Math.Max(best[lane], forward[end + lane - shape.FirstEnd]);
        }

        return shape.Windows - found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane At(double[] padded, int t) => MemoryMarshal.Cast<double, TLane>(padded.AsSpan(TLane.Count + t, TLane.Count))[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddRow(int t, TLane centre)
    {
        var row = _regression.Row;
        row[0] = TLane.Of(1);
        for (var lag = 1; lag <= shape.Lag; lag++)
            row[lag] = At(_changes, t - lag);
        (row[^2], row[^1]) = (At(_levels, t - 1) - centre, At(_changes, t));
        _regression.Add();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLane Statistic(int rows, TLane level)
    {
        var floor = level * level * TLane.Of(rows * Rounding * Rounding);
        var statistic = _regression.SignedSquareOfT(rows, floor);
        for (var lag = 1; lag <= shape.Lag; lag++)
            statistic |= TLane.LessOrEqual(_regression.Squares(lag), floor);
        return statistic;
    }
}
