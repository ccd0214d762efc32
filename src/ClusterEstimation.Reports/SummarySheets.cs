using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports;

/// <summary>A study's summary as papers print it: a row for each design, estimator and parameter, with Monte Carlo errors beneath.</summary>
internal static class SummarySheets
{
    private const int MostColumns = 6;
    private const string FailureRate = "failure_rate";
    private const string HeavyMark = "†";

    private static readonly Dictionary<string, (int Sheet, string Heading)> Known = new()
    {
        ["mean"] = (0, "mean"),
        ["bias"] = (0, "bias"),
        ["sd"] = (0, "sd"),
        ["rmse"] = (0, "RMSE"),
        ["median_abs_error"] = (0, "median |error|"),
        ["mean_se"] = (2, "mean se"),
        ["coverage"] = (2, "Wald coverage"),
        ["interval_coverage"] = (2, "interval coverage"),
        ["median_interval_width"] = (2, "median width"),
        ["rejection_rate"] = (2, "rejection"),
        ["size_adjusted_power"] = (2, "size-adjusted power"),
        ["unbounded_rate"] = (2, "unbounded"),
    };

    public static IReadOnlyList<Sheet> Of(Table summary)
    {
        // The varied settings, the estimator and the parameter.
        var labels = summary.Columns.Count - SummaryTable.Columns.Length + 2;
        List<Line> lines =
        [
            .. summary.Rows().GroupBy(row => string.Join('\0', row.Take(labels))).Select(rows => new Line(
                Array.ConvertAll(rows.First()[..labels], Display.Short),
                rows.DistinctBy(row => row[labels]).ToDictionary(row => row[labels].ToString(), row => Entry.Of(row.AsSpan(labels + 1))))),
        ];
        var groups = lines.SelectMany(line => line.Entries.Keys).Distinct().Where(name => name != FailureRate)
            .GroupBy(name => Describe(name).Sheet).OrderBy(group => group.Key).SelectMany(group => group.Chunk(MostColumns));
        List<Sheet> sheets = [.. groups.Select(statistics => Lay([.. summary.Columns.Take(labels).Select(Display.Printable)], statistics, lines))];

        var heavy = lines.Exists(line => line.Entries.Values.Any(entry => entry.IsHeavy)) ? $" {HeavyMark} Heavy tails: not to be trusted." : "";
        if (sheets.Count > 0)
            sheets[^1] = sheets[^1] with { Note = $"Monte Carlo standard errors in parentheses. Failed: replications that lack a number, of all run.{heavy}" };
        return sheets;
    }

    private static (int Sheet, string Heading) Describe(string statistic) => Known.GetValueOrDefault(statistic, (1, Display.Printable(statistic)));

    private static Sheet Lay(string[] labels, string[] statistics, List<Line> lines)
    {
        var rows = new List<SheetRow>();
        foreach (var line in lines.Where(line => statistics.Any(line.Entries.ContainsKey)))
        {
            var cells = Array.ConvertAll(statistics, name => line.Entries.TryGetValue(name, out var entry) ? entry.Cells() : ("", ""));
            var failed = line.Entries.TryGetValue(FailureRate, out var rate) ? $"{Math.Round((rate.Value * rate.Count) ?? 0)}/{rate.Count}" : "";
            rows.Add(new SheetRow([.. line.Labels, .. cells.Select(cell => cell.Item1), failed]));
            rows.Add(new SheetRow([.. labels.Select(_ => ""), .. cells.Select(cell => cell.Item2), ""], HoldsErrors: true));
        }

        return new Sheet(
            [.. labels, .. statistics.Select(name => Describe(name).Heading), "failed"],
            [.. labels.Select(_ => true), .. statistics.Select(_ => false), false],
            rows);
    }

    private sealed record Line(string[] Labels, Dictionary<string, Entry> Entries);

    private sealed record Entry(double? Value, double? Error, double? Count, bool IsHeavy)
    {
        public static Entry Of(ReadOnlySpan<Datum> row) => new(row[0].Number, row[1].Number, row[2].Number, row[3].Flag == true);

        public (string, string) Cells()
        {
            var (value, error) = Display.Rounded(Value, Error);
            return (IsHeavy ? HeavyMark + value : value, error is null ? "" : $"({error})");
        }
    }
}
