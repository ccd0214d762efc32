using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>Where a quantity's numbers stand in a replication's row, −1 where it has none; and its estimator's number.</summary>
internal readonly record struct Slots(int Estimator, int Estimate, int Error, int Interval, int PValue, int Unbounded = -1);

/// <summary>How the numbers of a replication are laid out as a row.</summary>
internal sealed class StudyLayout
{
    /// <summary>A design's kept rows are held in memory, so their numbers are limited to this many: 128 MiB.</summary>
    public const int MaxKept = 1 << 24;

    /// <summary>The columns of <see cref="Describe"/>.</summary>
    public static readonly string[] Columns = ["estimator", "parameter", "estimate", "se", "lower", "upper", "p_value", "failure"];

    public StudyLayout(IReadOnlyList<Quantity> quantities)
    {
        Quantities = quantities;
        List<string> estimators = [.. quantities.Select(quantity => quantity.Estimator).Distinct()];
        var owners = new List<int>();
        Slots = [.. quantities.Select(quantity =>
        {
            var estimator = estimators.IndexOf(quantity.Estimator);
            int Take(Outputs output, int count)
            {
                if (!quantity.Outputs.HasFlag(output))
                    return -1;
                owners.AddRange(Enumerable.Repeat(estimator, count));
                return owners.Count - count;
            }

            return new Slots(
                estimator, Take(Outputs.Estimate, 1), Take(Outputs.EstimateAndError, 1), Take(Outputs.Interval, 2),
                Take(Outputs.PValue, 1), Take(MoreOutputs.Unbounded, 1));
        })];
        (Estimators, EstimatorOfSlot) = (estimators, [.. owners]);
        var byEstimator = Enumerable.Range(0, quantities.Count).GroupBy(quantity => Slots[quantity].Estimator);
        QuantitiesOfEstimator = [.. byEstimator.Select(own => own.ToArray())];
    }

    public IReadOnlyList<Quantity> Quantities { get; }

    public IReadOnlyList<string> Estimators { get; }

    public Slots[] Slots { get; }

    public int[] EstimatorOfSlot { get; }

    public int[][] QuantitiesOfEstimator { get; }

    public int Width => EstimatorOfSlot.Length;

    /// <summary>One quantity of one replication, for the user.</summary>
    public Datum[] Describe(int quantity, ReadOnlySpan<double> row, ReadOnlySpan<Cause?> causes)
    {
        static Datum At(ReadOnlySpan<double> row, int slot, int offset = 0) => slot < 0 || double.IsNaN(row[slot + offset])
            ? Datum.Missing
            : double.IsInfinity(row[slot + offset]) ? row[slot + offset] > 0 ? "Inf" : "-Inf" : row[slot + offset];
        var slots = Slots[quantity];
        var isUnbounded = slots.Unbounded >= 0 && row[slots.Unbounded] == 1;
        return
        [
            Quantities[quantity].Estimator, Quantities[quantity].Parameter, At(row, slots.Estimate), At(row, slots.Error),
            isUnbounded ? "-Inf" : At(row, slots.Interval), isUnbounded ? "Inf" : At(row, slots.Interval, 1),
            At(row, slots.PValue), causes[slots.Estimator]?.Text,
        ];
    }
}
