using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Methods.Regression.Fitting;

/// <summary>A row of a regression's <c>estimates</c>: a coefficient, or a test with its statistic as the estimate.</summary>
internal sealed record EstimateRow(string Estimator, string Parameter, double Estimate, double PValue, string Distribution)
{
    private static readonly string[] Columns = ["parameter", "estimate", "se", "p_value", "lower", "upper", "distribution"];

    public double Error { get; init; } = double.NaN;

    /// <summary>An end is infinite where the interval is open.</summary>
    public (double Lower, double Upper) Interval { get; init; } = (double.NaN, double.NaN);

    /// <summary>Such as t(27) or F(2, 27).</summary>
    public static string NameOf(FLaw law, bool isRatio) => (double.IsFinite(law.Freedom), isRatio) switch
    {
        (true, true) => $"t({law.Freedom})",
        (true, false) => $"F({law.Restrictions}, {law.Freedom})",
        (false, true) => "normal",
        (false, false) => $"chi2({law.Restrictions})/{law.Restrictions}",
    };

    /// <summary>With a first column of estimators if there are several.</summary>
    public static Table Tabulate(IReadOnlyList<EstimateRow> rows)
    {
        var skipped = rows.DistinctBy(row => row.Estimator).Count() > 1 ? 0 : 1;
        var table = new Table(EstimatesTable.Name, Columns.Prepend("estimator").Skip(skipped));
        foreach (var row in rows)
        {
            double[] numbers = [row.Estimate, row.Error, row.PValue, row.Interval.Lower, row.Interval.Upper];
            Datum[] cells = [row.Estimator, row.Parameter, .. numbers.Select(number => number.OrMissing()), row.Distribution];
            table.Add(cells.AsSpan(skipped));
        }

        return table;
    }

    /// <summary>Reads back what <see cref="Tabulate"/> wrote.</summary>
    /// <param name="table">That.</param>
    /// <param name="onlyEstimator">The estimator, if it has no column of them.</param>
    public static List<EstimateRow> Read(Table table, string onlyEstimator) =>
    [
        .. from cells in table.Rows()
           let numbers = Array.ConvertAll(cells[^6..^1], cell => cell.Number ?? double.NaN)
           let estimator = cells.Length > Columns.Length ? cells[0].Text! : onlyEstimator
           select new EstimateRow(estimator, cells[^7].Text!, numbers[0], numbers[2], cells[^1].Text!)
           {
               Error = numbers[1],
               Interval = (numbers[3], numbers[4]),
           },
    ];
}
