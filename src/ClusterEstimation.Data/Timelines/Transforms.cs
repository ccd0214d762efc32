using System.Runtime.InteropServices;
using ClusterEstimation.Data.Columns;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Data.Timelines;

/// <summary>The last step: <c>transform</c> and <c>scale</c>.</summary>
internal static class Transforms
{
    public static Series Apply(ScannedColumn column, SeriesSource source)
    {
        var (name, rows, transform) = (column.Name, column.Rows, source.Transform);
        if (transform is SeriesTransform.Log or SeriesTransform.LogDiff)
        {
            TakeLogarithms(column);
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
            throw column.Table.Error(rows[overflow].Line, $"{Wording.Quote(name)} is too large to compute.");
        var periods = column.Kind is null ? null : rows.Select(row => column.PeriodOf(row).ToString());
        return new Series(rows.Select(row => row.Value), name, periods)
        {
            FirstLine = rows.FirstOrDefault().Line,
            IsTransformed = transform != SeriesTransform.None,
            Doubts = column.Doubts,
        };
    }

    private static void TakeLogarithms(ScannedColumn column)
    {
        foreach (ref var row in CollectionsMarshal.AsSpan(column.Rows))
        {
            row = row.Value > 0 ? row with { Value = PortableMath.Log(row.Value) } : throw column.Table.Error(
                row.Line, $"cannot take the logarithm of {row.Value}, the value of {column.Quoted}." +
                (row.Value == 0 ? " If 0 means missing, set 'missing: [0]'." : ""));
        }
    }
}
