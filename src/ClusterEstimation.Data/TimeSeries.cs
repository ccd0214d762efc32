using System.Runtime.InteropServices;
using ClusterEstimation.Data.Sources;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Data;

/// <summary>Makes a column into a series: in time order, without holes, and transformed. It works in place, since the rows may be millions.</summary>
internal static class TimeSeries
{
    public static SeriesReading From(ScannedColumn column, SourceTable table, SeriesSource source)
    {
        var (name, rows, notes, transform) = (column.Name, column.Rows, column.Notes, source.Transform);
        if (column.Kind is not null)
            Timeline.RefusePanel(column, table);
        if (column.Kind is null)
            notes.Add("There is no column of periods, so the rows are taken to run from oldest to newest.");
        else if (Timeline.PutOldestFirst(rows))
            notes.Add("The rows run from newest to oldest, and were put in time order.");

        RemoveMissing(column, table);
        if (rows is [{ Value: 0 }, { Value: 0 }, ..] or [.., { Value: 0 }, { Value: 0 }] && rows.Exists(row => row.Value > 0)
            && rows.TrueForAll(row => row.Value >= 0))
            column.Doubts.Add($"{Wording.Quote(name)} starts or ends with zeros, which were read as numbers. If they mean missing, set 'missing: [0]'.");
        column = column.Kind is null ? column : Timeline.AtOwnFrequency(column, table);
        if (Leaps.Find(column, table.RowWord) is { } leap)
            column.Doubts.Add(leap);
        if (transform is SeriesTransform.Log or SeriesTransform.LogDiff)
        {
            TakeLogarithms(column, table);
            name = $"log {name}";
        }

        if (transform is SeriesTransform.Diff or SeriesTransform.LogDiff)
        {
            for (var i = 1; i < rows.Count; i++)
                rows[i - 1] = rows[i] with { Value = rows[i].Value - rows[i - 1].Value };
            rows.RemoveAt(rows.Count - 1);
            name = $"Change in {name}";
        }

        if (source.Scale is { } scale)
        {
            foreach (ref var row in CollectionsMarshal.AsSpan(rows))
                row = row with { Value = scale * row.Value };
            name = $"{name} × {scale}";
        }

        if (rows.FindIndex(row => !double.IsFinite(row.Value)) is var overflow and >= 0)
            throw table.Error(rows[overflow].Line, $"{Wording.Quote(name)} is too large to compute.");
        var periods = column.Kind is null ? null : rows.Select(row => column.PeriodOf(row).ToString());
        var series = new Series(rows.Select(row => row.Value), name, periods)
        {
            FirstLine = rows.FirstOrDefault().Line,
            IsTransformed = transform != SeriesTransform.None,
            Doubts = column.Doubts,
        };
        return new SeriesReading(series, table.Name, notes);
    }

    private static void TakeLogarithms(ScannedColumn column, SourceTable table)
    {
        foreach (ref var row in CollectionsMarshal.AsSpan(column.Rows))
        {
            row = row.Value > 0 ? row with { Value = PortableMath.Log(row.Value) } : throw table.Error(
                row.Line, $"cannot take the logarithm of {row.Value}, the value of {Wording.Quote(column.Name)}." +
                (row.Value == 0 ? " If 0 means missing, set 'missing: [0]'." : ""));
        }
    }

    private static void RemoveMissing(ScannedColumn column, SourceTable table)
    {
        var (rows, name) = (column.Rows, Wording.Quote(column.Name));
        column.RequireAValue(table);
        var (first, after) = (rows.FindIndex(row => !row.IsMissing), rows.FindLastIndex(row => !row.IsMissing) + 1);
        column.NoteLeftOut(first, $"at the start of {name}");
        column.NoteLeftOut(rows.Count - after, $"at the end of {name}");
        rows.RemoveRange(after, rows.Count - after);
        rows.RemoveRange(0, first);
        if (rows.FindIndex(row => row.IsMissing) is not (>= 0 and var hole))
            return;

        var line = rows[hole].Line;
        if (!Timeline.ListsHolidays(column))
            throw table.Error(line, $"{name} is missing inside the series. Fill it in, or use 'from' or 'to' to keep one side.");
        column.NoteLeftOut(rows.RemoveAll(row => row.IsMissing), $"of {name}, taken for holidays; the first is {table.RowWord} {line}");
    }
}
