using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Estimation;

/// <summary>Σa, Σaz and Σa² over a period's cells.</summary>
internal readonly record struct PeriodSums<TLane>(TLane Sum, TLane Cross, TLane Squares);

/// <summary>Every cohort's forecasts, a period at a time, with a value of γ in each lane.</summary>
/// <remarks>
/// It averages moments with the gain min(cap, γ/age), which is the recursion of Mayer and Massmann (2023), eqs. (13) and (15), without inverses.
/// </remarks>
internal sealed class BeliefSweep<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private readonly PanelShape _shape;
    private readonly LearningRule _rule;

    /// <summary>By age, which is from 1 to the panel's span, after room for the rows between the first birth and the last.</summary>
    private readonly AlignedLanes<TLane> _gains;

    /// <summary>For each cohort, the bytes to its gain from the place that has the row's number since the first birth.</summary>
    private readonly nuint[] _places;

    /// <summary>Each moment, by cohort.</summary>
    private readonly AlignedLanes<TLane>[] _moments;

    /// <summary>For each cohort, the last row at which it forecasts.</summary>
    private readonly int[] _lastRows;

    /// <summary>
    /// For each moment, what it averages at each row; and the same with the first gain, which is what a cohort is born
    /// with.
    /// </summary>
    private double[][] _products = [], _inherited = [];

    /// <summary>At each row, what the slope multiplies.</summary>
    private double[] _regressors = [];

    /// <summary>The next row and period, and the cohorts that are learning.</summary>
    private int _row, _period, _oldest, _born;

    public BeliefSweep(PanelShape shape, LearningRule rule)
    {
        (_shape, _rule, _gains) = (shape, rule, new(shape.Births[^1] - shape.Births[0] + shape.Span + 1));
        _places = Array.ConvertAll(shape.Births, birth => (nuint)((shape.Births[^1] - birth) * Unsafe.SizeOf<TLane>()));
        var moments = rule.Law switch { LawOfMotion.Ar0 => 1, LawOfMotion.Ar1 => 4, _ => 2 };
        _moments = [.. Enumerable.Range(0, moments).Select(_ => new AlignedLanes<TLane>(shape.Births.Length))];
        _lastRows = Array.ConvertAll(shape.CellsOfCohort, cells => shape.Periods[shape.PeriodOf[cells[^1]]] - rule.Lag);
    }

    public void Load(double[] y, double[]? x)
    {
        double[] regressor = _rule.Law == LawOfMotion.X ? x! : [0, .. y[..^1]];
        double[] Times(double[] other) => [.. regressor.Select((value, t) => value * other[t])];
        _products = _rule.Law switch
        {
            LawOfMotion.Ar0 => [y],
            LawOfMotion.Ar1 => [Times(y), Times(regressor), y, regressor],
            _ =>
            [Times(y), Times(regressor)]
        };
        _regressors = _rule.Law == LawOfMotion.X ? [.. x![1..], double.NaN] : y;
        _inherited = Array.ConvertAll(_products, values =>
        {
            double[] average = [.. values];
            for (var t = _rule.FirstRow + 1; t < values.Length; t++)
                average[t] = (_rule.FirstGain * values[t]) + ((1 - _rule.FirstGain) * average[t - 1]);
            return average;
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(TLane gamma)
    {
        var gains = _gains.Span[^(_shape.Span + 1)..];
        for (var age = 1; age < gains.Length; age++)
        {
            TLane gain = gamma / TLane.Of(age), cap = TLane.Of(_rule.Cap);
            gains[age] = TLane.Select(TLane.Less(gain, cap), gain, cap);
        }

        (_row, _period, _oldest, _born) = (_rule.FirstRow, 0, 0, 0);
    }

    /// <summary>Writes a(t, s; γ) for each cell of the panel's next period, less that of the first if they are to be relative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PeriodSums<TLane> Next(Span<TLane> forecasts, bool isRelative, ReadOnlySpan<double> expectations, CancellationToken cancellation)
    {
        var (births, cell, last) = (_shape.Births, _shape.Starts[_period], _shape.Periods[_period++] - _rule.Lag);
        var cohorts = _shape.CohortOf.AsSpan(cell, forecasts.Length);

        // Where the cohorts are neighbours, all but the first take in their last row while they forecast.
        var isFused = _rule.Law != LawOfMotion.Ar1 && _row <= last && cohorts[^1] - cohorts[0] == cohorts.Length - 1 && births[cohorts[^1]] < last
            && last > _rule.FirstRow;
        for (; _row <= last; _row++)
        {
            cancellation.ThrowIfCancellationRequested();
            while (_lastRows[_oldest] < _row)
                _oldest++;
            if (isFused && _row == last)
            {
                Absorb(_oldest, cohorts[0] + 1);
                Absorb(cohorts[^1] + 1, _born);
            }
            else
            {
                Absorb(_oldest, _born);
            }

            for (; _born < births.Length && births[_born] <= _row; _born++)
            {
                for (var k = 0; k < _moments.Length; k++)
                    _moments[k].Span[_born] = TLane.Of(_inherited[k][_row]);
            }
        }

        return isFused ? AbsorbAndForecast(forecasts, cohorts[0], expectations[cell..], last, isRelative)
            : Forecast(forecasts, cohorts, expectations[cell..], TLane.Of(_regressors[last]), isRelative);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref TLane At(ref TLane start, nuint bytes) => ref Unsafe.AddByteOffset(ref start, bytes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Absorb(ReadOnlySpan<nuint> places, ref TLane gains, ref TLane moments, TLane value)
    {
        foreach (var place in places)
        {
            var moment = moments;
            moments = TLane.MultiplyAdd(At(ref gains, place), value - moment, moment);
            moments = ref Unsafe.Add(ref moments, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AbsorbTwo(ReadOnlySpan<nuint> places, ref TLane gains, ref TLane first, TLane firstValue, ref TLane second, TLane secondValue)
    {
        nuint at = 0;
        foreach (var place in places)
        {
            TLane gain = At(ref gains, place), one = At(ref first, at), other = At(ref second, at);
            At(ref first, at) = TLane.MultiplyAdd(gain, firstValue - one, one);
            At(ref second, at) = TLane.MultiplyAdd(gain, secondValue - other, other);
            at += (nuint)Unsafe.SizeOf<TLane>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Absorb(int from, int to)
    {
        if (from >= to)
            return;
        var places = _places.AsSpan(from..to);
        ref var gains = ref _gains.Span[_row - _shape.Births[0]];
        if (_moments.Length == 1)
            Absorb(places, ref gains, ref _moments[0].Span[from], TLane.Of(_products[0][_row]));
        for (var k = 1; k < _moments.Length; k += 2)
        {
            AbsorbTwo(
                places, ref gains, ref _moments[k - 1].Span[from], TLane.Of(_products[k - 1][_row]), ref _moments[k].Span[from], TLane.Of(_products[k][_row]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private PeriodSums<TLane> AbsorbAndForecast(Span<TLane> forecasts, int cohort, ReadOnlySpan<double> z, int row, bool isRelative) =>
        _rule.Law == LawOfMotion.Ar0
            ? AbsorbAndForecast(LawOfMotion.Ar0, forecasts, cohort, z, row, isRelative)
            : AbsorbAndForecast(LawOfMotion.X, forecasts, cohort, z, row, isRelative);

    /// <summary>The same numbers as the two steps give apart, but the averaging is done while the divisions run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PeriodSums<TLane> AbsorbAndForecast(LawOfMotion law, Span<TLane> forecasts, int cohort, ReadOnlySpan<double> z, int row, bool isRelative)
    {
        ref TLane first = ref _moments[0].Span[cohort], second = ref _moments[^1].Span[cohort];
        ref TLane gains = ref _gains.Span[row - _shape.Births[0]], forecast = ref forecasts[0];
        ref var places = ref _places.AsSpan(cohort, forecasts.Length)[0];
        ref var expectations = ref MemoryMarshal.GetReference(z[..forecasts.Length]);
        TLane firstValue = TLane.Of(_products[0][row]), secondValue = TLane.Of(_products[^1][row]), regressor = TLane.Of(_regressors[row]);
        var own = Simple(law, first, second, regressor);
        var origin = isRelative ? own : TLane.Of(0);
        TLane sum = forecast = own - origin, cross = sum * TLane.Of(expectations), squares = sum * sum;
        for (nuint i = 1, at = (nuint)Unsafe.SizeOf<TLane>(), count = (uint)forecasts.Length; i < count; i++, at += (nuint)Unsafe.SizeOf<TLane>())
        {
            TLane gain = At(ref gains, Unsafe.Add(ref places, i)), one = At(ref first, at), other = one;
            At(ref first, at) = one = TLane.MultiplyAdd(gain, firstValue - one, one);
            if (law != LawOfMotion.Ar0)
            {
                other = At(ref second, at);
                At(ref second, at) = other = TLane.MultiplyAdd(gain, secondValue - other, other);
            }

            var a = At(ref forecast, at) = Simple(law, one, other, regressor) - origin;
            sum += a;
            cross = TLane.MultiplyAdd(a, TLane.Of(Unsafe.Add(ref expectations, i)), cross);
            squares = TLane.MultiplyAdd(a, a, squares);
        }

        return new(sum, cross, squares);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private PeriodSums<TLane> Forecast(Span<TLane> forecasts, ReadOnlySpan<int> cohorts, ReadOnlySpan<double> z, TLane regressor, bool isRelative) =>
        _rule.Law switch
        {
            LawOfMotion.Ar0 => Forecast(LawOfMotion.Ar0, forecasts, cohorts, z, regressor, isRelative),
            LawOfMotion.Ar1 => Forecast(LawOfMotion.Ar1, forecasts, cohorts, z, regressor, isRelative),
            _ => Forecast(LawOfMotion.X, forecasts, cohorts, z, regressor, isRelative),
        };

    /// <summary>Compiled once for each law. The sums are taken while the divisions run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PeriodSums<TLane> Forecast(
        LawOfMotion law, Span<TLane> forecasts, ReadOnlySpan<int> cohorts, ReadOnlySpan<double> z, TLane regressor, bool isRelative)
    {
        ref var first = ref MemoryMarshal.GetReference(_moments[0].Span);
        ref var second = ref MemoryMarshal.GetReference(_moments[law == LawOfMotion.Ar0 ? 0 : 1].Span);
        TLane sum = TLane.Of(0), cross = sum, squares = sum, origin = isRelative ? One(law, ref first, ref second, cohorts[0], regressor) : sum;
        cohorts = cohorts[..forecasts.Length];
        z = z[..forecasts.Length];
        for (var i = 0; i < forecasts.Length; i++)
        {
            var a = forecasts[i] = One(law, ref first, ref second, cohorts[i], regressor) - origin;
            sum += a;
            cross = TLane.MultiplyAdd(a, TLane.Of(z[i]), cross);
            squares = TLane.MultiplyAdd(a, a, squares);
        }

        return new(sum, cross, squares);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLane One(LawOfMotion law, ref TLane first, ref TLane second, int cohort, TLane regressor)
    {
        TLane cross = Unsafe.Add(ref first, (uint)cohort), squares = Unsafe.Add(ref second, (uint)cohort);
        return law == LawOfMotion.Ar1 ? Iterated(cross, squares, _moments[2].Span[cohort], _moments[3].Span[cohort], regressor, _rule.Horizon)
            : Simple(law, cross, squares, regressor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane Simple(LawOfMotion law, TLane cross, TLane squares, TLane regressor) =>
        law == LawOfMotion.Ar0 ? cross : TLane.Less(TLane.Of(0), squares) & (regressor * cross / squares);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane Iterated(TLane cross, TLane squares, TLane meanY, TLane meanX, TLane last, int horizon)
    {
        TLane variance = squares - (meanX * meanX), total = TLane.Of(0);
        var slope = TLane.Less(TLane.Of(1e-12) * squares, variance) & ((cross - (meanY * meanX)) / variance);
        for (var step = 0; step < horizon; step++)
            total += last = TLane.MultiplyAdd(slope, last - meanX, meanY);
        return total / TLane.Of(horizon);
    }
}
