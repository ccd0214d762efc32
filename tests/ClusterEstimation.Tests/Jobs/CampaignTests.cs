using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Tests.Jobs;

public class CampaignTests
{
    private const string Study = "method: test.location\nreplications: 300\n";

    [Theory]
    [InlineData("{centre: [0, 1], noise.scale: [2, 3]}")]
    [InlineData("{centre: {from: 0, to: 1, points: 2}, noise: {scale: [2, 3]}}")]
    public void Every_combination_is_a_design_and_the_last_key_changes_fastest(string vary)
    {
        var designs = Written.Run(Study + $"vary: {vary}").Table("designs");
        Assert.Equal([(0.0, 2.0), (0, 3), (1, 2), (1, 3)], designs.Numbers("true_centre").Zip(designs.Numbers("noise.scale")));
    }

    [Fact]
    public void A_design_has_the_numbers_that_it_has_alone()
    {
        var alone = Written.Run(Study + "centre: 5\nnoise: {law: cauchy, scale: 2}").Table("summary").Rows();
        foreach (var centres in new[] { "[5]", "[1, 5, 9]" })
        {
            var summary = Written.Run(Study + $"noise: {{scale: 2}}\nvary: {{centre: {centres}, noise.law: [normal, cauchy]}}").Table("summary");
            Assert.Equal(alone, summary.Where(new Dictionary<string, string> { ["centre"] = "5", ["noise.law"] = "cauchy" }).Rows());
        }
    }

    [Fact]
    public void Any_method_can_be_varied_even_over_its_data()
    {
        using var scratch = new Scratch();
        var job = Written.Job($"method: test.echo\ndata: {{file: '{scratch.Write("d.csv", "a,b\n1,10\n2,20\n")}'}}\nvary: {{data.column: [a, b]}}");
        var doubled = JobPackage.Unpack(JobPackage.Pack(job), TestMethods.Catalogue).RunInline().Table("doubled");
        Assert.Equal(["a 2", "a 4", "b 20", "b 40"], doubled.Rows().Select(row => string.Join(' ', row)));
    }

    [Fact]
    public void Blocks_vary_settings_together_and_survive_packing()
    {
        var job = Written.Job(Study + "vary: {noise: [{law: cauchy}, {scale: 3}], seed: [4, 5]}");
        var unpacked = JobPackage.Unpack(JobPackage.Pack(job), TestMethods.Catalogue);
        Assert.Equal(
            [(Law.Cauchy, 1.0, 4L), (Law.Cauchy, 1, 5), (Law.Normal, 3, 4), (Law.Normal, 3, 5)],
            unpacked.Designs.Select(design => (((LocationSettings)design.Settings).Noise.Law, ((LocationSettings)design.Settings).Noise.Scale, design.Seed)));
        Assert.Equal(job.Digest, unpacked.Digest);
        Assert.Equal(job.Designs.Select(job.Label), unpacked.Designs.Select(unpacked.Label));
    }

    [Fact]
    public void The_command_line_narrows_a_varied_setting() =>
        Assert.Equal(7, ((LocationSettings)Assert.Single(Written.Job(Study + "vary: {centre: [1, 2]}", "centre=7").Designs).Settings).Centre);

    [Theory]
    [InlineData("vary: {center: [1]}", "line 3, column 17: unknown key 'center'. Did you mean 'centre'?")]
    [InlineData("vary: {noise.scale: [1, -1]}", "line 3, column 25: noise.scale: must be above 0, not -1")]
    [InlineData("vary: {centre: [1, 1.0]}", "has a value twice")]
    [InlineData("vary: {centre: []}", "is empty")]
    [InlineData("vary: {centre: 3}", "expected a list")]
    [InlineData("vary: {method: [a]}", "not a setting that can be varied")]
    [InlineData("vary: {noise.scale: [1], noise: {scale: [2]}}", "set the same thing")]
    [InlineData("vary: {centre: {from: 0, to: 1, points: 200}, seed: {from: 1, to: 51, points: 51}}", "more than 10,000 designs")]
    [InlineData("keep: 1e7\nvary: {replications: [5e6, 9e6]}", "a design would keep 18,000,000 numbers")]
    [InlineData("stop: {mc_se: 1, parameter: center}", "Did you mean 'centre'?")]
    [InlineData("stop: {mc_se: 1, statistic: interval-coverage}", "has no interval-coverage")]
    public void A_bad_campaign_is_refused_with_its_place(string text, string message) => Assert.Contains(message, Written.Refusal(Study + text));

    /// <summary>Sleeps give the job a known least cost: 3 stages of 2,000 items of 5 ms.</summary>
    [Fact]
    public void A_trial_scales_up_the_few_blocks_that_it_runs()
    {
        var cost = CostTrial.Estimate(Written.Job("method: test.three-stages\nitems: 2000\nmilliseconds: 5"));
        Assert.True(cost.IsComplete);
        Assert.True(cost.Seconds >= 24, $"{cost.Seconds}");
    }
}
