using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Optimisers;

namespace ClusterEstimation.Methods.Growth.Estimation;

/// <summary>C_t/C_{t+1} = (K_t/ν^t + δ)^(1−α) min(1, p* C_t/ν^t)/(αβ a^(1−α)) + ε_{t+1}: the paper's eq. (34).</summary>
/// <remarks>The coordinates are n (ln ν − g), ln p* and ln β, g being the least-squares trend of ln C_t.</remarks>
internal sealed class TwoSectorRegression : GrowthRegression
{
    private const double FirstBeta = 0.9;

    private readonly double _alpha, _delta, _logScale, _slope;
    private readonly double _firstBeta = FirstBeta;
    private readonly double[] _logConsumption;
    private readonly double[] _logCapital;
    private readonly double[] _periods;

    public TwoSectorRegression(GrowthSample sample, double alpha, double a, double delta)
    {
        (_alpha, _delta, _logScale) = (alpha, delta, PortableMath.Log(alpha) + ((1 - alpha) * PortableMath.Log(a)));
        (_slope, _logConsumption) = Detrend(Logs(sample.Consumption.AsSpan(..^1)));
        _logCapital = [.. Logs(sample.Capital.AsSpan(..^1)).Select((log, row) => log - (_slope * (row + 1)))];
        Observed = [.. sample.Consumption.Zip(sample.Consumption.Skip(1), (now, next) => now / next)];
        _periods = [.. Observed.Select((_, row) => row + 1.0)];
    }

    private TwoSectorRegression(TwoSectorRegression whole, int[] rows, double firstBeta)
    {
        double[] Pick(double[] values) => Array.ConvertAll(rows, row => values[row]);
        (_alpha, _delta, _logScale, _slope) = (whole._alpha, whole._delta, whole._logScale, whole._slope);
        (_logConsumption, _logCapital) = (Pick(whole._logConsumption), Pick(whole._logCapital));
        (_periods, Observed) = (Pick(whole._periods), Pick(whole.Observed));
        _firstBeta = firstBeta;
    }

    public override double[] Observed { get; }

    private int Zeros => _logCapital.Count(double.IsNegativeInfinity);

    /// <summary>The regression on these rows, each of which keeps its own t. Its search starts from this β.</summary>
    public TwoSectorRegression OnRows(int[] rows, double firstBeta) => new(this, rows, firstBeta);

    /// <summary>The rows on the side of the threshold that has fewer.</summary>
    public override double EffectiveRows => Math.Min(Zeros, Observed.Length - Zeros);

    public override Plan<BootstrapInterval[]> Intervals(GrowthEstimate fit, BootstrapRequest request) =>
        new TwoSectorBootstrap(this, fit).Run("bootstrap", request);

    /// <summary>Capital is zero where consumption is below 1/p*, so the share of such rows places the threshold.</summary>
    protected override double[] Start()
    {
        var below = Math.Clamp(Zeros, ThresholdRules.FewestRows, Observed.Length - ThresholdRules.FewestRows);
        return [0, -_logConsumption.Order().ElementAt(below), PortableMath.Log(_firstBeta)];
    }

    protected override NormalEquations Sums(double[] point) => Evaluate(point).Sums;

    public override GrowthEstimate Describe(double[] point)
    {
        var (sums, fitted, constrained) = Evaluate(point);
        var n = fitted.Length;
        double[] values = [PortableMath.Exp(_slope + (point[0] / n)), PortableMath.Exp(point[1]), PortableMath.Exp(point[2])];

        // The fit can put rows on both sides of a threshold that the data never cross, and then its errors mean nothing.
        int[] sides = [constrained, n - constrained, Zeros, n - Zeros];
        var errors = sides.Min() >= ThresholdRules.FewestRows && sums.SandwichErrors() is { } scaled
            ? [values[0] * scaled[0] / n, values[1] * scaled[1], values[2] * scaled[2]]
            : None;

        // With no row on one side of the threshold, p* drops out of the criterion, or enters only over β.
        double[] identified = [values[0], constrained == 0 || constrained == n ? double.NaN : values[1], constrained == n ? double.NaN : values[2]];
        return new(identified, errors, sums.SumOfSquares, fitted, constrained);
    }

    private (NormalEquations Sums, double[] Fitted, int Constrained) Evaluate(double[] point)
    {
        var n = Observed.Length;
        var (capital, f) = (new double[n], new double[n]);
        double Gap(int row) => point[1] + _logConsumption[row] - (point[0] * _periods[row] / n);
        for (var row = 0; row < n; row++)
            capital[row] = _logCapital[row] - (point[0] * _periods[row] / n);
        PortableMath.ExpInPlace(capital);
        for (var row = 0; row < n; row++)
            f[row] = capital[row] + _delta;
        PortableMath.LogInPlace(f);
        for (var row = 0; row < n; row++)
            f[row] = ((1 - _alpha) * f[row]) + Math.Min(Gap(row), 0) - _logScale - point[2];
        PortableMath.ExpInPlace(f);

        var (sums, constrained) = (new NormalEquations(3), 0);
        for (var row = 0; row < n; row++)
        {
            var binds = Gap(row) < -ThresholdRules.Tie ? 1 : 0;
            var elasticity = ((1 - _alpha) * capital[row] / (capital[row] + _delta)) + binds;
            sums.Add(Observed[row] - f[row], -f[row] * elasticity * _periods[row] / n, f[row] * binds, -f[row]);
            constrained += binds;
        }

        return (sums, f, constrained);
    }
}
