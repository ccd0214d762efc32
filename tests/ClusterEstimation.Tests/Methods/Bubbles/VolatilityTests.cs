using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Bubbles;

namespace ClusterEstimation.Tests.Methods.Bubbles;

/// <summary>Shocks whose size changes: the warning, and the wild grid-t interval.</summary>
public class VolatilityTests
{
    [Fact]
    public void The_checks_seldom_fire_on_normal_shocks_and_mostly_on_their_own_fault()
    {
        static double Share(Func<Noise, bool> fires) => Enumerable.Range(1, 500).Count(i => fires(new(i))) / 500.0;
        Assert.InRange(Share(noise => ShockChecks.VolatilityChanges(noise.Normal(100))), 0, 0.04);
        Assert.InRange(Share(noise => ShockChecks.HasHeavyTails(noise.Normal(100))), 0, 0.04);
        Assert.InRange(Share(noise => ShockChecks.VolatilityChanges(noise.WithBreak(100, 3))), 0.95, 1);
        Assert.InRange(Share(noise => ShockChecks.HasHeavyTails(noise.HeavyTailed(400))), 0.8, 1);
    }

    [Theory]
    [InlineData("bubbles.gsadf", true)]
    [InlineData("bubbles.gsadf, test: wild", false)]
    [InlineData("bubbles.ar-root, bootstrap: resampled", true)]
    [InlineData("bubbles.confidence-set, phi: 0, lambda: 0", true)]
    public void A_break_in_volatility_is_warned_of(string job, bool expected)
    {
        var y = Noise.Autoregression(new Noise(1).WithBreak(200, 1.0 / 3), root: 1);
        var result = Samples.Fit($"{{method: {job}, draws: 99, data: {{file: DATA}}}}", ("y", y));
        Assert.Equal(expected, result.Warns("volatility-changes"));
    }

    [Fact]
    public void After_a_fall_in_volatility_the_default_interval_covers_and_the_resampled_one_does_not()
    {
        const int Count = 300;
        static double Coverage(GridTBootstrap bootstrap) => Enumerable.Range(1, Count).Count(sample =>
        {
            var y = Noise.Autoregression(new Noise(sample).WithBreak(100, 0.2, at: 0.2), root: 1);
            var fit = new BubbleArRoot().Run(
                new() { Data = new(y), Bootstrap = bootstrap, Draws = 39, Points = 24 }, seed: sample);
            return !(fit.Values["lower"].Number > 1 || fit.Values["upper"].Number < 1);
        }) / (double)Count;
        Near.Simulated(0.9, (Coverage(GridTBootstrap.Auto), Math.Sqrt(0.09 / Count)));
        Assert.InRange(Coverage(GridTBootstrap.Resampled), 0, 0.8);
    }

    /// <summary>The ends are from a separate implementation in NumPy, with 20,000 draws.</summary>
    [Fact]
    public void The_wild_interval_has_its_known_ends_and_moves_no_estimate()
    {
        static Result Fit(string bootstrap) => Written.Run(
            $"{{method: bubbles.ar-root, bootstrap: {bootstrap}, points: 60}}",
            $"data.file={Repository.File("examples/simulated-bubble.csv")}");
        var (wild, resampled) = (Fit("wild"), Fit("resampled"));
        Near.Simulated(0.9181, (wild.Value("lower"), wild.Value("lower_mc_se")));
        Near.Simulated(0.9987, (wild.Value("upper"), wild.Value("upper_mc_se")));
        Assert.All(["rho_hat", "se", "median_unbiased"], name => Assert.Equal(resampled.Value(name), wild.Value(name)));
        Assert.Equal("wild", wild.Values["bootstrap"].Text);
    }
}
