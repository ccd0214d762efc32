using ClusterEstimation.Jobs.Stages;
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
        var (moments, parameters) = (design.Moments.Count, design.Parameters.Count);
        var reader = new NumberReader(numbers);
        var criterion = reader.Number();
        var converged = reader.Flag();
        return new Estimate(
            Stride: (Stride)reader.Integer(),
            Lag: reader.Integer(),
            Minimum: new Minimum(reader.Numbers(parameters), criterion, converged),
            DataMoments: reader.Numbers(moments),
            Gaps: Matrices.Vector(reader.Numbers(moments)),
            Jacobian: Matrices.Build.Dense(moments, parameters, reader.Numbers(moments * parameters)),
            Covariance: Matrices.Build.Dense(moments, moments, reader.Numbers(moments * moments)));
    }

    public double[] Pack() =>
    [
        Minimum.SumOfSquares, Minimum.Converged ? 1 : 0, (int)Stride, Lag, .. Point, .. DataMoments, .. Gaps,
        .. Jacobian.ToColumnMajorArray(), .. Covariance.ToColumnMajorArray(),
    ];
}
