using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Optimisers;

namespace ClusterEstimation.Methods.Growth.Estimation;

/// <summary>(C_{t+1}/C_t)^(−ρ) h_{t+1} = (K_t/ν^t)^(1−α)/(αβ) + ε_{t+1}: the paper's eq. (26).</summary>
/// <remarks>With u_t = ln K_t − g t, ln f_t is linear in (1, u_t, t/n), and those three coefficients are the coordinates.</remarks>
internal sealed class OneSectorRegression : GrowthRegression
{
    private readonly double _slope;
    private readonly double[] _detrended;
    private readonly double[] _logObserved;

    public OneSectorRegression(GrowthSample sample, double rho)
    {
        var (consumption, shocks) = (Logs(sample.Consumption), Logs(sample.Shock));
        (_slope, _detrended) = Detrend(Logs(sample.Capital.AsSpan(..^1)));
        _logObserved = [.. _detrended.Select((_, row) => shocks[row + 1] - (rho * (consumption[row + 1] - consumption[row])))];
        Observed = [.. _logObserved];
        PortableMath.ExpInPlace(Observed);
    }

    /// <summary>A simulated regression, from u_t and Y_{t+1}, in which g is 0.</summary>
    public OneSectorRegression(double[] detrended, double[] observed) =>
        (_detrended, Observed, _logObserved) = (detrended, observed, Logs(observed));

    public override double[] Observed { get; }

    /// <summary>n (1 − φ), φ being the root of detrended capital.</summary>
    public override double EffectiveRows => Observed.Length * (1 - new CapitalDynamics(_detrended).Root);

    public override Plan<BootstrapInterval[]> Intervals(GrowthEstimate fit, BootstrapRequest request) =>
        OneSectorBootstrap.Intervals(new CapitalDynamics(_detrended), Observed, fit, request);

    /// <summary>Least squares on the logarithms.</summary>
    protected override double[] Start()
    {
        var sums = new NormalEquations(3);
        for (var row = 0; row < Observed.Length; row++)
            sums.Add(_logObserved[row], 1, _detrended[row], Time(row));
        return sums.Step(damping: 0) ?? [0, 0, 0];
    }

    protected override NormalEquations Sums(double[] point)
    {
        var (sums, f) = (new NormalEquations(3), Fitted(point));
        for (var row = 0; row < f.Length; row++)
            sums.Add(Observed[row] - f[row], f[row], f[row] * _detrended[row], f[row] * Time(row));
        return sums;
    }

    public override GrowthEstimate Describe(double[] point)
    {
        var (f, n, alpha, drift) = (Fitted(point), Observed.Length, 1 - point[1], -point[2] / point[1]);
        var (nu, beta) = (PortableMath.Exp(_slope + (drift / n)), PortableMath.Exp(-point[0]) / alpha);

        // The gradient in n ln ν, α and ln β.
        var sums = new NormalEquations(3);
        for (var row = 0; row < n; row++)
            sums.Add(Observed[row] - f[row], -f[row] * point[1] * Time(row), -f[row] * (_detrended[row] - (drift * Time(row)) + (1 / alpha)), -f[row]);

        // Capital that is its trend but for rounding would pass for variation once the columns are scaled.
        return _detrended.Max() - _detrended.Min() > 1e-9 && sums.SandwichErrors() is { } errors
            ? new([nu, alpha, beta], [nu * errors[0] / n, errors[1], Math.Abs(beta) * errors[2]], sums.SumOfSquares, f)
            : new(None, None, sums.SumOfSquares, f);
    }

    private double Time(int row) => (row + 1.0) / _detrended.Length;

    private double[] Fitted(double[] point)
    {
        var fitted = new double[_detrended.Length];
        for (var row = 0; row < fitted.Length; row++)
            fitted[row] = point[0] + (point[1] * _detrended[row]) + (point[2] * Time(row));
        PortableMath.ExpInPlace(fitted);
        return fitted;
    }
}
