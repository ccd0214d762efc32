using static ClusterEstimation.Tests.Methods.SimulatedMoments.Fits;

namespace ClusterEstimation.Tests.Methods.SimulatedMoments;

public class BrockTests
{
    /// <summary>The first rows are the closed forms; those with α = 2 are an independent solution of degree 7.</summary>
    [Theory]
    [InlineData("brock", 1, 0, 0, 0.187032, 2e-5, 19, 1e-4)]
    [InlineData("brock-taste", 1, 0, 0, 0.187217, 2e-5, 19.0352, 2e-4)]
    [InlineData("brock-taste", 1, 0, 1, 0.206688, 2e-5, 19.7865, 2e-4)]
    [InlineData("brock-taste-closed-form", 1, 0, 1, 0.206688, 2e-5, 19.7865, 2e-4)]
    [InlineData("brock-taste", 2, 0.9, 0, 3.82464, 1e-4, 18.9553, 5e-3)]
    [InlineData("brock-taste", 2, 0.9, 1, 4.26937, 1e-4, 19.5323, 5e-3)]
    public void Policies_are_the_known_ones(string solver, double alpha, double mu, int away, double capital, double within, double ratio, double ratioWithin)
    {
        var states = solver switch { "brock" => "lnk, lnz", "brock-taste" => "lnk, lnz, lnu", _ => "lnu" };
        var sample = Written.Run($$"""
            method: sme.simulate
            sample_size: 1
            model:
              solver: {{solver}}
              constants: {phi: 0.36, delta: 0.95, alpha: {{alpha}}, mu: {{mu}}, rho: 0.8, sigma: 0.05, rho_z: 0.8, sigma_z: 0.05, rho_u: 0.7, sigma_u: 0.05}
              equations:
                - lnk = log(delta * phi / (1 - delta * mu)) / (1 - phi) + 0.1 * {{away}}
                - lnz = 0.05 * {{away}}
                - lnu = -lnz
                - k = (exp(lnz + phi * lnk) + mu * exp(lnk)) * exp(log_saving({{states}}))
                - v = exp(log_price_dividend({{states}}))
              observed: [k, v]
            """).Table("sample");
        Assert.Equal(capital, sample.Numbers("k")[0], within);
        Assert.Equal(ratio, sample.Numbers("v")[0], ratioWithin);
    }

    [Theory]
    [InlineData("brock")]
    [InlineData("brock-taste")]
    public void The_solver_gives_the_estimates_of_the_closed_form(string model)
    {
        var closed = OfSimulated($"model: {model}", $"model: {model}, ratio: 10, {Quick}");
        var solved = OfSimulated($"model: {model}", $"model: {model}-numerical, ratio: 10, {Quick}");
        foreach (var (expected, actual, error) in closed.Estimates().Zip(solved.Estimates(), closed.Estimates("se")))
            Assert.Equal(expected, actual, error / 100);
        Assert.InRange(solved.Number("euler_error"), 0, 1e-6);
    }

    [Fact]
    public void A_path_that_leaves_the_box_is_reported() => Assert.Contains(
        "outside-solver-box",
        Written.Run("{method: sme.simulate, model: {base: brock-numerical, shocks: {e: t(3)}}}").Codes());
}
