using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Learning;
using ClusterEstimation.Methods.Learning.Estimation;
using MathNet.Numerics;

namespace ClusterEstimation.Tests.Methods.Learning;

public class LearningReferenceTests
{
    public static TheoryData<int> Fits => [.. Enumerable.Range(0, 9)];

    [Theory]
    [MemberData(nameof(Fits))]
    public void The_reference_sample_has_its_fits(int index)
    {
        var expected = JsonNode.Parse(File.ReadAllText(Fixture.Path("learning-sample.json")))["fits"][index];
        string[] keys = ["plm", "lag", "horizon", "gain", "effects"];
        var result = Written.Run(Panels.Sample, [.. keys.Select(key => $"{key}={expected[key]}")]);
        var (estimates, recency) = (result.Table("estimates"), result.Table("tests"));
        foreach (var (row, name) in ((string[])["beta", "gamma"]).Index())
        {
            Assert.Equal((double)expected[name], estimates.Numbers("estimate")[row], 1e-5);
            Near.Relative((double)expected[$"se_{name}"], estimates.Numbers("se")[row], 1e-4);
            Near.Relative((double)expected[$"se_{name}_clustered"], estimates.Numbers("se_clustered")[row], 1e-4);
        }

        Assert.All(["n", "ssr", "sup_f", "sup_f_clustered"], name => Near.Relative((double)expected[name], result.Number(name), 1e-8));
        Near.Relative((double)expected["cov"], result.Number("covariance"), 1e-3);
        Near.Relative((double)expected["cov_clustered"], result.Number("covariance_clustered"), 1e-3);
        Near.Relative(Math.Log((double)expected["recency_p"]), Math.Log(recency.Numbers("p_value")[0]), 1e-3);
        Near.Relative(Math.Log((double)expected["recency_p_clustered"]), Math.Log(recency.Numbers("p_value_clustered")[0]), 1e-3);
    }

    /// <summary>An independent implementation's figures: β, its two errors, γ, its two errors, and both supF.</summary>
    [Theory]
    [InlineData("plm=ar0", 0.7311, 0.0402, 0.0677, 2.7472, 0.2159, 0.1490, 330.70, 117.07)]
    [InlineData("plm=ar1 horizon=4", 0.6199, 0.0385, 0.0778, 3.0996, 0.2527, 0.3069, 267.38, 62.48)]
    [InlineData("panel.from=7892", 0.7311, 0.0421, 0.0678, 2.9079, 0.2783, 0.1744, 302.75, 115.45)]
    [InlineData("panel.from=7892 plm=ar1 horizon=4", 0.6248, 0.0408, 0.0801, 3.2528, 0.2795, 0.3418, 245.54, 61.85)]
    [InlineData("plm=ar1 horizon=4 lag=1 gain=mn", 0.6716, 0.0380, 0.0748, 3.0444, 0.1924, 0.2308, 319.38, 119.08)]
    [UsesSharedData]
    public void The_survey_panel_has_its_known_fits(string settings, params double[] expected)
    {
        var job = Panels.Job(Needs.SharedFile("data/learning-mn-panel.csv"), Needs.SharedFile("data/learning-mn-series.csv"));
        var result = Written.Run(job, [.. settings.Split(' '), "draws=199"]);
        var ours = Enumerable.Range(0, 2)
            .SelectMany(row => ((string[])["estimate", "se", "se_clustered"]).Select(name => result.Table("estimates").Numbers(name)[row]));
        Assert.All(expected.Zip(ours), pair => Assert.Equal(pair.First, pair.Second, 5e-5));
        Assert.Equal(expected[6], result.Number("sup_f"), 0.005);
        Assert.Equal(expected[7], result.Number("sup_f_clustered"), 0.005);
        Assert.Equal([0.005, 0.005], result.Table("sup_f").Numbers("p_value")[..2]);
    }

    [Theory]
    [InlineData(0.8)]
    [InlineData(2.7)]
    public void The_weights_have_their_closed_form(double gamma)
    {
        const int Age = 60;
        var weights = new LearningRule(LawOfMotion.Ar0, 0, 1, GainRule.Paper, Effects.Time).Weights(gamma, Age);
        Assert.Equal(1, weights.Sum(), 1e-14);
        Assert.All(Enumerable.Range(3, Age - 2), j => Near.Relative(
            gamma * SpecialFunctions.Gamma(j) * SpecialFunctions.Gamma(
                Age + 1 - gamma) / (SpecialFunctions.Gamma(j + 1 - gamma) * SpecialFunctions.Gamma(Age + 1)),
            weights[Age - j], 1e-11));
    }

    /// <summary>An independent implementation's figures from as many draws, and χ²(1) where the range is nearly a point.</summary>
    [Theory]
    [InlineData("{}", 8.98, 5.81, 4.48)]
    [InlineData("{from: 2}", 8.02, 5.01, 3.72)]
    [InlineData("{from: 3, to: 3.004}", 6.635, 3.841, 2.706)]
    public void The_limit_has_its_critical_values(string range, params double[] expected)
    {
        var table = Written.Run($"{{method: learning.critical-values, gamma: {range}}}").Table("critical_values");
        Assert.All(expected.Index(), one => Near.Simulated(one.Item, (table.Numbers("value")[one.Index], table.Numbers("mc_se")[one.Index])));
    }

    [Fact]
    public void A_joint_Wald_test_uses_the_whole_covariance()
    {
        var result = Written.Run(Panels.Sample, "wald=[{beta: 0.58, gamma: 3.1}]");
        var (estimate, se, cross) = (result.Table("estimates").Numbers("estimate"), result.Table("estimates").Numbers("se"), result.Number("covariance"));
        double u = (estimate[0] - 0.58) / se[0], v = (estimate[1] - 3.1) / se[1], rho = cross / (se[0] * se[1]);
        var statistic = ((u * u) - (2 * rho * u * v) + (v * v)) / (1 - (rho * rho));
        Table tests = result.Table("tests");
        Near.Relative(statistic, tests.Numbers("statistic")[1], 1e-10);
        Near.Relative(Math.Exp(-statistic / 2), tests.Numbers("p_value")[1], 1e-10);
    }
}
