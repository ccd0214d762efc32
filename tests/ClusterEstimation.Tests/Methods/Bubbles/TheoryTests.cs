using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Bubbles;
using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Tests.Methods.Bubbles;

/// <summary>Against closed forms and published critical values.</summary>
public class TheoryTests
{
    private const int Draws = 39_999;

    [Theory]
    [InlineData(0, 0)]
    [InlineData(-0.2, 0.5)]
    [InlineData(0.4, 2)]
    public void The_parametric_set_covers_at_its_level_even_with_few_draws(double phi, double lambda)
    {
        const int Samples = 3000;
        var covered = Enumerable.Range(1, Samples).Sum(seed =>
        {
            var data = Bubble.Simulate(new() { SampleSize = 40, Phi = phi, Lambda = lambda, Sigma = 3 }, seed);
            return (Bubble.At(data, phi, lambda) with { Draws = 19 }).Run(seed).Value("cells_in_set");
        });
        Assert.Equal(0.9, covered / Samples, 4 * Math.Sqrt(0.09 / Samples));
    }

    /// <summary>Dickey and Fuller's limit percentiles of T(ρ̂ − 1) without intercept are rounded to 0.1, which is 0.001 in p.</summary>
    [Theory]
    [InlineData(-8.1, 0.05)]
    [InlineData(-5.7, 0.10)]
    public void The_asymptotic_test_of_a_random_walk_is_Dickey_and_Fullers(double statistic, double share)
    {
        var result = (Bubble.At(WithRoot(1 + (statistic / 50), 50), 0, 0) with { Test = BubbleTest.Asymptotic, Draws = Draws }).Run();
        Assert.Equal(share, result.Cell("p_lower"), Error(share) + 0.002);
    }

    [Fact]
    public void The_asymptotic_test_is_the_parametric_one_at_its_own_length()
    {
        var settings = new BubbleConfidenceSetSettings
        {
            Data = Bubble.Simulate(new() { SampleSize = 1500 }, 1),
            Phi = Grid.Range(-1, 0.5, 4),
            Lambda = Grid.Of(0, 0.5, 1),
            Draws = 999,
        };
        Assert.Equal(settings.Run().Table("cells").Numbers("p_upper"),
            (settings with { Test = BubbleTest.Asymptotic }).Run().Table("cells").Numbers("p_upper"));
    }

    [Fact]
    public void The_asymptotic_test_depends_on_phi_and_lambda_through_the_span_alone()
    {
        // T^(1−α) is 10 and 20, so (−1, √2) and (−0.5, 1) have the same limit; both series have T d = 3.
        double P(int length, double phi, double lambda)
        {
            var root = Math.Exp((phi + (lambda * lambda / 2)) / Math.Sqrt(length)) + (3.0 / length);
            return (Bubble.At(WithRoot(root, length), phi, lambda) with { Test = BubbleTest.Asymptotic, Draws = 999 }).Run().Cell("p_upper");
        }

        Assert.InRange(P(100, -1, Math.Sqrt(2)), 0.01, 0.5);
        Assert.Equal(P(100, -1, Math.Sqrt(2)), P(400, -0.5, 1));
    }

    /// <summary>White (1958): for a fixed root m above 1, m^T (ρ̂ − m)/(m² − 1) is standard Cauchy. Here ρ̂ − m is about 1e-12.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(-3)]
    public void An_explosive_root_follows_the_Cauchy_law(double quantile)
    {
        const int Length = 100;
        const double Phi = 2.7;
        var m = Math.Exp(Phi / Math.Sqrt(Length));
        var result = (Bubble.At(WithRoot(m + (quantile * ((m * m) - 1) / Math.Pow(m, Length)), Length), Phi, 0) with { Draws = Draws }).Run();
        Assert.Equal(Cauchy.CDF(0, 1, quantile), result.Cell("p_lower"), Error(0.25));
    }

    /// <summary>Paths reach e^1000 here. For φ, λ &gt; 0, T^α d tends to λ² G − c with G ~ Gamma(φ/λ²).</summary>
    [Fact]
    public void Cells_whose_paths_overflow_follow_the_Gamma_law()
    {
        const int Length = 100_000, Few = 999;
        const double Phi = 3, Lambda = 1;
        var scale = Math.Sqrt(Length);
        var median = (Lambda * Lambda * 2.674) - (Phi + (Lambda * Lambda));
        var root = Math.Exp((Phi + (Lambda * Lambda / 2)) / scale) + (median / scale);
        var result = (Bubble.At(WithRoot(root, Length), Phi, Lambda) with { Draws = Few }).Run();
        Assert.Equal(Gamma.CDF(Phi / (Lambda * Lambda), 1, 2.674), result.Cell("p_lower"), 4 * Math.Sqrt(0.25 / Few));
    }

    [Fact]
    public void Simulated_series_have_the_models_variance()
    {
        const int Samples = 20_000, Length = 25;
        var settings = new BubbleSimulationSettings { SampleSize = Length, Phi = -0.5, Lambda = 0.4, Sigma = 2 };
        var squares = Enumerable.Range(1, Samples).Select(seed => Math.Pow(Bubble.Simulate(settings, seed).Values[^1], 2)).ToArray();
        var secondMoment = Math.Exp(2 * (-0.5 + 0.16) / Math.Sqrt(Length));
        Assert.Equal(4 * (1 - Math.Pow(secondMoment, Length)) / (1 - secondMoment), squares.Mean(), 4 * squares.StandardDeviation() / Math.Sqrt(Samples));
    }

    [Fact]
    public void P_values_ignore_the_datas_scale_and_sign_and_the_other_cells() =>
        Gen.Select(Gen.Enum<BubbleTest>(), Gen.Int[0, 3].Select(i => new[] { 1e-300, 0.3, -1, 1e300 }[i]), Gen.Int[0, 8]).ForAll(
            drawn =>
            {
                var (test, factor, cell) = drawn;
                factor = test is BubbleTest.Entropy ? Math.Abs(factor) : factor;
                var grid = new BubbleConfidenceSetSettings
                {
                    Data = Bubble.Sample,
                    Phi = Grid.Of(-0.6, -0.3, 0),
                    Lambda = Grid.Of(0, 0.5, 1),
                    Draws = 99,
                    Test = test,
                };
                var all = grid.Run().Table("cells");
                var alone = Bubble.At(new(Bubble.Sample.Values.Select(y => y * factor)), all.Numbers("phi")[cell], all.Numbers("lambda")[cell]);
                Assert.Equal(all.Numbers("p_upper")[cell], (alone with { Draws = 99, Test = test }).Run().Cell("p_upper"));
            },
            cases: 60);

    private static double Error(double share) => 4 * Math.Sqrt(share * (1 - share) / Draws);

    /// <summary>A series whose least-squares root is exactly this.</summary>
    private static Series WithRoot(double root, int length) => new([.. new double[length - 2], 1, root]);
}
