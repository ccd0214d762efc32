using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Tests.Methods.Regression;

/// <summary>Fits of the reference panel, and of small tables that a test writes.</summary>
internal static class Regressions
{
    public static string Panel { get; } = Fixture.Path("regression-sample.csv");

    public static string Job(string settings, string file = null, string data = "") =>
        $"{{method: regression.fit, data: {{file: '{file ?? Panel}', {data}}}, {settings}}}";

    public static Result Fit(string settings, string file = null, string data = "") => Written.Run(Job(settings, file, data));

    public static Result FitText(string table, string settings, string data = "")
    {
        using var scratch = new Scratch();
        return Fit(settings, scratch.Write("data.csv", table), data);
    }

    public static string Failure(Func<Result> fit) => Assert.Throws<JobFailedException>(fit).Message;

    /// <summary>One cell of the estimates; NaN where it is empty.</summary>
    public static double Cell(this Result fit, string parameter, string column = "estimate") =>
        fit.Table("estimates").Where(new Dictionary<string, string> { ["parameter"] = parameter }).Numbers(column).Single();

    public static string Csv(Table table) => string.Join('\n', table.Rows().Select(row => string.Join(',', row)).Prepend(string.Join(',', table.Columns)));

    public static Table Simulate(string settings) => Written.Run($"{{method: regression.simulate, {settings}}}").Table("sample");
}
