using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Tests;

/// <summary>Jobs from the text of a job file, run as plain functions.</summary>
internal static class Written
{
    public static Job Job(string text, params string[] overrides) => SeriesReader.Parse(text, "job.yaml", overrides, TestMethods.Catalogue).Job;

    public static SeriesReading Read(SeriesSource source)
    {
        using var reader = new SeriesReader();
        return reader.Read(source);
    }

    public static Result Run(string text, params string[] overrides) => Job(text, overrides).RunInline();

    public static string Refusal(string text, params string[] overrides) => Assert.ThrowsAny<InputException>(() => Job(text, overrides)).Message;

    public static string[] Codes(this Result result) => [.. result.Warnings.Select(warning => warning.Code)];

    public static double Number(this Result result, string name) => result.Values[name].Number.Value;

    public static double[] Numbers(this Table table, string column) => [.. table.Column(column).Select(datum => datum.Number ?? double.NaN)];

    /// <summary>A row of the summary, which the parameter and estimator need name only where there are several.</summary>
    public static (double Value, double Error) Statistic(this Result result, string name, string? parameter = null, string? estimator = null)
    {
        var wanted = new Dictionary<string, string?> { ["statistic"] = name, ["parameter"] = parameter, ["estimator"] = estimator };
        var row = result.Table("summary").Where(wanted.Where(one => one.Value is not null).ToDictionary());
        return (row.Numbers("value").Single(), row.Numbers("mc_se").Single());
    }
}

internal static class Near
{
    public static void Relative(double expected, double actual, double tolerance) => Assert.Equal(expected, actual, tolerance * Math.Abs(expected));

    /// <summary>A simulated figure is within four of its own standard errors of the truth.</summary>
    public static void Simulated(double expected, (double Value, double Error) figure) => Assert.Equal(expected, figure.Value, 4 * figure.Error);
}
