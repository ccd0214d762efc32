using ClusterEstimation.Data.Cells;
using ClusterEstimation.Data.Periods;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Layouts;

/// <summary>Where a table's data start, and which of the rows above them holds the names. It is judged from the first rows alone.</summary>
internal sealed class Layout
{
    private readonly SourceTable _table;
    private readonly List<Row> _rows;
    private readonly List<CellKind[]> _kinds;
    private readonly bool[] _holdsValues;
    private readonly int _start;

    /// <param name="table">The rows.</param>
    /// <param name="headerLine">The line of the names, if the user has given it.</param>
    public Layout(SourceTable table, int? headerLine)
    {
        (_table, _rows) = (table, table.HeadFrom(headerLine));
        if (headerLine is not null && _rows.FirstOrDefault()?.Line != headerLine)
            throw new SettingException("header", $"{table.RowWord} {headerLine} of {table.Name} is empty, or beyond its end.");
        _kinds = _rows.ConvertAll(row => row.Kinds);
        if (headerLine is not null)
            _kinds[0] = Array.ConvertAll(_kinds[0], kind => kind == CellKind.Empty ? kind : CellKind.Text);

        var (first, end) = LongestRun();
        var run = _kinds[first..end];
        _holdsValues = [.. Enumerable.Range(0, run.Max(row => row.Length)).Select(column =>
            run.Count(row => KindAt(row, column) == CellKind.Value) is > 0 and var values && values >= run.Count(row => KindAt(row, column) == CellKind.Text))];
        while (first < end - 1 && IsHeading(first, end))
            first = _kinds.FindIndex(first + 1, row => row.Contains(CellKind.Value));

        // Data above a stray row of text are data too, so that the stray row is reported and they are not taken for titles.
        var usual = _kinds[first..end].Select(Values).Order().ElementAt((end - first) / 2);
        var earliest = _kinds.FindIndex(row => 2 * Values(row) > usual && !HasTextAmongValues(row));
        _start = earliest is > 0 && earliest < first && !IsHeading(earliest, end) ? earliest : first;
        Body = [.. _rows[_start..end].Where((_, i) => _kinds[_start + i].Contains(CellKind.Value))];
        NamesRow = headerLine is not null ? 0 : ChooseNames();

        // Rows that only say NA are observations, and keep a script's lags in place.
        while (_start - 1 > NamesRow && _kinds[_start - 1].DefaultIfEmpty().Max() == CellKind.Missing)
            _start--;
    }

    public int FirstLine => _rows[_start].Line;

    /// <summary>The first rows of data.</summary>
    public List<Row> Body { get; }

    /// <summary>The rows above the data, blank ones among them.</summary>
    public List<Row> Headings => _rows[.._start];

    /// <summary>Which of <see cref="Headings"/> names the columns; null if there is none.</summary>
    public int? NamesRow { get; }

    /// <summary>Columns that the body fills.</summary>
    public int Width => field > 0 ? field : field = Body.Select(row => row.Filled).Order().ElementAt(Body.Count / 2);

    /// <summary>How well a heading serves as names: one for each column of the body that it names, and less for each that is not there.</summary>
    public int Fit(int heading)
    {
        var named = _kinds[heading].Index().Where(cell => cell.Item is CellKind.Text or CellKind.Value).Select(cell => cell.Index).ToList();
        return named.Count == 0 ? int.MinValue : named.Sum(column => column < _holdsValues.Length ? 1 : _table.Separator == Separator.Spaces ? -1 : 0);
    }

    public int BlankRowsBelow(int heading) => _rows[heading.._start].Count(row => row.IsBlank);

    /// <summary>Whether years run along a row, as they do in a table that lies on its side.</summary>
    private static bool ListsYears(Row row)
    {
        var years = row.Cells.Select(
            cell => int.TryParse(cell.Split(' ')[0], out var year) && year is > 1500 and < 2200 ? year : 0);
        return years.Zip(years.Skip(1)).Count(pair => pair.Second - pair.First == 1) >= 4;
    }

    private static CellKind KindAt(CellKind[] row, int column) => column < row.Length ? row[column] : CellKind.Empty;

    private static int Values(CellKind[] row) => row.Count(kind => kind == CellKind.Value);

    private bool HasTextAmongValues(CellKind[] row) => _holdsValues.Where((holds, column) => holds && KindAt(row, column) == CellKind.Text).Any();

    private bool HasTimeName(int row) => _rows[row].Cells.Any(TimeNames.IsTime);

    /// <summary>
    /// The heading that names the most columns, unless one that leaves only its corner empty is plainly the header.
    /// </summary>
    private int? ChooseNames()
    {
        bool IsDistinct(int row) =>
            _rows[row].Cells.Where(cell => cell != "").CountBy(cell => cell).All(cell => cell.Value == 1);
        var candidates = Enumerable.Range(0, _start).Where(row => Fit(row) > int.MinValue).ToList();
        if (candidates.Count == 0)
            return null;
        var best = candidates.MaxBy(
            row => (Fit(row), HasTimeName(row), -BlankRowsBelow(row), _rows[row].Count <= Body[0].Count, IsDistinct(row)));
        if (TimeNames.IsTime(_rows[best][0]))
            return best;

        // It stands nearer to the data than some prose does, or on top of rows that each describe the series.
        bool IsAboveDescriptions(int row) => BlankRowsBelow(row) == BlankRowsBelow(best) && row < best && IsDistinct(row)
            && candidates.Count(other => other > row && _rows[other][0] != "") >= 2;
        bool LeavesCorner(int row) => _rows[row][0] == "" && _holdsValues.Length > 1
            && Enumerable.Range(1, _holdsValues.Length - 1).All(column => !_holdsValues[column] || _rows[row][column] != "");
        return candidates.Where(LeavesCorner)
            .Where(row => BlankRowsBelow(row) < BlankRowsBelow(best) || IsAboveDescriptions(row))
            .DefaultIfEmpty(best).First();
    }

    /// <summary>The most rows with values that no row of mere text interrupts.</summary>
    private (int First, int End) LongestRun()
    {
        var (best, most, first, count) = ((0, 0), 0, 0, 0);
        foreach (var (index, row) in _kinds.Index())
        {
            if (!row.Contains(CellKind.Value))
            {
                count = row.Contains(CellKind.Text) ? 0 : count;
                continue;
            }

            first = count++ == 0 ? index : first;
            if (count >= most)
                (best, most) = ((first, index + 1), count);
        }

        var filled = _rows.FindAll(row => !row.IsBlank);
        return most > 0 ? best : throw filled switch
        {
            [] => new InputException($"{_table.Name}: it is empty."),
            [_] => new InputException($"{_table.Name}: it has a header but no rows."),
            _ => _table.Error(filled[1].Line, $"no number was found in {Wording.Quote(filled[1].Text)}, or in the {filled.Count:N0} rows around it."),
        };
    }

    /// <summary>Whether a row with numbers is still a heading, as when maturities name the columns or a multiplier stands under them.</summary>
    private bool IsHeading(int row, int end)
    {
        if (ListsYears(_rows[row]))
            return true;
        var key = Array.IndexOf(_holdsValues, true);
        if (key < 0 || row == 0)
            return key >= 0 && (HasTextAmongValues(_kinds[0]) || (KindAt(_kinds[0], key) == CellKind.Empty && _holdsValues.Length > 1));
        if (KindAt(_kinds[row], key) == CellKind.Empty && !_rows[row].Cells.Any(NumberText.IsNumber))
            return true;
        if (KindAt(_kinds[row], key) != CellKind.Text || Cell.HasDigit(_rows[row][key]))
            return false;
        var hasNamesAbove = _kinds[..row].Exists(above => above.Count(kind => kind == CellKind.Text) >= _holdsValues.Length);
        return !hasNamesAbove || TimeColumn.RunsOneWay(_rows[(row + 1)..end].Select(below => below[key]));
    }
}
