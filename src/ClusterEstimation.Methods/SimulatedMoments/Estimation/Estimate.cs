using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Optimisers;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>Where a fit ended, with all that inference needs.</summary>
/// <param name="Minimum">The estimate and its criterion.</param>
/// <param name="Stride">The steps that it was found with.</param>
/// <param name="Lag">The Newey–West lag.</param>
/// <param name="DataMoments">The data's side.</param>
/// <param name="Gaps">G.</param>
/// <param name="Jacobian">D, moments by parameters.</param>
/// <param name="Covariance">Ω: (1 + τ) S, or S_g + τ S_f.</param>
internal sealed record Estimate(
    Minimum Minimum, Stride Stride, int Lag, double[] DataMoments, Vector<double> Gaps, Matrix<double> Jacobian, Matrix<double> Covariance)
{
    public double[] Point => Minimum.Point;

    public static Estimate Unpack(double[] numbers, FitDesign design)
    {
        var (moments, parameters, at) = (design.Model.Moments.Count, design.Model.Parameters.Count, 4);
        double[] Next(int count) => numbers[at..(at += count)];
        return new(
            new Minimum(Next(parameters), numbers[0], numbers[1] != 0), (Stride)numbers[2], (int)numbers[3], Next(moments), Matrices.Vector(Next(moments)),
            Matrices.Build.Dense(moments, parameters, Next(moments * parameters)), Matrices.Build.Dense(moments, moments, Next(moments * moments)));
    }

    public double[] Pack() =>
    [
        Minimum.SumOfSquares, Minimum.Converged ? 1 : 0, (int)Stride, Lag, .. Point, .. DataMoments, .. Gaps, .. Jacobian.ToColumnMajorArray(),
        .. Covariance.ToColumnMajorArray(),
    ];
}
