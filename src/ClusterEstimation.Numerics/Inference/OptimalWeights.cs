using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Numerics.Inference;

internal static class OptimalWeights
{
    /// <summary>A correlation matrix with an eigenvalue below this counts as singular.</summary>
    public const double LeastEigenvalue = 1e-10;

    /// <summary>K with K′K = Ω⁻¹; null if Ω is singular, which does not depend on the units of the moments.</summary>
    public static Matrix<double>? Root(Matrix<double> omega)
    {
        var (correlations, scale) = omega.Standardised();
        var (values, vectors) = correlations.Eigen();
        if (values[0] < LeastEigenvalue)
            return null;
        return Matrices.Diagonal(values.Select(value => 1 / Math.Sqrt(value))) * vectors.Transpose() * scale;
    }
}
