using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Methods.Scripts.Grids;

/// <summary>How often a script failed or warned for each cause. Calls must be entered in their order.</summary>
internal sealed class FailureLedger
{
    private const int MostListed = 5;

    private readonly OrderedDictionary<string, Entry> _entries = [];

    /// <param name="cause">Null for none.</param>
    /// <param name="where">Its values of the grid's parameters.</param>
    /// <param name="count">The calls.</param>
    public void Add(Cause? cause, double[] where, long count = 1)
    {
        if (cause is null)
            return;
        _entries[cause.Kind] = _entries.TryGetValue(cause.Kind, out var known)
            ? known with { Count = known.Count + count }
            : new Entry(cause, where, count);
    }

    public void Add(FailureLedger later)
    {
        foreach (var (cause, where, count) in later._entries.Values)
            Add(cause, where, count);
    }

    public void Write(BinaryWriter writer) => writer.WriteList(_entries.Values, entry =>
    {
        Cause.Write(entry.Cause, writer);
        writer.WriteList(entry.Where, writer.Write);
        writer.Write(entry.Count);
    });

    public void Merge(BinaryReader reader)
    {
        for (var left = reader.ReadCount(); left > 0; left--)
            Add(Cause.Read(reader), [.. reader.ReadList(reader.ReadDouble)], reader.ReadInt64());
    }

    public Table Describe(GridSettings settings)
    {
        var table = new Table("failures", "cause", "count", "first_at");
        foreach (var (cause, where, count) in _entries.Values)
            table.Add(cause.Text, count, settings.Describe(where));
        return table;
    }

    /// <param name="effect">A sentence on what was made of the calls that failed.</param>
    public IEnumerable<ResultWarning> Warnings(string effect)
    {
        if (_entries.Count == 0)
            yield break;
        var causes = string.Join("; ", _entries.Values.Take(MostListed).Select(entry => $"{entry.Cause.Text}: {entry.Count:N0}"));
        yield return _entries.Values.Any(entry => entry.Cause.Consequence == Consequence.NumbersLost)
            ? new("failed-calls", $"Some calls of the script failed ({causes}). {effect}")
            : new("script-warned", $"The script warned in some calls ({causes}). Their numbers were used.");
    }

    /// <summary>The text and the place are those of the first call.</summary>
    private sealed record Entry(Cause Cause, double[] Where, long Count);
}
