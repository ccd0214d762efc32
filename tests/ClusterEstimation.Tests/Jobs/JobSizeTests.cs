using System.Text;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Tests.Jobs;

public class JobSizeTests
{
    private const string MostDesigns = "\nvary: {seed: {from: 1, to: 10000, points: 10000}}";

    [Theory]
    [InlineData("method: bubbles.simulate\nsample_size: 1000000",
        "line 2, column 14: sample_size: the first 51 of the 10,000 designs would give")]
    [InlineData("method: test.location\nreplications: 100000", "Set 'keep: 53687' or less")]
    public void A_campaign_that_is_too_large_is_refused_with_the_setting_to_change(string text, string message) =>
        Assert.Contains(message, Written.Refusal(text + MostDesigns));

    [Fact]
    public void A_long_grid_is_made_once_and_refused_after_a_few_designs() => Assert.Contains(
        "phi: the first 17 of the 10,000 designs",
        Written.Refusal(
            $"method: bubbles.confidence-set\ndata: {{file: '{Fixture.Path("bubbles-sample.csv")}'}}\nphi: {{points: " +
            $"1000000}}\nlambda: 0{MostDesigns}"));

    [Fact]
    public void A_coordinator_takes_a_campaign_with_long_lists_that_the_client_has_passed()
    {
        var job = Written.Job(
            "method: test.location\nquantiles: " +
            $"[{string.Join(", ", Enumerable.Range(1, 99).Select(i => $"{i}e-2"))}]{MostDesigns}");
        Assert.Equal(10_000, JobPackage.Unpack(JobPackage.Pack(job), TestMethods.Catalogue).Designs.Count);
    }

    [Fact]
    public void A_coordinator_refuses_what_the_client_would_have()
    {
        var small =
            Encoding.UTF8.GetString(
                JobPackage.Pack(Written.Job(
                    "method: bubbles.simulate\nsample_size: 777\nvary: {seed: {from: 1, to: 60, points: 60}}")));
        var large = Encoding.UTF8.GetBytes(small.Replace("777", "1000000"));
        Assert.Contains("a result may have at most",
            Assert.Throws<InputException>(() => JobPackage.Unpack(large, TestMethods.Catalogue)).Message);
    }

    [Theory]
    [InlineData("""{"format": 1, "job": {"method": "test.location", "quantiles": [LIST]}}""")]
    [InlineData("""{"format": 1, "vary": ["seed"], "designs": [{"job": {"quantiles": [LIST]}}]}""")]
    [InlineData("""{"format": 1, "data": [LIST]}""")]
    public void A_huge_list_is_refused_before_it_is_parsed(string json)
    {
        var package = Encoding.UTF8.GetBytes(json.Replace("LIST", string.Join(',', Enumerable.Repeat('0', 2_000_000))));
        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains("more than 1,000,000 values",
            Assert.Throws<InputException>(() => JobPackage.Unpack(package, TestMethods.Catalogue)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, package.Length / 10);
    }

    [Theory]
    [InlineData("bubbles.simulate\ninitial_price: 1")]
    [InlineData("bubbles.critical-values\ndraws: 99")]
    [InlineData("storage.simulate")]
    [InlineData("growth.simulate")]
    [InlineData("peso.simulate")]
    [InlineData("learning.simulate")]
    [InlineData("sme.simulate")]
    [InlineData("test.location\nreplications: 5")]
    public void A_methods_estimate_of_its_longest_table_is_about_right(string method)
    {
        var job = Written.Job($"method: {method}");
        var (rows, columns, _) = job.Method.LongestTable(job.Designs[0]);
        var tables = job.RunInline().Tables.Where(table => table.Name is not ("densities" or "zips"));
        Near.Relative(tables.Max(table => table.RowCount * table.Columns.Count), rows * columns, 0.2);
    }
}
