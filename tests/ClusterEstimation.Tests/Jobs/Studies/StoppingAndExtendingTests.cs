using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Studies;
using CsCheck;

namespace ClusterEstimation.Tests.Jobs.Studies;

public class StoppingAndExtendingTests
{
    private readonly string _tag = $"t{Guid.NewGuid():N}";

    private string Study => $"method: test.location\ntag: {_tag}\nkeep: 1000\nfail_every: 97\n";

    [Fact]
    public void Each_design_stops_at_the_first_fixed_count_that_is_enough_and_equals_a_run_of_that_size()
    {
        // The mean needs (scale/0.02)² replications: 625, 2,500 and 40,000.
        var stopped = Written.Run(Study + "replications: 1e9\nstop: {mc_se: 0.02}\nvary: {noise.scale: [0.5, 1, 4]}");
        Assert.Equal([700, 3000, 50_000], stopped.Table("designs").Numbers("replications_run"));
        Assert.Equal((3, 53_700), LocationStudy.Work[_tag]);
        Assert.Equal(
            Written.Run(Study + "replications: 3000").Table("summary").Rows(),
            stopped.Table("summary").Where(new Dictionary<string, string> { ["noise.scale"] = "1" }).Rows());
    }

    [Theory]
    [InlineData("stop: {mc_se: 0.001}")]
    [InlineData("stop: {mc_se: 1000}\nnoise: {law: cauchy}")]
    [InlineData("stop: {mc_se: 0.0001, statistic: coverage}\nnoise: {law: counting, scale: 1}")]
    public void A_precision_that_is_not_reached_is_reported(string settings)
    {
        var result = Written.Run(Study + $"replications: 2500\n{settings}");
        Assert.Equal((2500, false), (result.Number("replications_run"), result.Values["precision_reached"].Flag));
        Assert.Contains("precision-not-reached", result.Codes());
    }

    [Theory]
    [InlineData(300, 900)]
    [InlineData(300, 2600)]
    [InlineData(1000, 1001)]
    [InlineData(1700, 4321)]
    public void Extending_computes_only_the_new_replications(int first, int second)
    {
        var archive = Archive(Written.Job(Study + $"replications: {first}"));
        var job = Written.Job(Study + $"replications: {second}");
        var extended = Bytes(job.Extending(archive));
        Assert.Equal(second, LocationStudy.Work[_tag].Replications);
        Assert.Equal(Bytes(job), extended);
    }

    [Fact]
    public void Whatever_was_run_before_the_bytes_are_those_of_a_fresh_run()
    {
        var settings = Gen.Select(
            Gen.Int[1, 4000], OneOf(1000, 1500, 9000), OneOf("null", "{mc_se: 0.05}", "{mc_se: 0.02}"),
            OneOf("null", "{parameter: centre, value: 1}"), OneOf("[1]", "[2, 1]", "[3]"),
            (count, keep, stop, hypothesis, centres) =>
                $"replications: {count}\nkeep: {keep}\nstop: {stop}\nhypothesis: {hypothesis}\nvary: {{centre: {centres}}}");
        settings.Array[2].ForAll(
            pair =>
            {
                var (earlier, later) = (Written.Job("method: test.location\n" + pair[0]), Written.Job("method: test.location\n" + pair[1]));
                Assert.Equal(Bytes(later), Bytes(JobPackage.Unpack(JobPackage.Pack(later.Extending(Archive(earlier))), TestMethods.Catalogue)));
            },
            cases: 100);
    }

    [Theory]
    [InlineData("seed=2")]
    [InlineData("noise.scale=2")]
    public void Replications_of_other_settings_are_not_used(string change) =>
        Assert.Null(Written.Job(Study, change).Extending(Archive(Written.Job(Study))).Earlier);

    [Fact]
    public void Replications_of_another_build_are_not_used()
    {
        var job = Written.Job(Study, "replications=2000").Extending(Archive(Written.Job(Study)) with { Fingerprint = "0-other" });
        Assert.Null(JobPackage.Unpack(JobPackage.Pack(job), TestMethods.Catalogue).Earlier);
    }

    [Fact]
    public void Damaged_replications_are_refused()
    {
        var bytes = Archive(Written.Job(Study)).Encode();
        Assert.Throws<InvalidDataException>(() => ReplicationArchive.Decode(bytes[..^1]));
        bytes[bytes.Length / 2] ^= 1;
        Assert.Throws<InvalidDataException>(() => ReplicationArchive.Decode(bytes));
    }

    [Fact]
    public void Replications_stored_in_format_1_are_extended()
    {
        var archive = ReplicationArchive.Decode(File.ReadAllBytes(Fixture.Path("format-1/replications.bin")));
        var job = Written.Job("method: test.location\nreplications: 2000\nkeep: 1000\nfail_every: 97\nvary: {noise.law: [counting]}");
        Assert.Equal(1500, job.Extending(archive).Earlier.Count);
        Assert.Equal(Bytes(job), Bytes(job.Extending(archive)));
    }

    private static Gen<T> OneOf<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    private static ReplicationArchive Archive(Job job) =>
        ReplicationArchive.Decode(job.Archive(job.RunInline()).Encode());

    private static byte[] Bytes(Job job) =>
        ResultWriter.Write(new ResultDocument(job.Method.Name, job.Describe(), job.RunInline()));
}
