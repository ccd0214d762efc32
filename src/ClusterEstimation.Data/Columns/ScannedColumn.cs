using ClusterEstimation.Data.Layouts;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Columns;

/// <summary>
/// The chosen rows of a column, on their way to a series. Each step changes them in place, since they may be millions.
/// </summary>
/// <param name="table">Where they are from.</param>
/// <param name="name">The column's name, with its divisor if it has one.</param>
/// <param name="rows">At least one, at first in file order.</param>
internal sealed class ScannedColumn(FoundTable table, string name, List<Observation> rows)
{
    public FoundTable Table => table;

    public string Name { get; set; } = name;

    public List<Observation> Rows => rows;

    /// <summary>What the periods count; null if there are none.</summary>
    public PeriodKind? Kind { get; set; }

    /// <summary>What <c>from</c> was taken to mean.</summary>
    public Period? From { get; init; }

    /// <summary>Whether its rows come from a database, which owes them no order.</summary>
    public bool MayBeShuffled { get; init; }

    /// <summary>What was skipped or assumed.</summary>
    public required List<string> Notes { get; init; }

    /// <summary>What becomes <see cref="Series.Doubts"/>.</summary>
    public required List<string> Doubts { get; init; }

    public string Quoted => Wording.Quote(Name);

    public bool HasAValue => rows.Exists(row => !row.IsMissing);

    public Period PeriodOf(Observation row) => new(Kind!.Value, row.Period);

    /// <summary>As "line 12".</summary>
    public string LineOf(Observation row) => $"{table.RowWord} {row.Line}";

    /// <summary>As "in 1987-01", or "on line 12" where there are no periods.</summary>
    public string PlaceOf(Observation row) => Kind is null ? $"on {LineOf(row)}" : $"in {PeriodOf(row)}";

    public void RequireAValue()
    {
        if (!HasAValue)
            throw new SettingException("column", $"every value of {Quoted} in the chosen rows of {table.Name} is missing.");
    }

    public void NoteLeftOut(int count, string which)
    {
        if (count > 0)
            Notes.Add($"Left out {count:N0} {(count == 1 ? "row" : "rows")} with no value {which}.");
    }

    /// <summary>
    /// Once the rows are in time order: the value in a period, or on a line if there are none. NaN if there is no such
    /// row.
    /// </summary>
    public double ValueAt(int place)
    {
        var (low, high) = (0, rows.Count - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = OrderOf(rows[middle]) < place ? (middle + 1, high) : (low, middle);
        }

        return OrderOf(rows[low]) == place ? rows[low].Value : double.NaN;
    }

    /// <summary>What <see cref="ValueAt"/> finds a row by.</summary>
    public int OrderOf(Observation row) => Kind is null ? row.Line : row.Period;
}
