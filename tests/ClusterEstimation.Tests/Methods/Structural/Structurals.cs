using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Tests.Methods.Structural;

/// <summary>The examples of structural estimation, and an independent implementation's figures for them.</summary>
internal static class Structurals
{
    private static readonly JsonNode Cases = JsonNode.Parse(File.ReadAllText(Fixture.Path("structural-sample.json")))["cases"];

    public static string FileOf(string name) => Repository.File($"examples/structural/{name}.csv");

    public static Result Example(string name, params string[] overrides) => overrides.Length == 0
        ? Examples.ResultOf($"structural/{name}.yaml")
        : Examples.Job($"structural/{name}.yaml", overrides).RunInline();

    /// <summary>With the simulation for which the tolerances are stated, and without what they do not cover.</summary>
    public static Result Limit(string name, params string[] overrides) =>
        Example(name, ["ratio=400", "points=0", "profile_points=0", "diagnostics=false", "intervals=wald", .. overrides]);

    /// <param name="path">Keys with dots between them, which start with the case.</param>
    public static JsonNode Expected(string path) =>
        path.Split('.').Skip(1).Aggregate(Cases[path.Split('.')[0]]["expected"], (node, key) => node[key]);

    /// <summary>A number, a list or a matrix, row by row.</summary>
    public static double[] Numbers(this JsonNode node) => node is JsonArray list
        ? [.. list.SelectMany(Numbers)]
        : [(double?)node ?? double.NaN];

    public static void AssertRelative(JsonNode expected, double[] actual, double tolerance) =>
        Assert.Equal(expected.Numbers(), actual, (a, b) => Math.Abs(a - b) <= tolerance * Math.Abs(a));

    /// <summary>Estimates within a fifth of an error, errors within 5%, and J within 0.8.</summary>
    public static void AssertFit(JsonNode expected, Result fit, double ofErrors = 0.05, double inErrors = 0.2)
    {
        var (estimates, errors) = (fit.Table("estimates").Numbers("estimate"), expected["se"].Numbers());
        Assert.All(expected["estimate"].Numbers().Index(),
            one => Assert.Equal(one.Item, estimates[one.Index], inErrors * errors[one.Index]));
        AssertRelative(expected["se"], fit.Table("estimates").Numbers("se"), ofErrors);
        if ((int?)expected["df"] > 0)
            Assert.Equal((double)expected["J"], fit.Number("j"), 0.8);
    }

    /// <summary>The covariance of the data's moments themselves.</summary>
    public static double[] Covariance(Result fit) =>
        fit.Table("moment_covariance").Numbers("covariance").Times(1 / (fit.Number("rows") * (1 + fit.Number("tau"))));

    public static string Job(string method, string settings) => $"{{method: sme.{method}, {settings}}}";

    public static Result Run(string method, string settings, params string[] overrides) =>
        Written.Run(Job(method, settings), overrides);

    /// <summary>In the job, DATA stands for the table.</summary>
    public static Result FitText(string table, string settings, string method = "fit")
    {
        using var scratch = new Scratch();
        return Run(method, settings.Replace("DATA", $"'{scratch.Write("data.csv", table)}'"));
    }
}
