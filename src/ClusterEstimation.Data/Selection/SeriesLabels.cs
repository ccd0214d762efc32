using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Jobs.Campaigns;

namespace ClusterEstimation.Data.Selection;

/// <summary>The words in a table's columns of text, any of which may name a series.</summary>
internal sealed class SeriesLabels
{
    private const int MostColumns = 40;

    private readonly List<(string Column, HashSet<string> Labels)> _columns = [];

    public SeriesLabels(FoundTable table)
    {
        bool HoldsLabels(int column) => table.Header[column] != ""
            && table.Sample.TrueForAll(row => Cell.KindOf(row.Shown(column)) != CellKind.Value);
        var found = table.Columns.Where(HoldsLabels).Take(MostColumns)
            .ToDictionary(column => column, _ => new HashSet<string>());
        foreach (var row in found.Count == 0 ? [] : table.Rows)
        {
            foreach (var (column, labels) in found)
            {
                if (labels.Count <= Variation.MaxDesigns)
                    labels.Add(row.Shown(column));
            }
        }

        _columns.AddRange(found.Select(column => (table.Header[column.Key], column.Value)));
    }

    /// <summary>The name of the one column that has this label; or else null.</summary>
    public string? ColumnWith(string label) =>
        _columns.FindAll(column => column.Labels.Contains(label)) is [var only] ? only.Column : null;
}
