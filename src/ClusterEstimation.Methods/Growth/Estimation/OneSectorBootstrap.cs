using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Growth.Estimation;

/// <summary>Bootstrap-t intervals from simulated paths of capital.</summary>
/// <remarks>
/// The shock that moves the Euler equation also moves the next row's capital, which biases α downwards in short
/// samples. Resampled rows would hide that, so each path draws the two shocks together and builds capital anew.
/// </remarks>
internal sealed class OneSectorBootstrap : GrowthBootstrap
{
    private const int Alpha = 1;

    private readonly CapitalDynamics _capital;
    private readonly double _root, _logMeanFitted, _elasticity;
    private readonly double[] _surprises;
    private readonly double[] _truth;

    private OneSectorBootstrap(CapitalDynamics capital, double root, double[] observed, GrowthEstimate fit)
        : base(fit)
    {
        (_capital, _root) = (capital, root);
        _logMeanFitted = fit.Fitted.Average(PortableMath.Log);

        // The last row has no capital after it in the regression.
        double[] ratios = [.. observed.Zip(fit.Fitted, (y, f) => y / f).SkipLast(1)];
        var meanRatio = ratios.Average();
        _surprises = Array.ConvertAll(ratios, ratio => ratio / meanRatio);

        // The elasticity 1 − α errs as capital's root does, times the slope of one shock on the other.
        var shocks = capital.Shocks;
        var slope = shocks.Zip(_surprises, (shock, surprise) => shock * surprise).Sum() / shocks.Sum(v => v * v);
        _elasticity = 1 - fit.Values[Alpha] + (slope * (root - capital.Root));

        // The simulated economy has no trend, which changes no t-ratio.
        var alpha = 1 - _elasticity;
        _truth = [1, alpha, alpha * PortableMath.Exp(_logMeanFitted - (_elasticity * _capital.Mean))];
    }

    /// <summary>
    /// The law of a t-ratio depends on capital's root, which is itself uncertain. So each interval spans those that a
    /// low and a high root give.
    /// </summary>
    public static Plan<BootstrapInterval[]> Intervals(
        CapitalDynamics capital, double[] observed, GrowthEstimate fit, BootstrapRequest request) =>
        from low in new OneSectorBootstrap(capital, capital.LowRoot, observed, fit).Run("bootstrap", request)
        from high in new OneSectorBootstrap(capital, capital.HighRoot, observed, fit).Run("second bootstrap", request)
        select low.Zip(high, (one, other) => one.Join(other)).ToArray();

    protected override GrowthRegression Resample(RandomStream stream)
    {
        var rows = DrawRows(stream, Fit.Fitted.Length, limit: _surprises.Length);
        var (capital, observed) = (new double[rows.Length], new double[rows.Length]);
        var gap = _capital.FirstGap;
        for (var t = 0; t < rows.Length; t++)
        {
            (capital[t], observed[t]) = (_capital.Mean + gap, _logMeanFitted + (_elasticity * gap));
            gap = (_root * gap) + _capital.Shocks[rows[t]];
        }

        PortableMath.ExpInPlace(observed);
        for (var t = 0; t < rows.Length; t++)
            observed[t] *= _surprises[rows[t]];
        return new OneSectorRegression(capital, observed);
    }

    protected override double Value(int parameter, GrowthEstimate refit)
    {
        var (estimate, error) = OnScale(parameter, Fit);
        var (draw, drawError) = OnScale(parameter, refit);
        return estimate - (error * (draw - _truth[parameter]) / drawError);
    }

    protected override BootstrapInterval InOwnUnits(int parameter, BootstrapInterval interval)
    {
        static BootstrapBound Reciprocal(BootstrapBound end) => end.Value > 0
            ? new(1 / end.Value, end.Error / (end.Value * end.Value))
            : new(double.PositiveInfinity, double.NaN);
        return parameter == Beta ? new(Reciprocal(interval.Upper), Reciprocal(interval.Lower)) : interval;
    }

    /// <summary>The regression gives αβ, so β explodes as α nears 0. Its reciprocal is smooth there.</summary>
    private static (double Value, double Error) OnScale(int parameter, GrowthEstimate estimate)
    {
        var (value, error) = (estimate.Values[parameter], estimate.Errors[parameter]);
        return parameter == Beta ? (1 / value, error / (value * value)) : (value, error);
    }
}
