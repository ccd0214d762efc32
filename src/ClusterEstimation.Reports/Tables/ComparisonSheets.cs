using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Reports.Tables;

/// <summary>A replication's figures, with a sheet for each of the paper's tables.</summary>
internal static class ComparisonSheets
{
    public static IReadOnlyList<Sheet> Of(Table comparison) =>
    [
        .. comparison.Rows().GroupBy(row => row[0]).Select(rows => new Sheet(
            [Display.Short(rows.Key), "parameter", "statistic", "published", "ours", "agrees", "reason"],
            [true, true, true, false, false, true, true],
            [.. rows.Select(row => new SheetRow(
            [
                .. row[1..4].Select(Display.Short), Display.Printable(row[4].ToString()), Ours(row[5].Number, row[6].Number),
                Display.Short(row[8]), Display.Printable(row[9].ToString()),
            ]))])),
    ];

    private static string Ours(double? value, double? error) => (value, error) switch
    {
        ({ } exact, 0) => FormattableString.Invariant($"{exact:G8}"),
        _ => Display.Rounded(value, error) is (var rounded, var spread) && spread is null ? rounded : $"{rounded} ± {spread}",
    };
}
