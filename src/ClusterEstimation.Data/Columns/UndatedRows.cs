using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Columns;

/// <summary>
/// Reads rows that have no periods. No gap can show that one was lost, so nothing may be skipped among them.
/// </summary>
internal sealed class UndatedRows(ChosenColumns columns)
{
    private readonly FoundTable _table = columns.Table;
    private readonly NumberColumn _value = columns.Value;
    private readonly Interruptions _interruptions = new(columns.Table);

    /// <returns>At least one.</returns>
    public List<Observation> Read()
    {
        if (_table.Subheading is { } units)
            _value.RefuseSlip(units);

        var rows = new List<Observation>();
        foreach (var row in _table.Rows)
            Read(row, rows);
        columns.Notes.AddRange(_interruptions.Notes);
        return rows.Count > 0
            ? rows
            : throw _table.Error(_table.Sample[0].Line, $"column {Wording.Quote(_value.Name)} holds no numbers.");
    }

    private void Read(Row row, List<Observation> rows)
    {
        var isNumber = _value.HoldsNumber(row);
        var isText = !isNumber && _value.HoldsText(row);
        if ((isText && !Cell.MayBeMistyped(row[_value.Index])) || Cell.IsTotal(row[0])
            || (!isText && !isNumber && row.Filled == 1 && Cell.KindOf(row[0]) == CellKind.Text))
        {
            _interruptions.AddEnding(
                row,
                isText ? _value.Unreadable(row) : _table.Error(row.Line, $"{Wording.Quote(row.Text)} stands among the "
                    + "data. Remove the row."));
            return;
        }

        if (isText || isNumber)
            columns.Width.Require(row);
        var value = columns.Read(row);
        if (!double.IsNaN(value))
            _interruptions.RequireThatDataMayFollow();

        // Blank rows above the data are no part of them. Each one below is kept, since 'bridge' may fill it.
        if (!row.IsBlank || rows.Count > 0)
            rows.Add(new Observation(row.Line, Period: 0, value));
    }
}
