using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>Computes one side's targets for a sample in each lane. One thread uses it at a time.</summary>
internal sealed class SampleStatistics<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private readonly SampleSums<TLane> _summer;

    /// <summary>For each column that is summed, a series of it and the rows in which that is used.</summary>
    private readonly (View View, int[] Rows)[] _summed;

    private double[] _sorted = [];

    /// <param name="side">What to compute.</param>
    /// <param name="columns">Those of another on the same sample, to share.</param>
    public SampleStatistics(Side side, SeriesColumns<TLane>? columns = null)
    {
        (Side, Columns) = (side, columns ?? new SeriesColumns<TLane>(side.Series, side.Presence, side.Layout.Rows));
        (_summer, Values, Sums) = (new(side.Sums, Columns), new(side.Series, side.Sums), new TLane[side.Sums.Count]);
        _summed = [.. side.Sums.Groups.SelectMany(group => group.Sums.Keys, (group, view) => (view, group.Rows))
            .DistinctBy(one => one.view.Column)];
    }

    public Side Side { get; }

    public SeriesColumns<TLane> Columns { get; }

    public TLane[] Sums { get; }

    public TargetValues<TLane> Values { get; }

    /// <summary>R's type 7, by selection. It is NaN if any number is.</summary>
    public static double Quantile(double[] numbers, double probability) =>
        Array.Exists(numbers, double.IsNaN)
            ? double.NaN
            : ArrayStatistics.QuantileCustomInplace(numbers, probability, QuantileDefinition.R7);

    /// <summary>Makes the series and their sums, once the variables are filled.</summary>
    /// <param name="values">The terms that do not vary.</param>
    public void Sum(double[] values)
    {
        Columns.Compute(values);
        foreach (var (view, rows) in _summed)
            Columns.Centre(view, rows);
        SumAgain();
    }

    /// <summary>Of columns that are made already.</summary>
    public void SumAgain() => _summer.Write(Sums);

    /// <summary>Fills <see cref="Values"/> from the sums.</summary>
    public void Finish(double[] values)
    {
        foreach (var statistic in Values.Quantiles)
        {
            var lanes = MemoryMarshal.Cast<TLane, double>(Values.Terms.AsSpan(Side.Series.Leaves[statistic], 1));
            Array.Resize(ref _sorted, Side.Sums.GroupOf[statistic].Rows.Length);
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                Gather(statistic, lane, _sorted);
                lanes[lane] = Quantile(_sorted, Side.Series.Statistics[statistic].Probability);
            }
        }

        Values.Compute(Sums, values);
    }

    /// <summary>One lane of a statistic's first series, in its rows.</summary>
    public void Gather(int statistic, int lane, Span<double> numbers)
    {
        var (rows, view) = (Side.Sums.GroupOf[statistic].Rows, Side.Series.Arguments[statistic][0]);
        ref var series = ref Unsafe.Add(ref Unsafe.As<TLane, double>(ref Columns.Start(view)), lane);
        var centre = Columns.CentreOf(view)[lane];
        for (var i = 0; i < rows.Length; i++)
            numbers[i] = Unsafe.Add(ref series, (nint)rows[i] * TLane.Count) + centre;
    }
}
