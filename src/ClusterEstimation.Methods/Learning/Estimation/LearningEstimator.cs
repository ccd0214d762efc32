using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Learning.Estimation;

/// <summary>From the criterion on the grid to the estimates, their covariances and the interval for γ. One thread uses it at a time.</summary>
internal sealed class LearningEstimator(PanelShape shape, PanelKernel kernel, double level)
{
    private readonly double[] _beliefs = new double[shape.Count];
    private readonly double[] _below = new double[shape.Count];
    private readonly double[] _above = new double[shape.Count];
    private readonly double _critical = Significance.CriticalValue(level);

    /// <summary>Whether to find the profile interval for β.</summary>
    public bool ProfilesBeta { get; init; }

    /// <summary>Null where no γ makes the cohorts' forecasts differ, or they overflow.</summary>
    public LearningEstimate? Finish(Projection[] grid, bool withInterval, CancellationToken cancellation)
    {
        if (!Array.Exists(grid, one => one.Explained > 0) || !Array.TrueForAll(grid, one => double.IsFinite(one.Squares + one.Explained)))
            return null;
        var search = new GammaSearch(kernel, grid, cancellation);
        var (gamma, rate) = (search.Best(), PortableMath.Pow(shape.Span * PortableMath.Log(shape.Span), -0.4));
        var h = Math.Min(rate * (gamma + rate), gamma / 4);
        var at = kernel.ProjectAndKeep([gamma - (2 * h), gamma - h, gamma, gamma + h, gamma + (2 * h)], cancellation);
        kernel.Beliefs(1, _below);
        kernel.Beliefs(2, _beliefs);
        kernel.Beliefs(3, _above);

        // Half of the paper's eq. (9). Q is quadratic in β, so its steps in β cancel exactly.
        var beta = at[2].Cross / at[2].Squares;
        double Criterion(int k) => beta * ((beta * at[k].Squares) - (2 * at[k].Cross));
        double Score(int k) => (beta * at[k].Squares) - at[k].Cross;
        var half = new Pair(at[2].Squares, (Score(3) - Score(1)) / (2 * h), (Criterion(4) - (2 * Criterion(2)) + Criterion(0)) / (8 * h * h));

        var (total, residual, outer, meat) = Sums(beta, beta / (2 * h));
        var (isDefinite, sandwich) = (half.Determinant > 0, outer.Inverse.Around(meat));
        var clustered = sandwich.WithoutNegativePart();

        // The rise is scaled by how far clustering inflates the variance of γ: Rao and Scott (1981). It is never less than under independent errors.
        var scale = Math.Max(clustered.Gamma / outer.Inverse.Gamma, residual / shape.Count);
        var (lower, upper) = withInterval && double.IsFinite(scale) ? search.Interval(_critical * _critical * scale) : (double.NaN, double.NaN);
        var scaleOfBeta = Math.Max(clustered.Beta / outer.Inverse.Beta, residual / shape.Count);
        var ofBeta = ProfilesBeta && double.IsFinite(scaleOfBeta)
            ? search.IntervalOfBeta(_critical * _critical * scaleOfBeta)
            : (double.NaN, double.NaN);
        return new(beta, gamma, total, residual, h, residual / shape.Count * (isDefinite ? half : outer).Inverse, isDefinite, clustered, sandwich != clustered,
            lower, upper)
        {
            OuterProduct = residual / shape.Count * outer.Inverse,
            OfBeta = ofBeta,
        };
    }

    /// <summary>z′z, the residual sum, D′D, and the scores' sums by period and by cohort less those by cell: Cameron, Gelbach and Miller (2011).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Total, double Residual, Pair Outer, Pair Meat) Sums(double beta, double perChange)
    {
        var (z, cohortOf, byCohort) = (kernel.Demeaned, shape.CohortOf, new (double Beta, double Gamma)[shape.Births.Length]);
        var (total, residual, outer, cells, periods, cohorts) = (0.0, 0.0, default(Pair), default(Pair), default(Pair), default(Pair));
        for (var period = 0; period < shape.Periods.Length; period++)
        {
            double ofBeta = 0, ofGamma = 0, aa = 0, ad = 0, dd = 0, ss = 0, st = 0, tt = 0;
            for (var cell = shape.Starts[period]; cell < shape.Starts[period + 1]; cell++)
            {
                double a = _beliefs[cell], d = perChange * (_above[cell] - _below[cell]), e = z[cell] - (beta * a), s = a * e, t = d * e;
                (total, residual, ofBeta, ofGamma) = (total + (z[cell] * z[cell]), residual + (e * e), ofBeta + s, ofGamma + t);
                (aa, ad, dd, ss, st, tt) = (aa + (a * a), ad + (a * d), dd + (d * d), ss + (s * s), st + (s * t), tt + (t * t));
                ref var own = ref byCohort[cohortOf[cell]];
                own = (own.Beta + s, own.Gamma + t);
            }

            (outer, cells, periods) = (outer + new Pair(aa, ad, dd), cells + new Pair(ss, st, tt), periods + Pair.Outer(ofBeta, ofGamma));
        }

        foreach (var score in byCohort)
            cohorts += Pair.Outer(score.Beta, score.Gamma);
        return (total, residual, outer,
            (Adjustment(shape.Periods.Length) * periods) + (Adjustment(byCohort.Length) * cohorts) + (-Adjustment(shape.Count) * cells));
    }

    /// <summary>C/(C − 1), for C clusters.</summary>
    public static double Adjustment(int clusters) => clusters / (clusters - 1.0);
}
