using ClusterEstimation.Numerics.Summaries;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>What a quantity is judged by: its true and its tested value, NaN if it has none, and the Wald test's critical value and size.</summary>
internal readonly record struct Yardstick(double Truth, double Tested, double Critical, double Size);

/// <summary>How often something happened.</summary>
internal sealed class Rate
{
    public long Count { get; private set; }

    public long Hits { get; private set; }

    public void Add(bool hit) => Add(1, hit ? 1 : 0);

    public void Add(long count, long hits) => (Count, Hits) = (Count + count, Hits + hits);
}

/// <summary>One quantity's share of a <see cref="Tally"/>. A part is null where the quantity cannot have it.</summary>
internal sealed class QuantityTally
{
    public QuantityTally(Quantity quantity, Slots slots, Yardstick yardstick, QuantityTally? pilot, int expected = 0)
    {
        Distribution? Start(bool exists, Distribution? pilot) =>
            !exists ? null : pilot is ExactDistribution exact ? new BinnedDistribution(exact) : new ExactDistribution(expected);
        (Quantity, Slots, Yardstick) = (quantity, slots, yardstick);
        var hasTruth = !double.IsNaN(yardstick.Truth);
        Estimates = Start(slots.Estimate >= 0, pilot?.Estimates);
        AbsoluteErrors = Start(slots.Estimate >= 0 && hasTruth, pilot?.AbsoluteErrors);
        StandardErrors = Start(slots.Error >= 0, pilot?.StandardErrors);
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

    public IEnumerable<Distribution> Distributions => new[] { Estimates, AbsoluteErrors, StandardErrors, Widths }.OfType<Distribution>();

    private IEnumerable<Rate> Rates => new[] { WaldCovered, IntervalCovered, Rejected, Failed, Unbounded }.OfType<Rate>();

    public QuantityTally StartBinned() => new(Quantity, Slots, Yardstick, this);

    public void Add(double[] row)
    {
        var ((truth, tested, critical, size), slots) = (Yardstick, Slots);
        if (Has(row, slots.Estimate))
        {
            Estimates!.Add(row[slots.Estimate]);
            AbsoluteErrors?.Add(Math.Abs(row[slots.Estimate] - truth));
        }

        if (Has(row, slots.Error))
        {
            var (estimate, error) = (row[slots.Estimate], row[slots.Error]);
            StandardErrors!.Add(error);
            WaldCovered?.Add(Math.Abs(estimate - truth) <= critical * error);
            if (slots.PValue < 0)
                Rejected?.Add(Math.Abs(estimate - tested) > critical * error);
        }

        if (Has(row, slots.Interval))
        {
            var (lower, upper) = (row[slots.Interval], row[slots.Interval + 1]);
            Widths!.Add(upper - lower);
            IntervalCovered?.Add(lower <= truth && truth <= upper);
        }

        if (Has(row, slots.PValue))
            Rejected!.Add(row[slots.PValue] <= size);
        if (Has(row, slots.Unbounded))
            Unbounded!.Add(row[slots.Unbounded] == 1);
        Failed.Add(Lacks(row, slots.Estimate) || Lacks(row, slots.Error) || Lacks(row, slots.Interval) || Lacks(row, slots.PValue));

        static bool Has(double[] row, int slot) => slot >= 0 && !double.IsNaN(row[slot]);
        static bool Lacks(double[] row, int slot) => slot >= 0 && double.IsNaN(row[slot]);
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
}
