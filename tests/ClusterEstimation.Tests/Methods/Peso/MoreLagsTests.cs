using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Tests.Methods.Peso;

public class MoreLagsTests
{
    private static readonly double[] History = [0.02, 0.12, 0.08, 0.16];

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.05)]
    public void A_third_lag_of_zero_gives_the_reference_values(double delta) => Assert.All(
        Pesos.Reference["shift_function"].AsArray().Where(row => (double)row["delta"] == delta).Take(3),
        row =>
        {
            var process = Pesos.Design with { Phi = [1.1, -0.28, 0], Delta = delta };
            var shift = Solved(process, Pesos.Alpha, [0.1, (double)row["x_lag"], (double)row["x"]]);
            Near.Relative((double)row["G"], shift, 1e-5);
        });

    [Theory]
    [InlineData(new[] { 1.1, -0.5, 0.2 })]
    [InlineData(new[] { 0.6, 0.1, -0.15, 0.1 })]
    public void Without_a_shift_the_solver_gives_a_sum_of_normal_probabilities(double[] phi)
    {
        var (process, exact) = (Pesos.Design with { Phi = phi, Delta = 0, C = 0.17 }, new double[1]);
        process.ShiftsWithoutFeedback(0.9, History, exact, default);
        Near.Relative(exact[0], Solved(process, 0.9, History), 1e-4);
    }

    [Theory]
    [InlineData(new[] { 1.1, -0.5, 0.2 }, 0.5)]
    [InlineData(new[] { 1.1, -0.5, 0.2 }, 0.04)]
    [InlineData(new[] { 0.6, 0.1, -0.15, 0.1 }, 0.5)]
    public void The_solver_agrees_with_simulated_futures(double[] phi, double delta)
    {
        var (process, simulated) = (Pesos.Design with { Phi = phi, Delta = delta, C = 0.17 }, new double[1]);
        var error = new Futures(100_000, new(1, RandomPurpose.Shocks)).Shifts(process, 0.9, History, simulated, default);
        Near.Simulated(Solved(process, 0.9, History), (simulated[0], error));
    }

    /// <summary>The prices come from simulated futures, which share no code with the likelihood's solver.</summary>
    [Fact]
    public void A_fit_with_three_lags_recovers_the_truth()
    {
        using var scratch = new Scratch();
        const string Model = "phi: [0.7, -0.2, 0.15], c: 0.12, alpha: 0.7, sigma_eps: 0.02, paths: 4000";
        var job = Pesos.Job(scratch, Written.Run($"{{method: peso.simulate, sample_size: 150, {Model}}}"));
        var fit = Written.Run(job, "estimator=ml", "lags=3", "delta=0.5", "starts=1", "profile=[phi3]");
        (string Name, double Value)[] truths = [("alpha", 0.7), ("beta", 1), ("c", 0.12), ("phi2", -0.2), ("phi3", 0.15)];
        Assert.All(truths, truth => Near.Simulated(truth.Value, (fit.Of(truth.Name), fit.Of(truth.Name, "se"))));
        Near.Relative(2 * 1.96 * fit.Of("phi3", "se"), fit.Of("phi3", "upper") - fit.Of("phi3", "lower"), 0.15);
        Assert.DoesNotContain("no-convergence", fit.Codes());
    }

    private static double Solved(Fundamental process, double alpha, double[] history)
    {
        var (solver, shift) = (new ShiftSolver(), new double[1]);
        Assert.True(solver.Solve(process, alpha, default));
        solver.Evaluate(history, shift);
        return shift[0];
    }
}
