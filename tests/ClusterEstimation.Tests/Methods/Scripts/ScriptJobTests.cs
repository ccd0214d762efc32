using System.Text;
using System.Text.Json.Nodes;
using ClusterEstimation.Commands;
using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Methods;
using ClusterEstimation.Methods.Scripts;
using ClusterEstimation.Methods.Scripts.Grids;
using ClusterEstimation.Methods.Scripts.Interpreters;
using CsCheck;

namespace ClusterEstimation.Tests.Methods.Scripts;

/// <summary>What needs no interpreter. The system tests run scripts.</summary>
public sealed class ScriptJobTests : IDisposable
{
    private const string Study = "method: script.monte-carlo, script: s.py, outputs: {a/b: [estimate, se]}, versions: {python: 3.10}";

    private readonly Scratch _scratch = new();

    public ScriptJobTests() => _scratch.Write("s.py", "# rho");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Parameters_keep_their_types_and_order_on_the_way_to_a_worker()
    {
        var job = Load($"{Study}, parameters: {{z: 1, b: 1.0, c: '1', d: 1e-8, e: [true, 'true', ~], f: {{g: ols}}}}");
        var arrived = JobPackage.Unpack(JobPackage.Pack(job), BuiltInMethods.Catalogue);
        Assert.Equal("""{"z":1,"b":1.0,"c":"1","d":1E-08,"e":[true,"true",null],"f":{"g":"ols"}}""", Settings(arrived).Parameters.Json);
        Assert.Equal("python 3.10", $"{ScriptNeeds.Of(arrived).Single()}");
        Assert.Equal(job.Designs[0].FullIdentity, arrived.Designs[0].FullIdentity);
    }

    [Fact]
    public void The_text_and_the_versions_identify_stored_work_and_the_path_does_not()
    {
        _scratch.Write("other/s.py", "# rho");
        var identity = Load(Study).Designs[0].Identity;
        Assert.Equal(identity, Load(Study.Replace("s.py", "other/s.py") + ", replications: 7").Designs[0].Identity);
        Assert.NotEqual(identity, Load(Study.Replace("3.10", "3.11")).Designs[0].Identity);
        _scratch.Write("s.py", "# rho.");
        Assert.NotEqual(identity, Load(Study).Designs[0].Identity);
    }

    [Theory]
    [InlineData("../s.py")]
    [InlineData("/tmp/s.py")]
    [InlineData("a/../../s.py")]
    [InlineData("C:s.py")]
    [InlineData("..\\s.py")]
    public void A_submitted_name_cannot_lead_out_of_the_scripts_folder(string name)
    {
        var package = JsonNode.Parse(JobPackage.Pack(Load(Study)));
        package["job"]["script"]["name"] = name;
        package["data"][$"script.{name}"] = package["data"]["script.s.py"].DeepClone();
        var refusal = Assert.ThrowsAny<InputException>(() => JobPackage.Unpack(Encoding.UTF8.GetBytes($"{package}"), BuiltInMethods.Catalogue));
        Assert.Contains("cannot be the name", refusal.Message);
    }

    [Fact]
    public void A_thread_that_was_lent_no_host_runs_no_script() =>
        Assert.Throws<UnfitHostException>(() => Load(Study).RunInline(TestContext.Current.CancellationToken));

    [Theory]
    [InlineData("script=s.m", "ends in .py or .R")]
    [InlineData("script=absent.py", "cannot read")]
    [InlineData("truth={c: 1}", "analyse returns no such name")]
    [InlineData("truth={b: rho}", "the name of a number under 'parameters'")]
    [InlineData("outputs={b: [se]}", "needs an estimate")]
    [InlineData("outputs={b: [lower]}", "both lower and upper")]
    [InlineData("parameters={rho: 0,5}", "decimal point")]
    [InlineData("stop={mc_se: 1, estimator: c}", "among the estimators")]
    public void A_mistake_is_named(string change, string message) =>
        Assert.Contains(message, Assert.ThrowsAny<InputException>(() => Load(Study, change)).Message);

    [Fact]
    public void A_parameter_that_the_script_never_names_is_warned_of() =>
        Assert.Contains("never names rhoo,", Assert.Single(Settings(Load($"{Study}, parameters: {{rho: 1, rhoo: 2}}")).Warnings()).Message);

    [Fact]
    public void A_row_of_empty_cells_keeps_its_place_in_a_table()
    {
        string Digest(string text)
        {
            _scratch.Write("d.csv", text);
            var job = Load("method: script.search, script: s.py, over: {rho: [0, 1]}, data: {file: d.csv}");
            return ((GridSettings)job.Designs[0].Settings).Data.Series.Digest;
        }

        Assert.Equal(Digest("x,y\n1,2\nNA,NA\n3,5\n"), Digest("x,y\n1,2\n,\n\n3,5\n,\n"));
    }

    [Theory]
    [InlineData("date,y\n2003-01,1\n2002-12,2\n2002-11,3\n", 1)]
    [InlineData("date,y\n2002-11,1\n2002-12,2\n2003-01,3\n", 0)]
    public void A_table_that_runs_backwards_is_doubted(string text, int doubts)
    {
        _scratch.Write("d.csv", text);
        var job = Load("method: script.search, script: s.py, over: {rho: [0, 1]}, data: {file: d.csv}");
        Assert.Equal(doubts, ((GridSettings)job.Designs[0].Settings).Data.Series.Doubts.Count);
    }

    [Fact]
    public void Messages_that_differ_only_in_their_numbers_are_one_cause()
    {
        static string Kind(string message, int line = 3) => Troubles.Of($"Es.py, line {line}\u001FValueError: {message}", "s.py").Kind;
        Assert.Equal(Kind("root 1.02 of 'ab' explodes"), Kind("root -3e5 of 'c d' explodes"));
        Assert.Distinct([Kind("root explodes"), Kind("singular matrix"), Kind("root explodes", line: 4)]);
        Assert.Equal("s.py: A: b c", Troubles.Of("E\u001FA: b\r\n\e\0c", "s.py").Text);
    }

    [Fact]
    public void Any_bytes_are_a_reply_or_are_refused() => Gen.Byte[0, 5].Select(one => one == 5 ? (byte)'D' : one).Array[0, 40].Sample(
        bytes => Record.Exception(() => new Reply(bytes)) is null or InvalidDataException, seed: "0000000000001", iter: 2000);

    [Fact]
    public void A_walker_finds_the_floor_of_any_narrow_bowl() => Gen.Select(Gen.Double[-0.9, 0.9].Array[3], Gen.Double[-8, 8]).Sample(
        (floor, digits) =>
        {
            var unit = Math.Pow(10, digits);
            var grid = new ProductGrid([[-1, 0, 1], [-unit, 0, unit], [-1, 0, 1]]);
            Valued At(double[] point)
            {
                var (a, b, c) = (point[0] - floor[0], (point[1] / unit) - floor[1], point[2] - floor[2]);
                return new(point, (1e4 * Math.Pow(a - (0.7 * b) + (0.2 * c), 2)) + (b * b) + (c * c), null);
            }

            var walker = Walker.From(grid, cell: 13, At([0, 0, 0]));
            for (var round = 0; round < 150 && walker.Share >= 1e-4; round++)
            {
                Valued[] around = [.. walker.Around().Select(At)];
                walker = walker.After([.. around, .. walker.Ahead(around).Select(At)]);
            }

            return walker.Best.Value < 1e-10;
        },
        seed: "0000000000001", iter: 100);

    private static IScriptSettings Settings(Job job) => (IScriptSettings)job.Designs[0].Settings;

    private Job Load(string settings, params string[] changes)
    {
        using var scripts = new ScriptJobs(SeriesReader.Parse($"{{{settings}}}", _scratch["job.yaml"], changes, BuiltInMethods.Catalogue));
        return scripts.File.Job;
    }
}
