using System.Globalization;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Peso.Model;

namespace ClusterEstimation.Tests.Methods.Peso;

internal static class Pesos
{
    public const double Alpha = 1 / 1.05;
    public const string Study = "method: peso.monte-carlo\n";

    public static Fundamental Design { get; } = new(0, [1.1, -0.28], Math.Sqrt(0.001), 0.5, 0.193);

    public static JsonNode Reference { get; } = JsonNode.Parse(File.ReadAllText(Fixture.Path("peso-sample.json")));

    public static string Sample { get; } = Job(Fixture.Path("peso-sample.csv"));

    public static double[] Y { get; } = Column(1);

    public static double[] X { get; } = Column(2);

    public static string Job(string file) => $"method: peso.fit\ndata: {{file: '{file}'}}\ndraws: 199";

    public static string Job(Scratch scratch, IEnumerable<double> y, IEnumerable<double> x) =>
        Job(scratch.Write("sample.csv", "y,x\n" + string.Concat(y.Zip(x, (a, b) => string.Create(CultureInfo.InvariantCulture, $"{a},{b}\n")))));

    public static string Job(Scratch scratch, Result sample) => Job(scratch, sample.Table("sample").Numbers("y"), sample.Table("sample").Numbers("x"));

    public static double Of(this Result fit, string parameter, string column = "estimate") =>
        fit.Table("estimates").Where(new Dictionary<string, string> { ["parameter"] = parameter }).Numbers(column).Single();

    private static double[] Column(int index) => [.. Fixture.Rows("peso-sample.csv").Select(row => Fixture.Number(row[index]))];
}
