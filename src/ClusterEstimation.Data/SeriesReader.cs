using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Data;

/// <summary>Turns a job file's data block into a series.</summary>
internal static class SeriesReader
{
    public static SeriesReading Read(SeriesSource source)
    {
        try
        {
            if (source.PanelValue is { } valueColumn)
                return PanelReader.Read(source, valueColumn);
            using var file = new CsvRows(source.File);
            return Read(file, source);
        }
        catch (Exception error) when (FileProblem.Describe(error, source.File) is { } problem)
        {
            throw new SettingException("file", $"cannot read {source.File}: {problem}");
        }
    }

    private static SeriesReading Read(CsvRows file, SeriesSource source)
    {
        var scanner = new RowScanner(file, source);
        var rows = scanner.Scan();
        var notes = new List<string>();
        if (!scanner.HasPeriods)
            notes.Add("There is no column of periods, so the rows are taken to run from oldest to newest.");
        else if (Timeline.PutOldestFirst(rows))
            notes.Add("The rows run from newest to oldest, and were put in time order.");

        TrimMissing(rows, scanner.Name, file, notes);
        if (rows is [{ Value: 0 }, { Value: 0 }, ..] or [.., { Value: 0 }, { Value: 0 }] && rows.Exists(row => row.Value > 0)
            && rows.TrueForAll(row => row.Value >= 0))
            notes.Add("The series starts or ends with zeros, which were read as numbers. If they mean missing, set 'missing: [0]'.");
        var periods = scanner.HasPeriods ? Timeline.Labels(rows, file) : [];
        var name = scanner.Name;
        if (source.Transform is SeriesTransform.Log or SeriesTransform.LogDiff)
        {
            rows = rows.ConvertAll(row => row.Value > 0
                ? row with { Value = PortableMath.Log(row.Value) }
                : throw file.Error(row.Line, $"cannot take the logarithm of {row.Value}, the value of {Wording.Quote(scanner.Name)}."));
            name = $"log {name}";
        }

        if (source.Transform is SeriesTransform.Diff or SeriesTransform.LogDiff)
        {
            rows = [.. rows.Zip(rows.Skip(1), (before, row) => row with { Value = row.Value - before.Value })];
            (name, periods) = ($"Change in {name}", [.. periods.Skip(1)]);
        }

        if (rows.FindIndex(row => !double.IsFinite(row.Value)) is var overflow and >= 0)
            throw file.Error(rows[overflow].Line, $"{Wording.Quote(name)} is too large to compute.");
        return new SeriesReading(new Series(rows.Select(row => row.Value), name, periods) { FirstLine = rows.FirstOrDefault().Line }, file.Path, notes);
    }

    private static void TrimMissing(List<Observation> rows, string name, CsvRows file, List<string> notes)
    {
        static bool Present(Observation row) => !double.IsNaN(row.Value);
        void Trim(int start, int count, string end)
        {
            if (count > 0)
                notes.Add($"Left out {count:N0} {(count == 1 ? "row" : "rows")} with no value at the {end} of {Wording.Quote(name)}.");
            rows.RemoveRange(start, count);
        }

        if (!rows.Exists(Present))
            throw new SettingException("column", $"every value of {Wording.Quote(name)} in the chosen rows of {file.Path} is missing.");
        Trim(0, rows.FindIndex(Present), "start");
        var after = rows.FindLastIndex(Present) + 1;
        Trim(after, rows.Count - after, "end");
        if (rows.FindIndex(row => !Present(row)) is var hole and >= 0)
            throw file.Error(rows[hole].Line, $"{Wording.Quote(name)} is missing inside the series. Fill it in, or use 'from' or 'to' to keep one side.");
    }
}
