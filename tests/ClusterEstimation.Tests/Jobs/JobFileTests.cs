using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods;
using ClusterEstimation.Methods.Bubbles;
using CsCheck;
using Json.Schema;

namespace ClusterEstimation.Tests.Jobs;

public sealed class JobFileTests : IDisposable
{
    private const string Head = "method: bubbles.confidence-set\ndata: {file: data.csv}\n";

    private readonly Scratch _scratch = new();

    public JobFileTests() => File.Copy(Fixture.Path("bubbles-sample.csv"), _scratch["data.csv"]);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Defaults_are_those_of_the_method_page()
    {
        var job = Load(Head).Describe();
        job.Remove("data");
        Assert.Equal(
            "{method: bubbles.confidence-set, seed: 1, alpha: 0.5, phi: {from: -1, to: 1, points: 101}, lambda: {from: 0, to: 2, points: 51}, " +
            "draws: 9999, level: 0.9, test: parametric, tail: two-sided, second_statistic: false, refine: 0}",
            MethodManual.Flow(job));
    }

    [Theory]
    [InlineData("drawz: 5", "line 3, column 1: unknown key 'drawz'. Did you mean 'draws'?")]
    [InlineData("zzzzzzzz: 5", "The keys are 'method', 'seed', 'vary', 'generator', 'data', 'alpha'")]
    [InlineData("phi: {from: 0, to: 1, pionts: 3}", "line 3, column 23: unknown key 'phi.pionts'. Did you mean 'points'?")]
    [InlineData("alpha: 0", "line 3, column 8: alpha: must be above 0 and at most 1, not 0.")]
    [InlineData("level: 90", "line 3, column 8: level: must be above 0 and below 1, not 90.")]
    [InlineData("level: 0,9", "Write a decimal point")]
    [InlineData("phi: {from: 0,5, to: 1}", "write numbers with a decimal point")]
    [InlineData("level: .nan", "expected a number above 0 and below 1, not '.nan'")]
    [InlineData("lambda: [0, -1]", "line 3, column 9: lambda: must be at least 0, not -1.")]
    [InlineData("lambda: [1, 1]", "the point 1 occurs twice")]
    [InlineData("lambda: []", "a grid has from 1")]
    [InlineData("phi: {from: 2, to: 1}", "'from' (2) must not exceed 'to' (1)")]
    [InlineData("phi: {points: 1e9}", "line 3, column 15: phi.points: must be at least 1 and at most 1000000")]
    [InlineData("phi: {points: 50000}", "2,550,000 cells; the limit is 1,000,000")]
    [InlineData("draws: 99.5", "expected a whole number")]
    [InlineData("draws: [9]", "not a list")]
    [InlineData("seed: -1", "line 3, column 7: seed: must be at least 0")]
    [InlineData("seed: 9007199254740993", "beyond the limit")]
    [InlineData("test: exact", "expected one of parametric, asymptotic, standard, wild, entropy, not 'exact'")]
    [InlineData("draws: 99\ndraws: 999", "line 4, column 1: the key 'draws' is repeated; it is first on line 3.")]
    [InlineData("phi:\n\tfrom: 1", "line 4, column 1: this line is indented with a tab.")]
    [InlineData("phi: [1, 2", "not valid")]
    [InlineData("phi: *grid", "no anchor 'grid'")]
    [InlineData("---\nseed: 2", "a second YAML document")]
    public void A_bad_setting_is_named_with_its_place(string line, string expected)
    {
        var message = Assert.ThrowsAny<InputException>(() => Load(Head + line)).Message;
        Assert.StartsWith(_scratch["job.yaml"], message);
        Assert.Contains(expected, message);
    }

    [Theory]
    [InlineData("", "this is not a job file")]
    [InlineData("seed: 1", "method: is missing")]
    [InlineData("metod: bubbles.simulate", "unknown key 'metod'. Did you mean 'method'?")]
    [InlineData("method: bubble.simulate", "line 1, column 9: method: there is no method 'bubble.simulate'. Did you mean 'bubbles.simulate'?")]
    [InlineData("method: bubbles.confidence-set", "data: is missing")]
    [InlineData("method: bubbles.confidence-set\ndata: data.csv", "line 2, column 7: data: expected a block with the keys file, sheet, where, by, column")]
    public void A_job_without_its_essentials_is_refused(string yaml, string expected) =>
        Assert.Contains(expected, Assert.ThrowsAny<InputException>(() => Load(yaml)).Message);

    [Fact]
    public void Files_past_the_limits_are_refused()
    {
        var bomb = "a0: &a0 [1, 1]\n" + string.Concat(Enumerable.Range(1, 40).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n"));
        Assert.Contains("more than 1,000,000 values", Assert.ThrowsAny<InputException>(() => Load(bomb)).Message);
        Assert.Contains("nested more than 32", Assert.ThrowsAny<InputException>(() => Load("phi: " + new string('[', 5000))).Message);
        Assert.Contains("at most 1 MiB", Assert.ThrowsAny<InputException>(() => Load(Head + new string('#', 1 << 20))).Message);
    }

    [Fact]
    public void A_damaged_job_file_gives_a_job_or_a_message_and_nothing_else()
    {
        const string Valid = Head + "phi: &g {from: 0, to: 1, points: 3}\nlambda: *g\ntest: \"wild\"\nlevel: 0.8\n";
        var refused = 0;
        Gen.Select(Gen.Int[0, Valid.Length - 1], Gen.Char["{}[]:,-&*!|>'\"#%@`\\\t\n 0e\0é"]).Array[1, 4].ForAll(
            edits =>
            {
                var text = Valid.ToCharArray();
                foreach (var (position, replacement) in edits)
                    text[position] = replacement;
                refused += Record.Exception(() => Load(new string(text))) switch { null => 0, InputException => 1, var other => throw other };
            },
            cases: 2000);
        Assert.InRange(refused, 1000, 1999);
    }

    [Fact]
    public void Overrides_reach_nested_keys_and_name_themselves_in_errors()
    {
        var settings = (BubbleConfidenceSetSettings)Load(Head + "draws: 99", "phi.points=3", "lambda=[1, 0]", "draws=1e3", "data.to=50").Designs[0].Settings;
        Assert.Equal([-1, 0, 1], settings.Phi.Points);
        Assert.Equal([0, 1], settings.Lambda.Points);
        Assert.Equal((1000, 50), (settings.Draws, settings.Data.Values.Length));
        Assert.StartsWith("--set 'level=2': level: must be", Assert.ThrowsAny<InputException>(() => Load(Head, "level=2")).Message);
        Assert.Contains("expected KEY=VALUE", Assert.ThrowsAny<InputException>(() => Load(Head, "level")).Message);
    }

    [Fact]
    public void Range_points_are_the_decimals_that_a_user_would_type()
    {
        Assert.Equal([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6], Grid.Range(-0.3, 0.6, 10).Points);
        Assert.Equal(Enumerable.Range(-50, 101).Select(i => i / 50.0), Grid.Range(-1, 1, 101).Points);
    }

    [Fact]
    public void Settings_built_in_code_get_the_same_checks() =>
        Assert.Equal("lambda", Assert.Throws<SettingException>(() => new BubbleSimulation().Run(new() { Lambda = -1 })).Key);

    [Fact]
    public void Every_template_is_a_valid_job_with_the_defaults() => Assert.All(BuiltInMethods.Catalogue.Methods, method =>
    {
        var data = method.SettingsType.Fields.Any(field => field.Required) ? "\ndata: {file: data.csv}" : "";
        data = method.Name == "sme.fit" ? $"\nmodel: ar1{data}" : data;
        data = method.Name == "learning.fit" ? "\npanel: {file: panel.csv}\nseries: {file: series.csv}" : data;
        File.Copy(Fixture.Path("learning-sample-panel.csv"), _scratch["panel.csv"], overwrite: true);
        File.Copy(Fixture.Path("learning-sample-series.csv"), _scratch["series.csv"], overwrite: true);
        var (isGrowth, positive) = (method.Name == "growth.fit", Enumerable.Range(1, 30).Select(t => 2 + (t % 7)));
        _scratch.Write("data.csv", isGrowth
            ? $"consumption,capital,shock\n{string.Concat(positive.Select(y => $"{y},{y},1\n"))}" : $"y\n{string.Join('\n', positive)}");
        if (method.Name == "peso.fit")
            File.Copy(Fixture.Path("peso-sample.csv"), _scratch["data.csv"], overwrite: true);
        if (method.Name == "bubbles.panel-gsadf")
        {
            File.Copy(Repository.File("examples/simulated-regions.csv"), _scratch["data.csv"], overwrite: true);
            data += "\ncolumns: [north, south]";
        }

        const string Series = "\ndata: {file: data.csv, column: y}";
        const string Model = "model: {parameters: {beta: 1}, shocks: [x, e], equations: [y = beta * x + e]}";
        if (method.Name == "regression.fit")
            File.Copy(Fixture.Path("peso-sample.csv"), _scratch["data.csv"], overwrite: true);
        data = method.Name switch
        {
            "regression.fit" => $"{data}\nformula: y ~ x",
            "sme.confidence-set" => $"\nmodel: ar1{data}\nover: [rho]",
            "script.monte-carlo" => "\nscript: study.py",
            "script.search" or "script.confidence-set" => $"\nscript: script.py\nover: {{rho: {{from: 0, to: 1, points: 21}}}}{Series}",
            "regression.simulate" => $"\n{Model}",
            "regression.monte-carlo" => $"\ntruth: {{{Model}}}\nfit: {{formula: y ~ x}}",
            _ => data,
        };

        var more = method.Name is "script.search" or "script.confidence-set" ? Series : "";
        string Described(string text) => Load(isGrowth ? $"{text}\nrho: 2" : text).Describe().ToJsonString();
        Assert.Equal(
            Described($"method: {method.Name}\ngenerator: fast{data}"), Described(MethodManual.Template(method) + more));
    });

    [Fact]
    public void The_schema_accepts_every_example()
    {
        static JsonNode? Json(ClusterEstimation.Jobs.Settings.Node node) => node switch
        {
            MapNode map => new JsonObject(map.Entries.Select(entry => KeyValuePair.Create(entry.Key, Json(entry.Value)))),
            ListNode list => new JsonArray([.. list.Items.Select(Json)]),
            ScalarNode { Text: var text } => double.TryParse(text, out var number) ? number : bool.TryParse(text, out var flag) ? flag : (JsonNode)text,
            _ => null,
        };
        var schema = JsonSchema.FromText(MethodManual.Schema(BuiltInMethods.Catalogue).ToJsonString());
        Assert.DoesNotContain(Examples.Names.Concat(Examples.OfScripts), name =>
            !schema.Evaluate(JsonSerializer.SerializeToElement(Json(YamlReader.ReadFile(File.ReadAllText(Repository.File($"examples/{name}")), name))))
                .IsValid);
    }

    [Theory]
    [InlineData("""{"method": "bubbles.confidence-set", "data": {"file": "data.csv", "to": 99}, "phi": {"points": 3}, "lambda": 0}""", true)]
    [InlineData("""{"method": "bubbles.simulate", "seed": 4, "phi": 0.1}""", true)]
    [InlineData("""{"method": "bubbles.simulate", "draws": 99}""", false)]
    [InlineData("""{"method": "bubbles.confidence-set"}""", false)]
    [InlineData("""{"method": "bubbles.confidence-set", "data": {"file": "data.csv"}, "lambda": [-1]}""", false)]
    public void The_schema_and_the_reader_agree(string json, bool valid)
    {
        var schema = JsonSchema.FromText(MethodManual.Schema(BuiltInMethods.Catalogue).ToJsonString());
        Assert.Equal(valid, schema.Evaluate(JsonDocument.Parse(json).RootElement).IsValid);
        Assert.Equal(valid, Record.Exception(() => Load(json)) is null);
    }

    [Fact]
    public void A_package_carries_the_job_exactly_and_names_no_file()
    {
        var package = JobPackage.Pack(Load(Head + "phi: [0.1, 1e-7]\nseed: 9007199254740991\ntest: wild"));
        Assert.Equal(package, JobPackage.Pack(JobPackage.Unpack(package, BuiltInMethods.Catalogue)));
        Assert.DoesNotContain("data.csv", Encoding.UTF8.GetString(package));
    }

    [Theory]
    [InlineData("\"format\":1", "\"format\":2", "its format is not 1")]
    [InlineData("\"draws\":9999", "\"draws\":0", "draws: must be at least 1")]
    [InlineData("-0.9379237681327466", "1", "its sha256 is not that of the numbers")]
    [InlineData("-0.9379237681327466", "1e999", "must be a finite number")]
    [InlineData("-0.9379237681327466", "\"x\"", "has a JSON String in place of a Number")]
    [InlineData("\"name\":\"y\"", "\"name\":\"\\ud800\"", "not valid Unicode")]
    [InlineData("\"data\":{\"data\"", "\"data\":{\"other\"", "it lacks 'data'")]
    [InlineData("}", "", "not valid JSON")]
    public void A_damaged_package_is_refused(string original, string replacement, string expected)
    {
        var damaged = Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(JobPackage.Pack(Load(Head))).Replace(original, replacement));
        Assert.Contains(expected, Assert.ThrowsAny<InputException>(() => JobPackage.Unpack(damaged, BuiltInMethods.Catalogue)).Message);
    }

    private Job Load(string yaml, params string[] overrides) =>
        SeriesReader.Load(_scratch.Write("job.yaml", yaml), overrides, BuiltInMethods.Catalogue).Job;
}
