using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Bubbles;

namespace ClusterEstimation.Tests.Methods.Bubbles;

public class PanelGsadfTests
{
    private const string Job = "{method: bubbles.panel-gsadf, columns: [north, south, east, west], draws: 19}";

    private static readonly string Regions = $"data.file={Repository.File("examples/simulated-regions.csv")}";

    /// <summary>From statsmodels' adfuller on every window.</summary>
    [Fact]
    public void The_statistic_is_the_largest_mean_of_the_series_own()
    {
        var result = Written.Run(Job, Regions, "lags=1");
        Assert.Equal(3.30401813, result.Value("gsadf"), 1e-7);
        Assert.Equal(
            [4.60887818, 3.94591255, 5.49439373, 0.61214628], result.Table("series").Values("gsadf"),
            (a, b) => Math.Abs(a - b) < 1e-7);
    }

    /// <summary>From a separate sieve bootstrap in NumPy, with 6,000 draws.</summary>
    [Fact]
    public void The_critical_value_is_the_known_one_and_the_bubble_is_dated()
    {
        var result = Written.Run(Job, Regions, "draws=999");
        var row = result.Table("critical_values")
            .Where(new Dictionary<string, string> { ["test"] = "gsadf", ["level"] = "0.95" });
        Near.Simulated(1.224, (row.Values("value")[0], row.Values("mc_se")[0]));

        // The simulated root is above 1 from 81 to 105.
        Assert.InRange(int.Parse($"{result.Table("episodes").Column("start").First()}", null), 81, 95);
        Assert.InRange(int.Parse($"{result.Table("episodes").Column("end").First()}", null), 105, 115);
    }

    /// <summary>Drawn apart, the copies would average out and the critical value would fall.</summary>
    [Fact]
    public void Copies_of_a_series_add_no_evidence()
    {
        var y = Noise.Autoregression(new Noise(1).Normal(60), root: 1);
        Result Fit(string columns) => Samples.Fit(
            $"{{method: bubbles.panel-gsadf, data: {{file: DATA}}, columns: {columns}, lags: 1, draws: 99}}",
            ("a", y), ("b", y.Times(2)), ("c", y.Times(4)), ("d", y.Times(8)));
        Assert.Equal(
            Fit("[a, b]").Table("tests").Values("critical_value"),
            Fit("[a, b, c, d]").Table("tests").Values("critical_value"),
            (a, b) => Math.Abs(a - b) < 1e-12);
    }

    /// <summary>From statsmodels' burg.</summary>
    [Fact]
    public void The_sieve_has_Burgs_coefficients()
    {
        var north = Written.Read(new() { File = Repository.File("examples/simulated-regions.csv"), Column = "north" });
        Assert.Equal(
            [0.40090027, 0.13800644, 0.21994555], new ChangeModel([.. north.Series.Values], lag: 3).Coefficients,
            (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Fact]
    public void A_series_that_starts_flat_is_named()
    {
        var y = Noise.Autoregression(new Noise(1).Normal(60), root: 1);
        var failure = Assert.Throws<JobFailedException>(() => Samples.Fit(
            "{method: bubbles.panel-gsadf, data: {file: DATA}, columns: [a, flat], draws: 19}",
            ("a", y), ("flat", [.. new double[30], .. y[30..]])));
        Assert.StartsWith("flat is constant", failure.Message);
    }

    [Theory]
    [InlineData("columns=[north]", "a panel has from 2")]
    [InlineData("columns=[north, north]", "columns")]
    [InlineData("columns=[north, middle]", "middle")]
    public void Impossible_panels_are_refused(string setting, string message) =>
        Assert.Contains(message, Written.Refusal(Job, Regions, setting));
}
