using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;

namespace ClusterEstimation.Reports.Tables;

/// <summary>
/// A study's whole summary: a row for each design, estimator and parameter, with Monte Carlo standard errors beneath.
/// </summary>
internal static class SummarySheets
{
    private const int MostColumns = 6;
    private const string FailureRate = "failure_rate";

    public static IReadOnlyList<Sheet> Of(Table summary, Labels labels)
    {
        // The varied settings, the estimator and the parameter.
        string[] keys = [.. summary.Columns.SkipLast(SummaryTable.Columns.Length - 2)];
        List<Line> lines =
        [
            .. summary.Rows().GroupBy(row => string.Join('\0', row.Take(keys.Length))).Select(rows => new Line(
                [.. keys.Zip(rows.First(), labels.Value)],
                rows.DistinctBy(row => row[keys.Length])
                    .ToDictionary(row => row[keys.Length].ToString(), row => Entry.Of(row.AsSpan(keys.Length + 1))))),
        ];
        var groups = lines.SelectMany(line => line.Entries.Keys).Distinct().Where(name => name != FailureRate)
            .GroupBy(SheetOf).OrderBy(group => group.Key).SelectMany(group => group.Chunk(MostColumns));
        List<Sheet> sheets = [.. groups.Select(statistics => Lay(keys, statistics, lines, labels))];

        var heavy = lines.Exists(line => line.Entries.Values.Any(entry => entry.IsHeavy))
            ? $" {TableNotes.HeavyMark} A few replications dominate this figure, so it is unreliable."
            : "";
        const string note = "Monte Carlo standard errors are in parentheses. Failed: replications that lack a number, "
            + "of all run.";
        if (sheets.Count > 0)
            sheets[^1] = sheets[^1] with { Note = note + heavy };
        return sheets;
    }

    /// <summary>Accuracy comes first, then quantiles, and then intervals and tests.</summary>
    private static int SheetOf(string statistic) => statistic switch
    {
        "mean" or "bias" or "sd" or "rmse" or "median_abs_error" => 0,
        "mean_se" or "median_interval_width" => 2,
        _ => Rounding.IsShare(statistic) ? 2 : 1,
    };

    private static Sheet Lay(string[] keys, string[] statistics, List<Line> lines, Labels labels)
    {
        var rows = new List<SheetRow>();
        foreach (var line in lines.Where(line => statistics.Any(line.Entries.ContainsKey)))
        {
            var cells = Array.ConvertAll(
                statistics, name => line.Entries.TryGetValue(name, out var entry) ? entry.Cells() : (Value: "", Error: ""));
            var failed = line.Entries.TryGetValue(FailureRate, out var rate)
                ? $"{Math.Round((rate.Value * rate.Count) ?? 0)}/{rate.Count}"
                : "";
            rows.Add(new SheetRow([.. line.Labels, .. cells.Select(cell => cell.Value), failed]));
            rows.Add(new SheetRow([.. line.Labels, .. cells.Select(cell => cell.Error), ""], HoldsErrors: true));
        }

        string[] header = [.. keys.Concat(statistics).Select(labels.Name), "Failed"];
        return new Sheet(header, [.. header.Select((_, column) => column < keys.Length)], rows) { Stub = keys.Length };
    }

    private sealed record Line(string[] Labels, Dictionary<string, Entry> Entries);

    private sealed record Entry(double? Value, double? Error, double? Count, bool IsHeavy)
    {
        public static Entry Of(ReadOnlySpan<Datum> row) =>
            new(row[0].Number, row[1].Number, row[2].Number, row[3].Flag == true);

        public (SheetCell Value, SheetCell Error) Cells()
        {
            var (value, error) = Display.Rounded(Value, Error);
            return (
                new SheetCell(value) { Number = Value, Mark = IsHeavy ? TableNotes.HeavyMark : null },
                error is null ? "" : new SheetCell($"({error})") { Number = Error });
        }
    }
}
