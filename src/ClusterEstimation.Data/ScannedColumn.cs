using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data;

/// <summary>The chosen rows of a column, in file order.</summary>
/// <param name="Name">The column's name, with its divisor if it has one.</param>
/// <param name="Kind">What the periods count; null if there are none.</param>
/// <param name="Rows">At least one.</param>
/// <param name="Notes">What was skipped or assumed.</param>
internal sealed record ScannedColumn(string Name, PeriodKind? Kind, List<Observation> Rows, List<string> Notes)
{
    /// <summary>What <c>from</c> was taken to mean.</summary>
    public Period? From { get; init; }

    /// <summary>What becomes <see cref="Series.Doubts"/>.</summary>
    public required List<string> Doubts { get; init; }

    public Period PeriodOf(Observation row) => new(Kind!.Value, row.Period);

    public void RequireAValue(SourceTable table)
    {
        if (Rows.TrueForAll(row => row.IsMissing))
            throw new SettingException("column", $"every value of {Wording.Quote(Name)} in the chosen rows of {table.Name} is missing.");
    }

    public void NoteLeftOut(int count, string which)
    {
        if (count > 0)
            Notes.Add($"Left out {count:N0} {(count == 1 ? "row" : "rows")} with no value {which}.");
    }
}
