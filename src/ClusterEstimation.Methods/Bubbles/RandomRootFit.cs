using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>y_t = m y_{t−1} + v_t with Var v_t = σ² (1 + y²_{t−1}/κ), by Gaussian likelihood over κ.</summary>
/// <remarks>
/// A random root makes large values noisy. Dividing that out leaves residuals that are alike under every cell of the
/// model, so that what remains in them is a sign against the model itself.
/// </remarks>
internal sealed class RandomRootFit
{
    private const int GridPoints = 32;

    /// <summary>Dickey and Fuller's t-ratio of an intercept, whose size 1% of random walks exceed.</summary>
    private const double CriticalIntercept = 3.5;

    /// <summary>Far from a unit root that ratio is normal, and 2.5% exceed this.</summary>
    private const double CriticalIfStationary = 2.24;

    /// <summary>T (1 − ρ̂), which under 1% of random walks exceed.</summary>
    private const double FarFromOne = 15;

    /// <summary>How much lower the log-likelihood of a walk with drift may be, if it is to be a rival.</summary>
    private const double RivalMargin = 1;

    private readonly double[] _y;
    private readonly double _critical;
    private readonly Candidate _best;

    /// <param name="y">The series, scaled to about 1, with residuals above its rounding.</param>
    /// <param name="root">The least-squares root. Starting from its residuals keeps explosive series accurate.</param>
    public RandomRootFit(double[] y, double root)
    {
        _y = y;
        _critical = y.Length * (1 - root) > FarFromOne ? CriticalIfStationary : CriticalIntercept;
        double[] lagged = y[..^1];
        double[] errors = [.. lagged.Select((x, t) => Math.FusedMultiplyAdd(-root, x, y[t + 1]))];
        _best = Grid(lagged).Select(kappa => Candidate.Of(lagged, errors, kappa)).MaxBy(one => one.LogLikelihood)!;
    }

    /// <summary>v_t/√(1 + y²_{t−1}/κ), whose standard deviation is σ.</summary>
    public double[] Residuals => _best.Residuals;

    /// <summary>y_1/σ.</summary>
    public double FirstInDeviations => _y[0] / ChangeModel.RootMeanSquare(Residuals);

    /// <summary>Whether an intercept is significant, or a random walk with a clear drift fits about as well.</summary>
    /// <remarks>An explosive series has a mean change too, but no constant one.</remarks>
    public bool NeedsIntercept
    {
        get
        {
            var walk = new ChangeModel(_y, lag: 0);
            var isRival = LogLikelihood(walk.Residuals) > _best.LogLikelihood - RivalMargin;
            return (walk.Drifts && isRival) || Math.Abs(InterceptT()) > _critical;
        }
    }

    /// <summary>From a root that is as good as fixed, down to one whose noise swamps σ at nearly every date.</summary>
    private static IEnumerable<double> Grid(double[] lagged)
    {
        double[] squares = [.. lagged.Select(x => x * x).Where(double.IsNormal).Order()];
        var highest = PortableMath.Log(1e4 * squares[^1]);
        var lowest = PortableMath.Log(Math.Max(squares[squares.Length / 20], 1e-200));
        return Enumerable.Range(0, GridPoints)
            .Select(i => PortableMath.Exp(highest + ((lowest - highest) * i / (GridPoints - 1))));
    }

    /// <summary>Of normal residuals with one variance, up to a constant.</summary>
    private static double LogLikelihood(double[] residuals) =>
        -residuals.Length * PortableMath.Log(ChangeModel.RootMeanSquare(residuals));

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    /// <summary>What is left of a column after its regression on another.</summary>
    private static double[] Beyond(double[] column, double[] regressor)
    {
        var slope = Dot(column, regressor) / Dot(regressor, regressor);
        return [.. column.Zip(regressor, (value, x) => value - (slope * x))];
    }

    private double InterceptT()
    {
        var constant = Beyond(_best.Weights, [.. _best.Weights.Select((weight, t) => weight * _y[t])]);
        var left = Beyond(Residuals, constant);
        return Dot(Residuals, constant) / Math.Sqrt(Dot(constant, constant) * Dot(left, left) / (left.Length - 2));
    }

    /// <summary>Weighted least squares at one κ.</summary>
    private sealed record Candidate(double[] Weights, double[] Residuals, double LogLikelihood)
    {
        public static Candidate Of(double[] lagged, double[] errors, double kappa)
        {
            var weights = Array.ConvertAll(lagged, x => 1 / Math.Sqrt(1 + (x * x / kappa)));
            double[] Weighted(double[] column) => [.. column.Zip(weights, (value, weight) => value * weight)];
            var residuals = Beyond(Weighted(errors), Weighted(lagged));
            return new(weights, residuals, RandomRootFit.LogLikelihood(residuals) + weights.Sum(PortableMath.Log));
        }
    }
}
