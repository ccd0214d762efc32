using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Optimisers;

namespace ClusterEstimation.Methods.Growth.Estimation;

/// <summary>A least-squares fit. Lists follow <see cref="GrowthRegression.Names"/>, with NaN for a number that does not exist.</summary>
/// <param name="Values">The estimates.</param>
/// <param name="Errors">Their sandwich errors.</param>
/// <param name="SumOfSquares">At the estimates.</param>
/// <param name="Fitted">f_t for t = 1..T − 1.</param>
/// <param name="Constrained">The rows on which the fit has capital at its bound; null with one sector.</param>
internal sealed record GrowthEstimate(
    double[] Values, double[] Errors, double SumOfSquares, double[] Fitted, int? Constrained = null)
{
    public bool HasErrors => Errors.All(double.IsFinite);

    /// <summary>Whether the residuals are no more than rounding.</summary>
    public bool IsExact => SumOfSquares <= 1e-18 * Fitted.Sum(value => value * value);
}

/// <summary>Y_{t+1} = f_t(θ) + ε_{t+1} for t = 1..T − 1, in coordinates of a regression's own choosing. The paper's cap M on f_t is left out.</summary>
internal abstract class GrowthRegression
{
    protected static readonly double[] None = [double.NaN, double.NaN, double.NaN];

    /// <summary>Y_{t+1}.</summary>
    public abstract double[] Observed { get; }

    /// <summary>How many rows the sample is worth in judging whether sandwich errors can be trusted.</summary>
    public abstract double EffectiveRows { get; }

    public static string[] Names(GrowthModel model) => ["nu", model == GrowthModel.OneSector ? "alpha" : "p_star", "beta"];

    /// <summary>The lowest of the local minima from so many starts; null if none converges.</summary>
    /// <remarks>Later starts fill a box of three standard errors around the first minimum, by the additive sequence of √2, √3 and √5.</remarks>
    public double[]? Minimise(int starts, CancellationToken cancellation)
    {
        var first = LevenbergMarquardt.Minimise(Sums, Start(), cancellation);
        var (best, reach) = (first, Sums(first.Point).SandwichErrors() ?? [0.05, 0.05, 0.05]);
        double[] strides = [Math.Sqrt(2), Math.Sqrt(3), Math.Sqrt(5)];
        for (var start = 1; start < starts; start++)
        {
            double[] point = [.. first.Point.Select((x, i) => x + (6 * reach[i] * ((start * strides[i] % 1) - 0.5)))];
            if (LevenbergMarquardt.Minimise(Sums, point, cancellation) is { Converged: true } other && (!best.Converged || other.Value < best.Value))
                best = other;
        }

        return best.Converged ? best.Point : null;
    }

    public abstract GrowthEstimate Describe(double[] point);

    /// <summary>Bootstrap intervals of the kind that suits this regression, for a fit that has errors.</summary>
    public abstract Plan<BootstrapInterval[]> Intervals(GrowthEstimate fit, BootstrapRequest request);

    protected static double[] Logs(ReadOnlySpan<double> values)
    {
        var logs = values.ToArray();
        PortableMath.LogInPlace(logs);
        return logs;
    }

    /// <summary>The least-squares slope g of logs on t, and the logs less g t.</summary>
    protected static (double Slope, double[] Detrended) Detrend(double[] logs)
    {
        var slope = LinearTrend.Fit(logs).Slope;
        return (slope, [.. logs.Select((log, row) => log - (slope * (row + 1)))]);
    }

    protected abstract double[] Start();

    protected abstract NormalEquations Sums(double[] point);
}
