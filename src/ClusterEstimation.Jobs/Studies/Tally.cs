using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>How often an estimator failed for one cause, and the first replication in which it did.</summary>
internal readonly record struct FailureCount(long Count, long First);

/// <summary>All that the summary needs of a design's replications: exact for kept rows, and in mergeable bins beyond them.</summary>
internal sealed class Tally
{
    private const int MostCauses = 1000;

    private Tally(IEnumerable<QuantityTally> quantities, int overlap) => (Quantities, Overlap) = ([.. quantities], overlap);

    public QuantityTally[] Quantities { get; }

    public int Overlap { get; }

    public long Count { get; private set; }

    public SortedDictionary<(int Estimator, Cause Cause), FailureCount> Failures { get; } = new(Comparer<(int Estimator, Cause Cause)>.Create(
        (a, b) => a.Estimator != b.Estimator ? a.Estimator - b.Estimator : string.CompareOrdinal(a.Cause.Text, b.Cause.Text)));

    public static Tally Exact(KeptRows rows, Experiment experiment, Hypothesis? hypothesis)
    {
        var (size, normal) = (Significance.Size(experiment.Level), Significance.CriticalValue(experiment.Level));
        var quantities = rows.Layout.Quantities.Select((quantity, i) =>
        {
            var (truth, critical) = experiment.Standards?[i] ?? (experiment.Truth.GetValueOrDefault(quantity.Parameter, double.NaN), normal);
            var tested = hypothesis?.Parameter == quantity.Parameter ? hypothesis.Value : truth;
            return new QuantityTally(quantity, rows.Layout.Slots[i], new Yardstick(truth, tested, critical, size), pilot: null, rows.Count);
        });
        return new Tally(quantities, experiment.Overlap).With(rows);
    }

    /// <summary>An empty tally whose bins suit the values in this exact one.</summary>
    public Tally StartBinned() => new(Quantities.Select(quantity => quantity.StartBinned()), Overlap);

    public Tally With(KeptRows rows)
    {
        foreach (var (number, row, causes) in rows.Read())
            Add(number, row, causes);
        return this;
    }

    public void Add(long number, double[] row, Cause?[] causes)
    {
        Count++;
        foreach (var quantity in Quantities)
            quantity.Add(row);
        for (var estimator = 0; estimator < causes.Length; estimator++)
        {
            if (causes[estimator] is { } cause)
                AddFailures((estimator, cause), new FailureCount(1, number));
        }
    }

    public byte[] Save() => Bytes.Of(writer =>
    {
        writer.Write(Count);
        foreach (var quantity in Quantities)
            quantity.Write(writer);
        writer.WriteList(Failures, failure =>
        {
            writer.Write(failure.Key.Estimator);
            Cause.Write(failure.Key.Cause, writer);
            writer.Write(failure.Value.Count);
            writer.Write(failure.Value.First);
        });
    });

    public void Merge(byte[] saved)
    {
        using var reader = Bytes.Reader(saved);
        Count += reader.ReadInt64();
        foreach (var quantity in Quantities)
            quantity.Merge(reader);
        for (var left = reader.ReadCount(); left > 0; left--)
            AddFailures((reader.ReadInt32(), Cause.Read(reader)!), new FailureCount(reader.ReadInt64(), reader.ReadInt64()));
    }

    private void AddFailures((int, Cause) key, FailureCount more)
    {
        Failures[key] = Failures.TryGetValue(key, out var known) ? new(known.Count + more.Count, Math.Min(known.First, more.First)) : more;
        if (Failures.Count > MostCauses)
            throw new JobFailedException($"The replications failed for more than {MostCauses:N0} different causes. A cause should be a few fixed words.");
    }
}
