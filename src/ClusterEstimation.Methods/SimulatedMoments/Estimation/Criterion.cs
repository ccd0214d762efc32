using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Inference;
using ClusterEstimation.Numerics.Optimisers;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>How wide the steps of derivatives are.</summary>
internal enum Stride
{
    /// <summary>None at all where the model can be differentiated, and otherwise 1e-5 of each parameter.</summary>
    Narrow,

    /// <summary>1% of each parameter, for a criterion that is jagged at small scales.</summary>
    Wide,

    /// <summary>At least that, and enough to move the moments by a standard error, for a criterion that jumps.</summary>
    Widest,
}

/// <summary>T G′WG under one set of weights, Duffie and Singleton (1990), eq. (3.5), and the searches on it.</summary>
/// <param name="design">The fit.</param>
/// <param name="gaps">G, loaded with the sample.</param>
/// <param name="covariance">Ω, which gives the weights.</param>
/// <param name="cancellation">Stops it.</param>
/// <param name="dropped">A moment to give no weight.</param>
internal sealed class Criterion(FitDesign design, IGaps gaps, Matrix<double> covariance, CancellationToken cancellation, int? dropped = null)
{
    private const int MostDoublings = 20;

    private readonly StepSizes _steps = new(design, gaps, covariance, cancellation);

    public Matrix<double> Root { get; } = Weighting.Root(design, covariance, dropped);

    /// <summary>K at each point, for a criterion whose weights are continuously updated; null where it has none.</summary>
    public Func<double[], Matrix<double>?>? Reweigh { get; init; }

    public double At(double[] point) => Residuals(point).Sum(residual => residual * residual);

    /// <param name="start">Where to begin.</param>
    /// <param name="stride">The steps.</param>
    /// <param name="held">Parameters to keep at their starts.</param>
    public Minimum Minimise(double[] start, Stride stride, params int[] held)
    {
        var (lower, upper) = (design.Lower, design.Upper);
        foreach (var i in held)
            lower[i] = upper[i] = start[i];
        if (stride == Stride.Narrow)
        {
            Matrix<double>? Exact(double[] point) => gaps.WithSlopes(point, cancellation).Slopes is { } slopes ? Root * slopes : null;
            Vector<double> Carried(double[] point) => Root * gaps.WithSlopes(point, cancellation).Gaps;
            double[] Narrow(double[] point) => _steps.At(point, StepSizes.Narrow);

            // Known means of published targets have no simulation noise that would hide the last digits.
            var tolerance = design is { Targets: not null, IsSimulated: false } ? 1e-12 : 1e-6;
            return new BoxedLeastSquares(Reweigh is null ? Carried : Residuals, lower, upper)
                .Minimise(start, new(Narrow, IsCentral: false, tolerance, Slack: 1e-2), Reweigh is null ? Exact : null);
        }

        var search = new BoxedLeastSquares(Residuals, lower, upper);
        Minimum From(double[] first)
        {
            var steps = stride == Stride.Widest ? Widened(first) : null;
            double[] Wide(double[] point) => steps ?? _steps.At(point, StepSizes.Wide);
            return search.Minimise(first, new(Wide, IsCentral: true, Tolerance: 1e-3, Slack: 1));
        }

        return stride == Stride.Widest && double.IsFinite(At(start)) ? From(From(start).Point) : From(start);
    }

    /// <summary>D, the derivatives of the model's moments less the data's.</summary>
    public Matrix<double> Jacobian(double[] point, Stride stride) => stride switch
    {
        Stride.Narrow => gaps.WithSlopes(point, cancellation).Slopes?.Negate()
            ?? Jacobian(point, _steps.At(point, StepSizes.Narrow)),
        Stride.Wide => Jacobian(point, _steps.At(point, StepSizes.Wide)),
        _ => Jacobian(point, Widened(point)),
    };

    /// <summary>Whether a column of K D changes by a quarter with steps of 0.1%.</summary>
    public bool IsRough(double[] point, Matrix<double> narrow)
    {
        var wider = Root * Jacobian(point, _steps.At(point, 1e-3));
        return ((Root * narrow) - wider).ColumnNorms(2).Zip(wider.ColumnNorms(2), (change, size) => change > 0.25 * size).Contains(true);
    }

    private Vector<double> Residuals(double[] point) =>
        (Reweigh is null ? Root : Reweigh(point) ?? (double.NaN * Root)) * gaps.At(point, cancellation);

    private Matrix<double> Jacobian(double[] point, double[] steps) =>
        -new BoxedLeastSquares(moved => gaps.At(moved, cancellation), design.Lower, design.Upper).Jacobian(point, steps);

    private double[] Widened(double[] point)
    {
        var (steps, lower, upper) = (_steps.At(point, StepSizes.Wide), design.Lower, design.Upper);
        var inErrors = Math.Sqrt(design.Rows) * (OptimalWeights.Root(covariance) ?? covariance.Standardised().Scale);
        for (var i = 0; i < steps.Length; i++)
        {
            Vector<double> Moved(double by) => gaps.At([.. point[..i], Math.Clamp(point[i] + by, lower[i], upper[i]), .. point[(i + 1)..]], cancellation);
            for (var k = 0; k < MostDoublings && steps[i] < (upper[i] - lower[i]) / 16 && (inErrors * (Moved(steps[i]) - Moved(-steps[i]))).L2Norm() < 2; k++)
                steps[i] *= 2;
        }

        return steps;
    }
}
