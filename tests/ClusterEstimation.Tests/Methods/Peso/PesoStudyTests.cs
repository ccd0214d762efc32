using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Peso;
using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Numerics;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Tests.Methods.Peso;

public class PesoStudyTests
{
    /// <summary>Beyond the size, the rates are an independent implementation's, from 400 samples.</summary>
    [Theory]
    [InlineData("delta: 0", 0.05, 0.05, int.MaxValue)]
    [InlineData("delta: 0.05", 0.46, 0.54, 400)]
    [InlineData("delta: 0, rho_eps: 0.8", 0.22, 0.16, 400)]
    public void The_tests_have_their_size_and_power(string truth, double reset, double sup, int samples)
    {
        var result = Written.Run(Pesos.Study + $"replications: 1000\ntruth: {{sigma_eps: 0.05, {truth}}}\nfit: {{estimator: [], draws: 199}}");
        foreach (var (test, rate) in new[] { ("reset", reset), ("sup", sup) })
            Assert.Equal(rate, result.Statistic("rejection_rate", estimator: test).Value, 3.5 * Math.Sqrt(rate * (1 - rate) * (1e-3 + (1.0 / samples))));
    }

    [Fact]
    public void GMM_is_consistent_only_without_a_peso_problem()
    {
        var job = Pesos.Study + "replications: 100\nsample_size: 20000\nfit: {estimator: polynomial}";
        var (calm, feared) = (Written.Run(job, "truth.delta=0", "truth.c=1"), Written.Run(job));
        Near.Simulated(Pesos.Alpha, calm.Statistic("mean", "alpha"));
        Assert.InRange(feared.Statistic("mean", "alpha").Value, 1.85, 2.05);
        Assert.Equal((false, true), (calm.Codes().Contains("gmm-inconsistent"), feared.Codes().Contains("gmm-inconsistent")));
    }

    [Fact]
    public void The_optimal_instrument_does_not_share_the_error_that_simulated_futures_leave_in_y()
    {
        (double[] Y, double[] Instrument) Draw(ShiftMethod shift)
        {
            var sample = new PesoSample(new PesoEconomy(new() { Shift = shift, Paths = 100 }, rows: 400).Prepare().RunInline());
            var stream = new RandomStream(1, RandomPurpose.Data);
            sample.Draw(stream, default);
            return ([.. sample.Y], [.. sample.OptimalInstrument(stream, default)]);
        }

        var (exact, simulated) = (Draw(ShiftMethod.Integral), Draw(ShiftMethod.Simulation));
        Assert.Equal(0, Correlation.Spearman(simulated.Y.Zip(exact.Y, (a, b) => a - b), simulated.Instrument.Zip(exact.Instrument, (a, b) => a - b)), 0.2);
    }

    [Theory]
    [InlineData("polynomial")]
    [InlineData("estimated_optimal")]
    [InlineData("ml")]
    public void A_replayed_sample_has_the_estimates_that_a_fit_gives_it(string estimator)
    {
        using var scratch = new Scratch();
        var study = Written.Job(Pesos.Study + $"truth: {{sigma_eps: 0.05}}\nfit: {{estimator: {estimator}, profile: []}}");
        var replay = Replay.Run(study.Designs[0], 3, default);
        var fit = Written.Run(Pesos.Job(scratch, replay), $"estimator={estimator}", "profile=[]");
        Assert.Equal(replay.Table("estimates").Numbers("estimate"), fit.Table("estimates").Numbers("estimate").Take(estimator == "ml" ? 5 : 3));
    }

    [Theory]
    [InlineData("fit: {estimator: ml}", "truth.sigma_eps")]
    [InlineData("truth: {phi: [1.1, -0.1]}", "not stationary")]
    [InlineData("truth: {ceiling: 0.2}", "at most c")]
    [InlineData("truth: {mu: 0.1}", "above the mean")]
    [InlineData("truth: {phi: [0.5, 0.1, 0.1], shift: integral}", "one or two lags")]
    [InlineData("fit: {estimator: [linear, linear]}", "twice")]
    public void Impossible_settings_are_refused(string settings, string message) => Assert.Contains(message, Written.Refusal(Pesos.Study + settings));
}
