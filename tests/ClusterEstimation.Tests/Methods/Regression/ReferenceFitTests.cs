using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Tests.Methods.Regression;

/// <summary>Every number of the fits that R and linearmodels give for the reference panel.</summary>
public class ReferenceFitTests
{
    private const double Digits = 1e-7;

    private static readonly Dictionary<string, JsonNode> Cases = JsonNode.Parse(File.ReadAllText(Fixture.Path("regression-sample.json")))["cases"]
        .AsArray().ToDictionary(one => (string)one["id"]);

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Fact]
    public void All_the_cases_are_there() => Assert.Equal(61, Cases.Count);

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fit_is_that_of_the_reference_program(string name)
    {
        var (given, expected) = (Cases[name], Cases[name]["expected"].AsObject());
        var table = string.Join('\n', File.ReadLines(Regressions.Panel).Take(1 + ((int?)given["rows"] ?? 300)));
        var (settings, test) = SettingsOf(given);
        Result Run() => Regressions.FitText(table, settings, "time: none");
        if (expected["failure"] is { } cause)
        {
            Assert.Contains((string)cause, Regressions.Failure(Run));
            return;
        }

        var fit = Run();
        foreach (var (key, value) in expected.Where(one => one.Key is not ("larger" or "shape")))
        {
            double?[] theirs = value is JsonArray list ? [.. list.Select(number => (double?)number)] : [(double?)value];
            var ours = Ours(fit, given, test, key);
            Assert.Equal(theirs.Select(number => number is null), ours.Select(double.IsNaN));
            foreach (var (their, our) in theirs.Zip(ours).Where(pair => pair.First is not null))
                Assert.True(Math.Abs(our - their.Value) <= Digits * Math.Abs(their.Value), $"{key} is {our}, and not {their}.");
        }

        Assert.Equal((string)expected["shape"], fit.Values.GetValueOrDefault("shape").Text);
    }

    private static string[] List(JsonNode given, string key) => [.. given[key]?.AsArray().Select(name => (string)name) ?? []];

    private static (string Settings, string Test) SettingsOf(JsonNode given)
    {
        string Sum(string key) => string.Join(" + ", List(given, key));
        var formula = $"{given["y"]} ~ {Sum("x")}" + (Sum("effects") == "" ? "" : $" | {Sum("effects")}")
            + (Sum("endogenous") == "" ? "" : $" | {Sum("endogenous")} ~ {Sum("instruments")}");
        var test = given["joint"] is not null ? $"{string.Join(" = ", List(given, "joint"))} = 0"
            : given["null"] is { } value ? $"{given["term"] ?? Sum("endogenous")} = {value}"
            : "";
        var procedure = (string)given["estimator"] == "wild"
            ? $"errors: {((string)given["weights"] == "webb" ? "wild-webb" : "wild")}"
            : $"estimator: {given["estimator"]}, errors: {given["errors"] ?? "classical"}";
        var options = $"lag: {given["lag"] ?? "~"}, count_nested: {given["count_nested"] ?? false}";
        return ($"formula: {formula}, {procedure}, cluster: [{string.Join(", ", List(given, "cluster"))}], tests: [{test}], {options}", test);
    }

    private static double[] Ours(Result fit, JsonNode given, string test, string key)
    {
        string[] coefficients = [.. List(given, "effects").Length == 0 ? ["intercept"] : Array.Empty<string>(), .. List(given, "x"), .. List(given, "endogenous")];
        return key switch
        {
            "p_value" when (string)given["estimator"] == "anderson-rubin" => [fit.Cell(test, key)],
            "estimate" or "se" or "p_value" => [.. coefficients.Select(name => fit.Cell(name, key))],
            "joint_f" or "f" or "t" => [fit.Cell(test)],
            "joint_p_value" => [fit.Cell(test, "p_value")],
            "sargan" or "j" => [fit.Cell(key)],
            "j_p_value" => [fit.Cell("j", "p_value")],
            "first_stage_f" => [.. List(given, "endogenous") is [_, _] both ? both.Select(name => fit.Cell($"first-stage-f({name})")) : [fit.Cell("first-stage-f")]],
            "ends" => [.. fit.Table("pieces").Rows().SelectMany(row => row[1..]).Select(end => end.Number).OfType<double>()],
            "at_least" => [fit.Cell(test, "p_value") * fit.Number("draws")],
            "interval" => [fit.Cell((string)given["term"], "lower"), fit.Cell((string)given["term"], "upper")],
            _ => [fit.Values.GetValueOrDefault(key).Number ?? double.NaN],
        };
    }
}
