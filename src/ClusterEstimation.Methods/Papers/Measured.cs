using System.Globalization;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Papers;

/// <summary>One of our figures. Its Monte Carlo error is 0 where nothing is simulated, and null where it is unknown.</summary>
internal readonly record struct Measured(double? Value, double? Error = 0, bool HeavyTails = false)
{
    /// <summary>With an error that is never 0, as it would be for a rate of 0 or 1 in few samples.</summary>
    public Measured AsRate(int samples) =>
        ((Value * samples) + 2) / (samples + 4) is { } cautious ? this with { Error = Significance.ErrorOfShare(cautious, samples) } : this;

    /// <summary>From a standard deviation to a multiple of the variance.</summary>
    public Measured Squared(double factor) => this with { Value = factor * Value * Value, Error = 2 * factor * Value * Error };

    /// <summary>The one row of a table whose columns read as given; null if there is none.</summary>
    public static Func<string, Datum>? Row(Table table, params (string Column, object Value)[] conditions) =>
        table.Where(conditions.ToDictionary(one => one.Column, one => Convert.ToString(one.Value, CultureInfo.InvariantCulture)!)) is { RowCount: > 0 } rows
            ? column => rows.Column(column).Single()
            : null;

    public static Measured InSummary(Result result, params (string Column, object Value)[] conditions) =>
        Row(result.Table(SummaryTable.Name), conditions) is { } row ? new(row("value").Number, row("mc_se").Number, row("heavy_tails").Flag == true) : default;
}
