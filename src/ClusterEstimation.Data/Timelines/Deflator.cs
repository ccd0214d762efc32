using System.Runtime.InteropServices;
using ClusterEstimation.Data.Columns;
using ClusterEstimation.Data.Selection;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Data.Timelines;

/// <summary>Divides by a series from another file, or from other rows, matched by period.</summary>
/// <remarks>A <see cref="SettingException"/> with an empty key is about <c>divide_by</c> as a whole.</remarks>
internal static class Deflator
{
    /// <summary>A divisor that has <c>by</c> takes the group that the series is of.</summary>
    public static SeriesSource InGroupOf(SeriesSource series, SeriesSource divisor)
    {
        if (divisor.By is not [_, ..] columns)
            return divisor;
        var group = (series.By ?? [])
            .Select(name => series.Where?.All.LastOrDefault(one => one.Column == name)?.Values[0]).OfType<string>().ToList();
        return group.Count == columns.Count
            ? RowGroups.Choosing(divisor, group)
            : throw new SettingException(
                "by",
                "it matches the divisor to each group of the series, so the data block needs 'by' with as many columns.");
    }

    public static void Divide(ScannedColumn column, ScannedColumn divisor)
    {
        if (new[] { column, divisor }.FirstOrDefault(one => one.Kind is null) is { } undated)
            throw new SettingException(
                "",
                $"rows are matched by period, and no column of periods was found in {undated.Table.Name}. Name it "
                + "with 'time'.");
        var (own, other) = (column.PeriodOf(column.Rows[0]), divisor.PeriodOf(divisor.Rows[0]));
        if (other.Kind > own.Kind || (other.Kind < own.Kind && !other.IsDate))
            throw new SettingException(
                "",
                $"periods such as {other} in {divisor.Table.Name} cannot be matched with the series', such as {own}. "
                + "Use a divisor of the same frequency.");
        if (other.Kind < own.Kind)
            column.Doubts.Add(
                $"{divisor.Quoted} has a lower frequency than {column.Quoted}, so the ratio jumps at the start of "
                + "each of its periods.");

        var spans = $"{Span(column)} and {Span(divisor)}";
        foreach (ref var row in CollectionsMarshal.AsSpan(column.Rows))
        {
            var period = column.PeriodOf(row).As(other.Kind);
            var by = divisor.ValueAt(period.Number);
            row = by != 0 ? row with { Value = row.Value / by } : throw divisor.Table.Error(
                divisor.Rows.Find(zero => zero.Period == period.Number).Line,
                $"cannot divide by the 0 in column {divisor.Quoted}. If 0 means missing, set 'missing: [0]' under "
                + "'divide_by'.");
        }

        if (!column.HasAValue)
            throw new SettingException("", $"no period has both values: {spans}.");
        column.Notes.Add($"Divided by {divisor.Quoted} from {divisor.Table.Name}, matched by period.");
        column.Notes.AddRange(divisor.Notes.Except(column.Notes).Select(note => $"In the divisor: {note}").ToList());
        column.Doubts.AddRange(divisor.Doubts.Except(column.Doubts).Select(doubt => $"In the divisor: {doubt}").ToList());
        column.Name = $"{column.Name} / {divisor.Name}";
        Timeline.TrimEnds(column);
    }

    private static string Span(ScannedColumn column) =>
        $"{column.Quoted} runs from {column.PeriodOf(column.Rows[0])} to {column.PeriodOf(column.Rows[^1])}";
}
