using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Bubbles;
using ClusterEstimation.Methods.Bubbles.ConfidenceSets;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Tests.Methods.Bubbles;

public class BubbleStudyTests
{
    private const string Study = "method: bubbles.monte-carlo\n";

    [Theory]
    [InlineData("test: [wild], tail: upper", "draws", 19)]
    [InlineData("test: [wild], tail: [upper, two-sided]", "draws", 39)]
    [InlineData("test: [wild], second_statistic: true", "draws", 39)]
    [InlineData("tail: upper", "null_draws", 19)]
    [InlineData("tail: upper, second_statistic: true", "null_draws", 79)]
    public void A_study_needs_only_the_draws_that_its_own_tests_do(string fit, string key, int fewest)
    {
        Written.Job(Study + $"fit: {{{fit}, {key}: {fewest}}}");
        Assert.All([1, fewest - 1], draws => Assert.EndsWith($"at least {fewest}.", Written.Refusal(Study + $"fit: {{{fit}, {key}: {draws}}}")));
    }

    [Fact]
    public void Draws_that_do_not_suit_the_second_statistics_half_size_are_warned_of() =>
        Assert.Contains("conservative-level", Written.Run(Study + "replications: 10\nfit: {second_statistic: true, null_draws: 119}").Codes().ToList());

    /// <summary>The last has grown by e^200, which no stored series could show the shocks of.</summary>
    [Theory]
    [InlineData("{phi: -0.2}")]
    [InlineData("{phi: 0.3, lambda: 2}")]
    [InlineData("{phi: 12}")]
    public void The_parametric_test_covers_in_every_tail(string truth)
    {
        var result = Written.Run(Study + $"replications: 3000\ntruth: {truth}");
        Assert.All(["two-sided", "upper", "lower"], tail => Near.Simulated(0.95, result.Statistic("interval_coverage", tail)));
    }

    /// <summary>An independent implementation's figures, from 2,000 series.</summary>
    [Theory]
    [InlineData("standard", 0.161)]
    [InlineData("wild", 0.886)]
    [InlineData("entropy", 0.891)]
    [InlineData("asymptotic", 0.95)]
    public void The_other_tests_cover_as_they_are_known_to(string test, double expected)
    {
        var result = Written.Run(Study + $"replications: 400\ntruth: {{phi: 0.3, lambda: 0.3}}\nfit: {{test: {test}, tail: two-sided}}");
        Near.Simulated(expected, result.Statistic("interval_coverage"));
    }

    [Theory]
    [InlineData(0.25, 0.131, 0.69)]
    [InlineData(0.5, 0.175, 0.98)]
    public void The_second_statistic_gives_power_against_a_random_root(double lambda, double alone, double both)
    {
        var result = Written.Run(Study + $"tested: fixed-root\ntruth: {{growth: 0, lambda: {lambda}}}\nfit: {{level: 0.9, second_statistic: true}}");
        Near.Simulated(alone, result.Statistic("rejection_rate", "two-sided", "parametric"));
        Near.Simulated(both, result.Statistic("rejection_rate", "two-sided", "second-statistic"));
        Assert.DoesNotContain("interval_coverage", result.Table("summary").Column("statistic").Select(datum => datum.Text));
    }

    [Theory]
    [InlineData("{phi: -4, lambda: 1}", 40_000, 2.1856)]
    [InlineData("{phi: 0.5}", 3000, 1)]
    [InlineData("{phi: 0.5, lambda: 0.5}", 3000, -0.076841)]
    public void The_root_follows_the_corrected_limit_laws(string truth, int size, double upperQuartile)
    {
        var table = Written.Run(Study + $"fit: {{test: []}}\nsample_size: {size}\ntruth: {truth}\nquantiles: [0.25, 0.75]").Table("limit_laws");
        Assert.Equal(upperQuartile, Bubble.Numbers(table, "limit")[1], 1e-4);
        foreach (var (limit, simulated, error) in Bubble.Numbers(table, "limit").Zip(Bubble.Numbers(table, "simulated"), Bubble.Numbers(table, "mc_se")))
            Near.Simulated(limit, (simulated, error));
    }

    [Theory]
    [InlineData(-0.5, 0)]
    [InlineData(0.2, 1)]
    [InlineData(10, 3)]
    public void Statistics_from_running_sums_equal_those_of_the_stored_path(double phi, double lambda)
    {
        var (root, stream, path) = (new Cell(phi, lambda).Root(Math.Sqrt(300)), new RandomStream(1, RandomPurpose.Data), new double[300]);
        var statistics = new PathStatistics<Lane256>(path.Length);
        statistics.Draw(stream);
        Assert.True(BubbleSimulation.Simulate(root, sigma: 1, stream with { Draw = 2 }, path));
        var (observed, (deviation, ratio)) = (new ObservedSeries(new(path)), statistics.Measure(root));
        Near.Relative(observed.Root - root.Mean, deviation[2], 1e-9);
        Near.Relative(observed.VarianceRatio, ratio[2], 1e-8);
    }

    [Fact]
    public void A_replayed_sample_has_the_p_value_that_the_confidence_set_gives_it()
    {
        var replay = Replay.Run(Written.Job(Study + "truth: {phi: -0.2, lambda: 0.5}\nfit: {null_draws: 999, tail: upper}").Designs[0], 7, default);
        var set = (Bubble.At(new(Bubble.Numbers(replay.Table("sample"), "y")), -0.2, 0.5) with { Draws = 999 }).Run();
        Assert.Equal(set.Cell("p_upper"), replay.Table("estimates").Column("p_value").Last().Number);
    }

    [Theory]
    [InlineData("truth: {phi: 0, growth: 0}", "not both")]
    [InlineData("truth: {phi: 30}", "the limit is e^300")]
    [InlineData("tested: {lambda: 500}", "tested.lambda")]
    [InlineData("fit: {test: wild, draws: 10}", "at least 39")]
    [InlineData("fit: {tail: []}", "fit.tail: name at least one")]
    public void Impossible_settings_are_refused(string settings, string message) => Assert.Contains(message, Written.Refusal(Study + settings));
}
