using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Growth.Estimation;

/// <summary>Widened percentile intervals from resampled rows, whose errors are martingale differences.</summary>
internal sealed class TwoSectorBootstrap(TwoSectorRegression regression, GrowthEstimate fit) : GrowthBootstrap(fit)
{
    private int Rows => regression.Observed.Length;

    protected override GrowthRegression Resample(RandomStream stream) =>
        regression.OnRows(DrawRows(stream, Rows, limit: Rows), firstBeta: Fit.Values[Beta]);

    protected override double Value(int parameter, GrowthEstimate refit)
    {
        if (double.IsNaN(refit.Values[parameter]))
            return double.NaN;
        var (estimate, draw) = (PortableMath.Log(Fit.Values[parameter]), PortableMath.Log(refit.Values[parameter]));
        return estimate + (ThresholdRules.Widening(Fit.Constrained ?? 0, Rows) * (draw - estimate));
    }

    protected override BootstrapInterval InOwnUnits(int parameter, BootstrapInterval interval) => interval.Exp();
}
