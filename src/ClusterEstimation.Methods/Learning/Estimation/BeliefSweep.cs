using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Estimation;

/// <summary>Every cohort's forecasts, with a value of γ in each lane.</summary>
/// <remarks>It averages moments with the gain min(cap, γ/age), which is the recursion of Mayer and Massmann (2023), eqs. (13) and (15), without inverses.</remarks>
internal sealed class BeliefSweep<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private readonly PanelShape _shape;
    private readonly LearningRule _rule;
    private readonly AlignedLanes<TLane> _gains;

    /// <summary>Each moment, by cohort.</summary>
    private readonly AlignedLanes<TLane>[] _moments;

    /// <summary>For each cohort, the last row at which it forecasts.</summary>
    private readonly int[] _lastRows;

    /// <summary>For each moment, what it averages at each row; and the same with the gain at its cap, which is what a cohort is born with.</summary>
    private double[][] _products = [], _inherited = [];

    /// <summary>At each row, what the slope multiplies.</summary>
    private double[] _regressors = [];

    public BeliefSweep(PanelShape shape, LearningRule rule)
    {
        (_shape, _rule, _gains) = (shape, rule, new(shape.Span + 1));
        _moments = [.. Enumerable.Range(0, rule.Law switch { LawOfMotion.Ar0 => 1, LawOfMotion.Ar1 => 4, _ => 2 }).Select(_ => new AlignedLanes<TLane>(shape.Births.Length))];
        _lastRows = Array.ConvertAll(shape.CellsOfCohort, cells => shape.Periods[shape.PeriodOf[cells[^1]]] - rule.Lag);
    }

    public void Load(double[] y, double[]? x)
    {
        double[] regressor = _rule.Law == LawOfMotion.X ? x! : [0, .. y[..^1]];
        double[] Times(double[] other) => [.. regressor.Select((value, t) => value * other[t])];
        _products = _rule.Law switch { LawOfMotion.Ar0 => [y], LawOfMotion.Ar1 => [Times(y), Times(regressor), y, regressor], _ => [Times(y), Times(regressor)] };
        _regressors = _rule.Law == LawOfMotion.X ? [.. x![1..], double.NaN] : y;
        _inherited = Array.ConvertAll(_products, values =>
        {
            double[] average = [.. values];
            for (var t = _rule.FirstRow + 1; t < values.Length; t++)
                average[t] = (_rule.Cap * values[t]) + ((1 - _rule.Cap) * average[t - 1]);
            return average;
        });
    }

    /// <summary>Writes a(t, s; γ) for each cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(TLane gamma, Span<TLane> forecasts, CancellationToken cancellation)
    {
        var gains = _gains.Span;
        for (var age = 1; age < gains.Length; age++)
        {
            TLane gain = gamma / TLane.Of(age), cap = TLane.Of(_rule.Cap);
            gains[age] = TLane.Select(TLane.Less(gain, cap), gain, cap);
        }

        var (births, periods, starts) = (_shape.Births, _shape.Periods, _shape.Starts);
        for (var (t, period, oldest, born) = (_rule.FirstRow, 0, 0, 0); period < periods.Length; t++)
        {
            cancellation.ThrowIfCancellationRequested();
            while (_lastRows[oldest] < t)
                oldest++;
            for (var k = 0; k < _moments.Length && oldest < born; k++)
                Absorb(_moments[k].Span[oldest..born], births.AsSpan(oldest..born), gains, t, TLane.Of(_products[k][t]));
            for (; born < births.Length && births[born] <= t; born++)
            {
                for (var k = 0; k < _moments.Length; k++)
                    _moments[k].Span[born] = TLane.Of(_inherited[k][t]);
            }

            if (periods[period] - _rule.Lag == t)
                Forecast(forecasts[starts[period]..starts[period + 1]], _shape.CohortOf.AsSpan(starts[period]..starts[++period]), TLane.Of(_regressors[t]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Absorb(Span<TLane> moments, ReadOnlySpan<int> births, ReadOnlySpan<TLane> gains, int t, TLane value)
    {
        births = births[..moments.Length];
        for (var i = 0; i < moments.Length; i++)
            moments[i] = TLane.MultiplyAdd(gains[t - births[i]], value - moments[i], moments[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Forecast(Span<TLane> forecasts, ReadOnlySpan<int> cohorts, TLane regressor)
    {
        cohorts = cohorts[..forecasts.Length];
        Span<TLane> cross = _moments[0].Span, squares = _moments[Math.Min(1, _moments.Length - 1)].Span[..cross.Length];
        if (_rule.Law == LawOfMotion.Ar0)
        {
            for (var i = 0; i < forecasts.Length; i++)
                forecasts[i] = cross[cohorts[i]];
        }
        else if (_rule.Law != LawOfMotion.Ar1)
        {
            for (var i = 0; i < forecasts.Length; i++)
                forecasts[i] = TLane.Less(TLane.Of(0), squares[cohorts[i]]) & (regressor * cross[cohorts[i]] / squares[cohorts[i]]);
        }
        else
        {
            for (var i = 0; i < forecasts.Length; i++)
            {
                TLane meanY = _moments[2].Span[cohorts[i]], meanX = _moments[3].Span[cohorts[i]], variance = squares[cohorts[i]] - (meanX * meanX);
                var slope = TLane.Less(TLane.Of(1e-12) * squares[cohorts[i]], variance) & ((cross[cohorts[i]] - (meanY * meanX)) / variance);
                TLane ahead = regressor, total = TLane.Of(0);
                for (var step = 0; step < _rule.Horizon; step++)
                    total += ahead = TLane.MultiplyAdd(slope, ahead - meanX, meanY);
                forecasts[i] = total / TLane.Of(_rule.Horizon);
            }
        }
    }
}
