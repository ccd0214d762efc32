using ClusterEstimation.Methods.Peso;
using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Numerics;
using CsCheck;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Tests.Methods.Peso;

public class ShiftTests
{
    /// <summary>Stationary, through the partial autocorrelations; with c from 1 to 4 standard deviations above the mean.</summary>
    private static readonly Gen<Fundamental> Processes =
        from first in Gen.Double[-0.6, 0.92]
        from second in Gen.Double[-0.6, 0.4]
        from lags in Gen.Int[1, 2]
        from mu in Gen.Double[-2, 2]
        from sigma in Property.OneOf(0.01, 1, 30)
        from jump in Property.OneOf(0.2, 1, 3, 20)
        from gap in Gen.Double[1, 4]
        let plain = new Fundamental(mu, lags == 1 ? [first] : [first * (1 - second), second], sigma, jump * sigma, 0)
        select plain with { C = plain.Mean + (gap * plain.Sd) };

    [Fact]
    public void The_solver_has_the_reference_values() => Assert.All(Pesos.Reference["shift_function"].AsArray(), row =>
    {
        var (process, x, before) = (Pesos.Design with { Delta = (double)row["delta"] }, (double)row["x"], (double)row["x_lag"]);
        var (shift, (weights, a)) = (Solved(process, Pesos.Alpha, [before, x]), process.Discounted(Pesos.Alpha));
        Assert.Equal((double)row["G"], shift, 1e-7);
        Assert.Equal((double)row["S"], (x + (weights[1] * before) + (process.Delta * shift)) / a, 1e-7);
    });

    [Fact]
    public void Without_a_shift_the_solver_gives_a_sum_of_normal_probabilities() => Processes.ForAll(process =>
    {
        var (history, exact) = (NearThreshold(process), new double[1]);
        process.ShiftsWithoutFeedback(0.9, history, exact, default);
        Assert.Equal(exact[0], Solved(process with { Delta = 0 }, 0.9, history), 1e-7);
    }, cases: 25);

    [Fact]
    public void The_solver_agrees_with_simulated_futures() => Processes.ForAll(process =>
    {
        var (history, simulated) = (NearThreshold(process), new double[1]);
        var error = new Futures(20_000, new(1, RandomPurpose.Shocks)).Shifts(process, 0.9, history, simulated, default);
        Near.Simulated(Solved(process, 0.9, history), (simulated[0], error));
    }, cases: 25);

    [Theory]
    [InlineData("delta: 0.5")]
    [InlineData("delta: 0.05, mu: 0.004, nu: 0.3, beta: -2")]
    public void A_third_lag_of_zero_gives_the_same_prices_by_simulation(string settings)
    {
        // With a third lag the path has one more starting value, but the same shocks until it starts again.
        var job = $"{{method: peso.simulate, sample_size: 41, burn_in: 0, paths: 4000, {settings}}}";
        var (solved, simulated) = (Written.Run(job), Written.Run(job, "phi=[1.1, -0.28, 0]"));
        Assert.Equal(solved.Table("sample").Numbers("x"), simulated.Table("sample").Numbers("x"), (a, b) => Math.Abs(a - b) < 1e-15);
        var gaps = solved.Table("sample").Numbers("y").Zip(simulated.Table("sample").Numbers("y"), (a, b) => a - b);
        Assert.InRange(gaps.RootMeanSquare() / simulated.Number("y_mc_se"), 0.5, 1.6);
        Assert.Contains("simulated-expectations", simulated.Codes());
    }

    [Fact]
    public void Simulated_prices_are_the_model_s_within_the_error_of_the_table()
    {
        var sample = Written.Run("{method: peso.simulate, sample_size: 500, nu: 0.2, beta: 3}").Table("sample");
        var (solver, x, shifts) = (new ShiftSolver(), sample.Numbers("x"), new double[499]);
        solver.Solve(Pesos.Design, Pesos.Alpha, default);
        solver.Evaluate(x, shifts);
        var a = 1 - (1.1 * Pesos.Alpha) + (0.28 * Pesos.Alpha * Pesos.Alpha);
        var expected = shifts.Select((shift, t) => (0.2 / (1 - Pesos.Alpha)) + (3 * (x[t + 1] - (0.28 * Pesos.Alpha * x[t]) + (0.5 * shift)) / a));
        Assert.Equal(expected, sample.Numbers("y")[1..], (first, second) => Math.Abs(first - second) < 3 * 0.5 / a * 2e-5);
    }

    [Theory]
    [InlineData(52, 0.88)]
    [InlineData(102, 0.85)]
    [InlineData(1002, 0.40)]
    public void The_known_share_of_paths_stays_below_the_threshold(int rows, double share) =>
        Assert.Equal(share, Written.Run($"{{method: peso.simulate, sample_size: {rows}}}").Number("acceptance"), 0.006);

    [Fact]
    public void Without_memory_the_share_that_stays_below_is_a_power() => Near.Relative(
        Math.Pow(0.9772498680518208, 130), Written.Run("{method: peso.simulate, sample_size: 30, phi: [0], sigma_eta: 1, c: 2}").Number("acceptance"), 1e-7);

    [Fact]
    public void Both_samplers_draw_from_one_law()
    {
        const int Paths = 20_000;
        List<double[]> Draw(PesoSampler sampler)
        {
            var sample = new PesoSample(new PesoEconomy(new() { Ceiling = 0.08, BurnIn = 5, Sampler = sampler }, rows: 40).Prepare().RunInline());
            return [.. Enumerable.Range(0, Paths).Select(path =>
                sample.Draw(new((int)sampler, RandomPurpose.Data, path), default) ? sample.X.ToArray() : throw new InvalidOperationException())];
        }

        var (rejected, transformed) = (Draw(PesoSampler.Rejection), Draw(PesoSampler.HTransform));
        Assert.All(transformed, path => Assert.True(path.Max() < 0.08));
        Assert.All<Func<double[], double>>([path => path[0], path => path[^1], path => path.Average(), path => path.Max()], statistic =>
        {
            // Kolmogorov and Smirnov's distance, against its critical value at 0.1%.
            var (distance, running) = (0, 0);
            foreach (var (_, side) in rejected.Select(path => (statistic(path), 1)).Concat(transformed.Select(path => (statistic(path), -1))).Order())
                distance = Math.Max(distance, Math.Abs(running += side));
            Assert.InRange(distance, 0, 1.95 * Math.Sqrt(2 * Paths));
        });
    }

    [Fact]
    public void The_chance_of_a_shift_by_each_horizon_is_one_less_that_of_staying_below()
    {
        var table = Written.Run("method: peso.simulate").Table("shift_probability");
        Assert.All([20, table.RowCount], horizon => Near.Simulated(
            1 - new Survival(Pesos.Design).FromMean(horizon, default), (table.Numbers("probability")[horizon - 1], table.Numbers("mc_se")[horizon - 1])));
    }

    private static double[] NearThreshold(Fundamental process) => [process.C - process.Sd, process.C - (process.Sd / 2)];

    private static double Solved(Fundamental process, double alpha, double[] history)
    {
        var (solver, shift) = (new ShiftSolver(), new double[1]);
        Assert.True(solver.Solve(process, alpha, default));
        solver.Evaluate(history, shift);
        return shift[0];
    }
}
