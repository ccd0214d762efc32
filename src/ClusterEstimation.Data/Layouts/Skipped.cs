using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Layouts;

/// <summary>Rows of one kind that were left out, for a note that shows the first.</summary>
internal sealed class Skipped(string rowWord, string why)
{
    private (int Line, string Text) _first;
    private int _count;

    public IEnumerable<string> Notes => _count switch
    {
        0 => [],
        1 => [$"Skipped {rowWord} {_first.Line}, {why}: {Wording.Quote(_first.Text)}."],
        _ => [$"Skipped {_count:N0} {rowWord}s {why}, from {rowWord} {_first.Line}: {Wording.Quote(_first.Text)}."],
    };

    public void Add(Row row) => _first = _count++ == 0 ? (row.Line, row.Text) : _first;
}
