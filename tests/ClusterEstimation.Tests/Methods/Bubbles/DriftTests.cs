using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Bubbles;

namespace ClusterEstimation.Tests.Methods.Bubbles;

/// <summary>Random walks that must not be reported as bubbles.</summary>
public class DriftTests
{
    /// <summary>This walk is an unlucky one: the right null still has a p-value of about 0.04.</summary>
    [Fact]
    public void A_rejected_walk_with_drift_is_warned_of_and_tested_again()
    {
        var result = RunCase("drift");
        Assert.Contains("series-drifts", Bubble.Codes(result));
        Assert.Contains("a random walk without drift in y is rejected at 5%. The series drifts", result.Findings[1]);
        Assert.InRange(result.Value("p_gsadf_with_drift"), 5 * result.Value("p_gsadf"), 1);

        var allowed = RunCase("drift", "drift=estimated");
        Assert.Contains("a random walk with drift in y", allowed.Findings[1]);
        Assert.Equal(result.Value("p_gsadf_with_drift"), allowed.Value("p_gsadf"));
        Assert.Equal(result.Value("gsadf"), allowed.Value("gsadf"));
        Assert.DoesNotContain("series-drifts", Bubble.Codes(allowed));
    }

    [Fact]
    public void Most_rejections_of_a_drifting_walk_are_put_down_to_the_drift()
    {
        var rejected = Enumerable.Range(1, 60)
            .Select(sample => new BubbleGsadf().Run(new() { Data = new(Walk(sample, 100, 0.7)), Draws = 99 }, sample))
            .Where(result => result.Value("p_gsadf") <= 0.05).ToList();
        Assert.InRange(rejected.Count, 20, 60);

        // An exact test leaves 3 of the 60, with a standard deviation of 1.7.
        Assert.InRange(rejected.Count(result => !result.Findings[1].Contains("no evidence of a bubble")), 0, 9);
        Assert.All(rejected, result => Assert.Equal(
            result.Findings[1].Contains("no evidence of a bubble"), result.Findings[2].Contains("do not report them")));
    }

    [Fact]
    public void Growth_in_percent_is_warned_of_in_levels_and_is_no_bubble_in_logarithms()
    {
        double[] Price(int sample) => [.. Walk(sample, 150, 1).Select(log => Math.Exp(0.01 * log))];
        Result Fit(string method, string data, string settings) => Samples.Fit(
            $"{{method: {method}, draws: 99, data: {{file: DATA{data}}}, {settings}}}", ("a", Price(1)), ("b", Price(2)));
        Result[] ofLevels =
        [
            Fit("bubbles.gsadf", ", column: a", "drift: estimated, test: wild"),
            Fit("bubbles.panel-gsadf", "", "columns: [a, b]"),
        ];
        Assert.All(ofLevels, fit => Assert.True(fit.Value("p_gsadf") <= 0.05 && fit.Warns("grows-in-percent")));
        Assert.True(Fit("bubbles.gsadf", ", column: a, transform: log", "drift: estimated").Value("p_gsadf") > 0.05);

        // A rise by equal steps is put down to its drift alone.
        var linear = new BubbleGsadf().Run(new() { Data = new([.. Walk(1, 150, 1).Select(y => y + 10)]), Draws = 99 });
        Assert.Equal((true, false), (linear.Warns("series-drifts"), linear.Warns("grows-in-percent")));
    }

    [Fact]
    public void Growth_in_percent_is_warned_of_where_only_SADF_rejects()
    {
        var fits = Enumerable.Range(1, 30).Select(sample => Samples.Fit(
            "{method: bubbles.gsadf, draws: 99, data: {file: DATA}, drift: estimated, test: wild}",
            ("price", [.. Walk(sample, 200, 0.5).Select(log => Math.Exp(0.01 * log))])));
        var bySadf = fits.Where(fit => fit.Value("p_sadf") <= 0.05 && fit.Value("p_gsadf") > 0.05).ToList();
        Assert.NotEmpty(bySadf);
        Assert.All(bySadf, fit => Assert.True(fit.Warns("grows-in-percent")));
    }

    [Fact]
    public void A_verdict_on_changes_says_so()
    {
        var verdict = RunCase("random-walk-price", "draws=199").Findings.Single(one => one.Contains("random walk"));
        Assert.StartsWith("A random walk in the changes of", verdict);
        Assert.Contains("says nothing against a random walk in", verdict);
    }

    /// <summary>With 19 draws an exact test's p-value is uniform on 0.05, 0.10, …, 1.</summary>
    [Theory]
    [InlineData(0.5)]
    [InlineData(-30)]
    public void The_null_with_drift_is_exact_whatever_the_drift(double drift)
    {
        const int Count = 400;
        double[] p =
        [
            .. Enumerable.Range(1, Count).Select(sample => new BubbleGsadf().Run(
                new() { Data = new(Walk(sample, 40, drift)), Drift = GsadfDrift.Estimated, Draws = 19 },
                seed: sample).Value("p_gsadf")),
        ];
        Near.Simulated(0.05, (p.Count(one => one <= 0.05) / (double)Count, Math.Sqrt(0.05 * 0.95 / Count)));
        Near.Simulated(0.525, (p.Average(), Math.Sqrt(1.0 / 12 / Count)));
    }

    [Fact]
    public void A_bubble_on_top_of_a_drift_is_still_found()
    {
        var y = Walk(sample: 1, 150, drift: 0.3);
        var result = new BubbleGsadf().Run(
            new() { Data = new(y.Select((level, t) => level + Math.Pow(1.12, t - 110))), Draws = 199 });
        Assert.Equal(0.005, result.Value("p_gsadf_with_drift"));
        Assert.Contains("rejected too", result.Findings[1]);
    }

    [Fact]
    public void Critical_values_rise_with_the_drift()
    {
        static double Gsadf(double? drift) => Bubble.Numbers(
            new BubbleCriticalValues().Run(new() { SampleSize = 100, Drift = drift }).Table("critical_values")
                .Where(new Dictionary<string, string> { ["test"] = "gsadf", ["level"] = "0.95" }),
            "value")[0];
        Assert.Equal(Gsadf(null), Gsadf(0.01));
        Assert.InRange(Gsadf(0.5) - Gsadf(null), 0.5, 2);
    }

    [Theory]
    [InlineData("bubbles.ar-root, draws: 99")]
    [InlineData("bubbles.confidence-set, draws: 99, phi: 0, lambda: 0")]
    public void The_intervals_warn_of_drift_too(string job)
    {
        Result Fit(double drift) => Samples.Fit($"{{method: {job}, data: {{file: DATA}}}}", ("y", Walk(1, 200, drift)));
        Assert.True(Fit(0.5).Warns("series-drifts"));
        Assert.False(Fit(0).Warns("series-drifts"));
    }

    private static double[] Walk(int sample, int length, double drift) =>
        Noise.Autoregression(new Noise(sample).Normal(length), root: 1, drift);

    private static Result RunCase(string name, params string[] overrides) => Written.Run(
        File.ReadAllText(Fixture.Path($"inference/{name}.yaml")),
        [$"data.file={Fixture.Path($"inference/{name}.csv")}", .. overrides]);
}
