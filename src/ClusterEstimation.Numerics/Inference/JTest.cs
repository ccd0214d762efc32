using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Numerics.Inference;

/// <summary>
/// The test of the overidentifying restrictions. G is the moments at the estimate, D their Jacobian and Ω/T their
/// covariance. Either statistic is χ² with as many degrees of freedom as there are spare moments, and NaN where Ω is
/// singular.
/// </summary>
internal static class JTest
{
    /// <summary>J = T G′Ω⁻¹G, for an estimate that was found with the weights Ω⁻¹.</summary>
    public static double UnderOptimalWeights(Vector<double> moments, Matrix<double> omega, int rows)
    {
        if (OptimalWeights.Root(omega) is not { } root)
            return double.NaN;
        var whitened = root * moments;
        return rows * whitened.DotProduct(whitened);
    }

    /// <summary>J = T G′[Ω⁻¹ − Ω⁻¹D (D′Ω⁻¹D)⁻¹ D′Ω⁻¹] G, for an estimate that was found with any weights.</summary>
    /// <returns>NaN also where D does not identify the parameters.</returns>
    public static double UnderAnyWeights(Vector<double> moments, Matrix<double> jacobian, Matrix<double> omega, int rows)
    {
        if (OptimalWeights.Root(omega) is not { } root)
            return double.NaN;
        var whitened = root * moments;
        var whitenedJacobian = root * jacobian;
        if (Identification.Of(whitenedJacobian).Inverse is not { } inverse)
            return double.NaN;
        var residual = whitened - (whitenedJacobian * (inverse * whitened));
        return rows * residual.DotProduct(residual);
    }
}
