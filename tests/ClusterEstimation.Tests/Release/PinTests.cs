using System.Text;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods;

namespace ClusterEstimation.Tests.Release;

/// <summary>Every example against its released result. <c>docs/reference/architecture.md</c> says how to correct a pin.</summary>
public class PinTests
{
    private const double OnAnotherPlatform = 1e-6;

    private const string AnotherRow =
        """{"parameter": "mu", "estimate": 1, "se": 1, "converged": true, "start": "", "cause": ""}""";

    /// <summary>These take long, so only so many of their first replications are run every time.</summary>
    private static readonly Dictionary<string, int> Slow = new() { ["peso-study.yaml"] = 3, ["peso-tests.yaml"] = 50 };

    public static TheoryData<string> QuickExamples => [.. Examples.Names.Except(Slow.Keys)];

    public static TheoryData<string> SlowExamples => [.. Slow.Keys];

    [Theory]
    [MemberData(nameof(QuickExamples))]
    public void An_example_gives_its_pinned_numbers(string example) =>
        AssertPinned(PinName(example), Examples.ResultOf(example));

    [Theory]
    [MemberData(nameof(SlowExamples))]
    public void A_slow_example_starts_with_its_pinned_numbers(string example) => AssertPinned(
        $"{PinName(example)}-short", Examples.Run(Examples.Job(example, $"replications={Slow[example]}")).Result);

    [Theory(Explicit = true)]
    [MemberData(nameof(SlowExamples))]
    public void A_slow_example_gives_its_pinned_numbers(string example) =>
        AssertPinned(PinName(example), Examples.ResultOf(example));

    /// <summary>Without this, a change to the self-test would quietly loosen every comparison.</summary>
    [Fact]
    public void Numbers_are_compared_to_the_last_bit() => Released.NeedsTheSameMaths();

    [Fact]
    public void Every_method_has_an_example() => Assert.Empty(
        BuiltInMethods.Catalogue.Methods.Except(Examples.Names.Concat(Examples.OfScripts).Select(name => Examples.Job(name).Method)));

    [Fact]
    public void No_pin_has_lost_its_example()
    {
        var pins = Directory.GetFiles(Fixture.Path("pins")).Select(path => Path.GetFileName(path).Split('.')[0]);
        Assert.Equal(["peso-study-short", "peso-tests-short"], pins.Except(Examples.Names.Select(PinName)).Order());
    }

    [Theory]
    [InlineData("\"n\": 120", "\"n\": 121", "The value n was 120, and is 121.")]
    [InlineData("\"n\": 120", "\"rows\": 120", "The value n is gone.")]
    [InlineData("0.25", "0.25000000000000006", "Table estimates: estimate in row 1 was 0.25, and is 0.25000000000000006.")]
    [InlineData("0.25", "null", "Table estimates: estimate in row 1 was 0.25, and is .")]
    [InlineData("\"se\": null", "\"se\": 1", "Table estimates: se in row 1 was , and is 1.")]
    [InlineData("true", "false", "Table estimates: converged in row 1 was true, and is false.")]
    [InlineData("2008-09", "2008-10", "Table estimates: start in row 1 was 2008-09, and is 2008-10.")]
    [InlineData("\"rho\"", "\"beta\"", "Table estimates: the rows (rho) were 1, and are 0.")]
    [InlineData("\"se\"", "\"error\"", "Table estimates: the column se is gone.")]
    [InlineData("\"estimates\"", "\"fits\"", "Table estimates: it is gone.")]
    [InlineData("\"failures\": []", "\"failures\": [{\"count\": 1}]", "Table failures: it had no rows, and has 1.")]
    [InlineData("few-rows", "other", "The warning few-rows is gone.")]
    [InlineData("Some words", "Other words", null)]
    [InlineData("\"n\": 120", "\"n\": 120, \"more\": 1", null)]
    [InlineData("\"se\": null", "\"se\": null, \"lower\": 0", null)]
    [InlineData("[{\"par", "[" + AnotherRow + ", {\"par", null)]
    public void A_pin_notices_lost_or_changed_numbers_and_allows_additions(string old, string changed, string? expected)
    {
        const string Original = """
            {"format": 1, "method": "m", "job": {}, "findings": ["Some words"], "figures": [], "values": {"n": 120},
             "warnings": [{"code": "few-rows", "message": "Some words"}],
             "tables": {"failures": [], "estimates":
               [{"parameter": "rho", "estimate": 0.25, "se": null, "converged": true, "start": "2008-09", "cause": "Some words"}]}}
            """;
        static Result Parse(string json) => ResultReader.Read(Encoding.UTF8.GetBytes(json)).Result;
        var later = Original.Replace(old, changed);
        Assert.False(JsonNode.DeepEquals(JsonNode.Parse(Original), JsonNode.Parse(later)));
        Assert.Equal(expected, new Pin(Parse(Original), tolerance: 0).Differences(Parse(later)).SingleOrDefault());
    }

    private static string PinName(string example) => Path.ChangeExtension(example, null).Replace('/', '-');

    private static void AssertPinned(string pin, Result result)
    {
        Assert.NotEmpty(result.Findings);

        var tolerance = Released.HasTheSameMaths ? 0 : OnAnotherPlatform;
        var differences = new Pin(Pin.Read(pin), tolerance).Differences(result);
        Assert.True(
            differences.Count == 0,
            $"{pin} differs from its pin in {differences.Count} places:\n{string.Join('\n', differences.Take(20))}");
    }
}
