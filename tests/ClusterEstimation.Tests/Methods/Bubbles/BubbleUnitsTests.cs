using ClusterEstimation.Jobs.Results;
using CsCheck;

namespace ClusterEstimation.Tests.Methods.Bubbles;

public class BubbleUnitsTests
{
    /// <summary>The samples drift and change in volatility by turns, so that the warnings are compared too.</summary>
    [Theory]
    [InlineData("bubbles.gsadf, lag_criterion: aic, data: {file: DATA, column: a}")]
    [InlineData("bubbles.gsadf, drift: estimated, test: wild, lags: 1, data: {file: DATA, column: a}")]
    [InlineData("bubbles.panel-gsadf, lag_criterion: bic, columns: [a, b], data: {file: DATA}")]
    [InlineData("bubbles.ar-root, points: 30, data: {file: DATA, column: a}")]
    [InlineData("bubbles.confidence-set, start: first-value, phi: [-1, 0, 1], lambda: [0, 1], " +
        "data: {file: DATA, column: a}")]
    public void Changing_the_units_changes_nothing(string job) =>
        Gen.Select(Gen.Int[1, 100_000], Gen.Double[-8, 8]).ForAll(
            drawn =>
            {
                var (noise, factor) = (new Noise(drawn.Item1), Math.Pow(10, drawn.Item2));
                var (drift, rise) = (0.5 * (drawn.Item1 % 2), 1 + (drawn.Item1 % 3));
                double[] Walk() => Noise.Autoregression(noise.WithBreak(60, rise), root: 1, drift);
                var (a, b) = (Walk(), Walk());
                Result Fit(double unit) =>
                    Samples.Fit($"{{method: {job}, draws: 39}}", ("a", a.Times(unit)), ("b", b.Times(1 / unit)));
                var (plain, scaled) = (Fit(1), Fit(factor));
                Assert.Equal(Bubble.Codes(plain), Bubble.Codes(scaled));
                Assert.All(plain.Values, value => Assert.Equal(
                    value.Value.Number ?? double.NaN, scaled.Values[value.Key].Number ?? double.NaN, 1e-7));
            },
            cases: 8);
}
