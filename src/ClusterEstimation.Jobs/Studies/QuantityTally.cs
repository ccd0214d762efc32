using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Summaries;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>What a quantity is judged by: its true and its tested value, NaN if it has none, and the Wald test's critical value and size.</summary>
internal readonly record struct Yardstick(double Truth, double Tested, double Critical, double Size);

/// <summary>How often something happened.</summary>
internal sealed class Rate
{
    public long Count { get; private set; }

    public long Hits { get; private set; }

    public void Add(long count, long hits) => (Count, Hits) = (Count + count, Hits + hits);
}

/// <summary>One quantity's share of a <see cref="Tally"/>. A part is null where the quantity cannot have it.</summary>
internal sealed class QuantityTally
{
    private readonly bool _hasTwin;

    /// <param name="quantity">What is tallied.</param>
    /// <param name="slots">Where its numbers stand.</param>
    /// <param name="yardstick">What they are judged by.</param>
    /// <param name="pilot">Null to keep every value; otherwise an exact tally, whose values set the bins.</param>
    /// <param name="twin">An earlier one that always has the same estimates and truth, and tallies them for both.</param>
    /// <param name="isLean">Whether to tally only what is reported. The stored tallies of older studies hold more.</param>
    /// <param name="expected">How many values to make room for.</param>
    public QuantityTally(Quantity quantity, Slots slots, Yardstick yardstick, QuantityTally? pilot, QuantityTally? twin, bool isLean, int expected = 0)
    {
        Distribution? Start(bool exists, Distribution? pilot, Asked asked = Asked.All) =>
            !exists ? null : pilot is ExactDistribution exact ? new BinnedDistribution(exact, isLean ? asked : Asked.All) : new ExactDistribution(expected);
        (Quantity, Slots, Yardstick, _hasTwin) = (quantity, slots, yardstick, twin is not null);
        var hasTruth = !double.IsNaN(yardstick.Truth);
        Estimates = twin?.Estimates ?? Start(slots.Estimate >= 0, pilot?.Estimates);
        AbsoluteErrors = twin?.AbsoluteErrors ?? Start(slots.Estimate >= 0 && hasTruth, pilot?.AbsoluteErrors, Asked.Quantiles);
        StandardErrors = Start(slots.Error >= 0, pilot?.StandardErrors, Asked.Moments);
        Widths = Start(slots.Interval >= 0, pilot?.Widths);
        WaldCovered = slots.Error >= 0 && hasTruth ? new() : null;
        IntervalCovered = slots.Interval >= 0 && hasTruth ? new() : null;
        Rejected = slots.PValue >= 0 || (slots.Error >= 0 && !double.IsNaN(yardstick.Tested)) ? new() : null;
        Unbounded = slots.Unbounded >= 0 ? new() : null;
    }

    public Quantity Quantity { get; }

    public Slots Slots { get; }

    public Yardstick Yardstick { get; }

    public Distribution? Estimates { get; }

    public Distribution? AbsoluteErrors { get; }

    public Distribution? StandardErrors { get; }

    public Distribution? Widths { get; }

    public Rate? WaldCovered { get; }

    public Rate? IntervalCovered { get; }

    public Rate? Rejected { get; }

    public Rate? Unbounded { get; }

    /// <summary>Replications that lack any of the quantity's numbers.</summary>
    public Rate Failed { get; } = new();

    /// <summary>Without those that it shares with a twin.</summary>
    public IEnumerable<Distribution> Distributions =>
        new[] { Estimates, AbsoluteErrors, StandardErrors, Widths }.Skip(_hasTwin ? 2 : 0).OfType<Distribution>();

    private IEnumerable<Rate> Rates => new[] { WaldCovered, IntervalCovered, Rejected, Failed, Unbounded }.OfType<Rate>();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowBatch rows)
    {
        var (slots, (truth, tested, critical, size)) = (Slots, Yardstick);
        if (slots.Estimate >= 0 && !_hasTwin)
        {
            var estimates = rows.Present(slots.Estimate);
            Estimates!.Add(estimates);
            AbsoluteErrors?.Add(rows.Distances(estimates, truth));
        }

        if (slots.Error >= 0)
        {
            var errors = rows.Present(slots.Error);
            StandardErrors!.Add(errors);
            var covered = Covering(rows[slots.Estimate], rows[slots.Error], truth, critical);
            WaldCovered?.Add(errors.Length, covered);
            if (slots.PValue < 0)
                Rejected?.Add(errors.Length, errors.Length - (tested == truth ? covered : Covering(rows[slots.Estimate], rows[slots.Error], tested, critical)));
        }

        if (slots.Interval >= 0)
            AddIntervals(rows[slots.Interval], rows[slots.Interval + 1], truth);
        if (slots.PValue >= 0)
            Rejected!.Add(rows.Present(slots.PValue).Length, AtMost(rows[slots.PValue], size));
        if (slots.Unbounded >= 0)
            Unbounded!.Add(rows.Present(slots.Unbounded).Length, rows[slots.Unbounded].Count(1));
        Failed.Add(rows.Count, rows.Lacking([slots.Estimate, slots.Error, slots.Interval, slots.PValue]));
    }

    public void Write(BinaryWriter writer)
    {
        foreach (var distribution in Distributions.Cast<BinnedDistribution>())
            distribution.Write(writer);
        foreach (var rate in Rates)
        {
            writer.Write(rate.Count);
            writer.Write(rate.Hits);
        }
    }

    public void Merge(BinaryReader reader)
    {
        foreach (var distribution in Distributions.Cast<BinnedDistribution>())
            distribution.Merge(reader);
        foreach (var rate in Rates)
            rate.Add(reader.ReadInt64(), reader.ReadInt64());
    }

    /// <summary>The Wald intervals that hold a value. One that lacks a number holds none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Covering(ReadOnlySpan<double> estimates, ReadOnlySpan<double> errors, double value, double critical)
    {
        var count = 0;
        for (var i = 0; i < estimates.Length; i++)
            count += Math.Abs(estimates[i] - value) <= critical * errors[i] ? 1 : 0;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int AtMost(ReadOnlySpan<double> values, double bound)
    {
        var count = 0;
        foreach (var value in values)
            count += value <= bound ? 1 : 0;
        return count;
    }

    private void AddIntervals(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, double truth)
    {
        Span<double> widths = stackalloc double[lower.Length];
        var (count, covered) = (0, 0);
        for (var i = 0; i < lower.Length; i++)
        {
            widths[count] = upper[i] - lower[i];
            count += double.IsNaN(lower[i]) ? 0 : 1;
            covered += lower[i] <= truth && truth <= upper[i] ? 1 : 0;
        }

        Widths!.Add(widths[..count]);
        IntervalCovered?.Add(count, covered);
    }
}
