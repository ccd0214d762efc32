using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>How often an estimator failed for one cause, and the first replication in which it did.</summary>
internal readonly record struct FailureCount(long Count, long First);

/// <summary>All that the summary needs of a design's replications: exact for kept rows, and in mergeable bins beyond them.</summary>
internal sealed class Tally
{
    private const int MostCauses = 1000;

    private readonly QuantityTally[] _quantities;
    private readonly Experiment _experiment;
    private readonly StudyLayout _layout;
    private RowBatch? _pending;

    private Tally(StudyLayout layout, Experiment experiment, Func<int, QuantityTally?, QuantityTally> start)
    {
        (_layout, _experiment, _quantities) = (layout, experiment, new QuantityTally[layout.Quantities.Count]);
        for (var i = 0; i < _quantities.Length; i++)
            _quantities[i] = start(i, experiment.Standards?[i].Twin is { } twin ? _quantities[twin] : null);
    }

    public QuantityTally[] Quantities
    {
        get
        {
            TallyPending();
            return _quantities;
        }
    }

    public int Overlap => _experiment.Overlap;

    public long Count { get; private set; }

    public SortedDictionary<(int Estimator, Cause Cause), FailureCount> Failures { get; } = new(Comparer<(int Estimator, Cause Cause)>.Create(
        (a, b) => a.Estimator != b.Estimator ? a.Estimator - b.Estimator : string.CompareOrdinal(a.Cause.Kind, b.Cause.Kind)));

    public static Tally Exact(KeptRows rows, Experiment experiment, Hypothesis? hypothesis)
    {
        var (size, normal) = (Significance.Size(experiment.Level), Significance.CriticalValue(experiment.Level));
        QuantityTally Start(int i, QuantityTally? twin)
        {
            var quantity = rows.Layout.Quantities[i];
            var (truth, critical, _) = experiment.Standards?[i] ?? new(experiment.Truth.GetValueOrDefault(quantity.Parameter, double.NaN), normal);
            var tested = hypothesis?.Parameter == quantity.Parameter ? hypothesis.Value : truth;
            return new QuantityTally(quantity, rows.Layout.Slots[i], new Yardstick(truth, tested, critical, size), pilot: null, twin, isLean: false, rows.Count);
        }

        return new Tally(rows.Layout, experiment, Start).With(rows);
    }

    /// <summary>An empty tally whose bins suit the values in this exact one.</summary>
    public Tally StartBinned() => new(_layout, _experiment, (i, twin) =>
    {
        var pilot = _quantities[i];
        return new QuantityTally(pilot.Quantity, pilot.Slots, pilot.Yardstick, pilot, twin, isLean: _experiment.Standards is not null);
    });

    public Tally With(KeptRows rows)
    {
        foreach (var (number, row, causes) in rows.Read())
            Add(number, row, causes);
        TallyPending();
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(long number, double[] row, Cause?[] causes)
    {
        Count++;
        (_pending ??= new RowBatch(row.Length)).Add(row);
        if (_pending.IsFull)
            TallyPending();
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

    private void TallyPending()
    {
        if (_pending is not { Count: > 0 })
            return;
        foreach (var quantity in _quantities)
            quantity.Add(_pending);
        _pending.Clear();
    }

    private void AddFailures((int, Cause) key, FailureCount more)
    {
        // The key holds the text of its kind's first failure, in whichever order they are met.
        var isKnown = Failures.TryGetValue(key, out var known);
        if (isKnown && more.First < known.First)
            Failures.Remove(key);
        Failures[key] = isKnown ? new(known.Count + more.Count, Math.Min(known.First, more.First)) : more;
        if (Failures.Count > MostCauses)
            throw new JobFailedException($"The replications failed for more than {MostCauses:N0} different causes. A cause should be a few fixed words.");
    }
}
