using ClusterEstimation.Data.Columns;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Data.Timelines;

/// <summary>
/// Keeps the periods that all of a method's columns have. Columns that share too little are left for it to refuse.
/// </summary>
internal static class SharedSpan
{
    /// <summary>Cuts each to the first and last period in which all have a value.</summary>
    public static void CutEnds(List<ScannedColumn> columns)
    {
        if (!AreComparable(columns))
            return;
        var lead = columns[0];
        bool IsShared(Observation row) => columns.TrueForAll(column => !double.IsNaN(column.ValueAt(lead.OrderOf(row))));
        if (lead.Rows.FindIndex(IsShared) is not (>= 0 and var start))
            return;

        var (first, last) = (lead.Rows[start], lead.Rows.FindLast(IsShared));
        var span = lead.Kind is null
            ? $"{lead.LineOf(first)} to {last.Line}"
            : $"{lead.PeriodOf(first)} to {lead.PeriodOf(last)}";
        foreach (var column in columns)
        {
            var count = column.Rows.RemoveAll(
                row => lead.OrderOf(row) < lead.OrderOf(first) || lead.OrderOf(row) > lead.OrderOf(last));
            if (count > 0)
                column.Notes.Add($"Left out {Rows(count)} of {column.Quoted}, since the columns share only {span}.");
        }
    }

    /// <summary>
    /// Two markets have different holidays. This comes before differences, so that those span the same days.
    /// </summary>
    public static void KeepCommonDays(List<ScannedColumn> columns)
    {
        if (!AreComparable(columns) || columns[0].Kind != PeriodKind.Day || columns.Exists(column => Timeline.UsualStep(column.Rows) != 1))
            return;
        var common = columns[0].Rows.Select(row => row.Period).ToHashSet();
        columns.ForEach(column => common.IntersectWith(column.Rows.Select(row => row.Period)));
        if (columns.Exists(column => 2 * common.Count < column.Rows.Count))
            return;
        foreach (var column in columns)
        {
            var first = column.Rows.Find(row => !common.Contains(row.Period));
            if (column.Rows.RemoveAll(row => !common.Contains(row.Period)) is > 0 and var count)
                column.Notes.Add(
                    $"Left out {Rows(count)} of {column.Quoted} on days that another column lacks; the first is "
                    + $"{column.PeriodOf(first)}.");
        }
    }

    private static bool AreComparable(List<ScannedColumn> columns) =>
        columns.Count > 1 && columns.TrueForAll(column => column.Kind == columns[0].Kind);

    private static string Rows(int count) => count == 1 ? "1 row" : $"{count:N0} rows";
}
