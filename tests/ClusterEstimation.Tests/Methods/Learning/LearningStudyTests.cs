using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Tests.Methods.Learning;

public class LearningStudyTests
{
    private const string Study = "method: learning.monte-carlo\n";

    [Fact]
    public void Only_the_clustered_supF_keeps_its_size_when_errors_last_within_cohorts()
    {
        Result Under(string errors) => Written.Run(Study + $"replications: 400\ninterval: false\ntruth: {{k: 1, beta: 0, errors: {errors}}}");
        var (independent, lasting) = (Under("e1"), Under("e2"));
        Near.Simulated(0.05, independent.Statistic("rejection_rate", "sup_f", "wild"));
        Near.Simulated(0.05, lasting.Statistic("rejection_rate", "sup_f", "cluster-wild"));
        Assert.InRange(lasting.Statistic("rejection_rate", "sup_f", "wild").Value, 0.25, 0.75);
        Assert.Contains("gamma-not-identified", lasting.Codes());
    }

    /// <summary>The variances are an independent implementation's, within 3.5 standard errors of the gap between two such runs.</summary>
    [Theory]
    [InlineData("e1", 0.138, 0.04)]
    [InlineData("e2", 0.811, 0.51)]
    public void The_interval_for_gamma_covers(string errors, double variance, double within)
    {
        var result = Written.Run(Study + $"bootstraps: []\ntruth: {{errors: {errors}}}");
        Assert.InRange(result.Statistic("interval_coverage", "gamma").Value, 0.92, 0.98);
        Assert.Equal(variance, Math.Pow(result.Statistic("sd", "gamma", "hessian").Value, 2), within);
    }

    [Theory]
    [InlineData("s1", "ar0")]
    [InlineData("s2", "x")]
    [InlineData("s3", "ylag")]
    [InlineData("s3", "ar1")]
    public void A_replayed_panel_has_the_estimates_that_a_fit_gives_it(string scenario, string plm)
    {
        using var scratch = new Scratch();
        var replay = Replay.Run(Written.Job(Study + $"sample_size: 100\ntruth: {{scenario: {scenario}}}\nfit: {{plm: {plm}}}").Designs[0], 3, default);
        var fit = Written.Run(Panels.Job(Save(scratch, replay.Table("sample")), Save(scratch, replay.Table("series"))), $"plm={plm}", "lag=1");
        Assert.Equal(replay.Table("estimates").Numbers("estimate")[..2], fit.Table("estimates").Numbers("estimate"));
    }

    [Fact]
    public void A_simulated_panel_without_noise_gives_its_parameters_back()
    {
        using var scratch = new Scratch();
        var sample = Written.Run("{method: learning.simulate, scenario: s3, k: 1, beta: -2, gamma: 1.7, error_variance: 1e-12}");
        var fit = Written.Run(Panels.Job(Save(scratch, sample.Table("panel")), Save(scratch, sample.Table("series"))), "plm=ylag");
        Assert.Equal(75 * 51, fit.Number("n"));
        Assert.Equal([-2, 1.7], fit.Table("estimates").Numbers("estimate"), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Theory]
    [InlineData("sample_size: 200\ntruth: {k: 2}", "makes it 300")]
    [InlineData("fit: {plm: x, lag: 0}", "fit.lag")]
    [InlineData("fit: {lag: 26}", "youngest age")]
    [InlineData("bootstraps: [wild, wild]", "twice")]
    public void Impossible_settings_are_refused(string settings, string message) => Assert.Contains(message, Written.Refusal(Study + settings));

    private static string Save(Scratch scratch, Table table) =>
        scratch.Write($"{table.Name}.csv", string.Join('\n', table.Rows().Select(row => string.Join(',', row)).Prepend(string.Join(',', table.Columns))));
}
