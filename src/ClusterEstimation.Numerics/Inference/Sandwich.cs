using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Numerics.Inference;

/// <summary>
/// The errors of an estimator that minimises G′WG, where D is the Jacobian of the moments G, and Ω/T their covariance.
/// </summary>
internal static class Sandwich
{
    /// <summary>
    /// Λ = (D′WD)⁻¹D′W: how each estimate moves with each moment. All NaN where the parameters are not identified.
    /// </summary>
    /// <param name="identification">Of K D.</param>
    /// <param name="root">K, with K′K any multiple of W.</param>
    public static Matrix<double> Sensitivity(Identification identification, Matrix<double> root) =>
        identification.Inverse is { } inverse
            ? inverse * root
            : Matrices.Build.Dense(identification.WeakestDirection.Count, root.ColumnCount, double.NaN);

    /// <summary>The covariance of the estimates, ΛΩΛ′/T. Under W = Ω⁻¹ it is (D′Ω⁻¹D)⁻¹/T.</summary>
    /// <remarks>With Ω = (1 + τ) S, that is Duffie and Singleton (1990), eq. (5.5).</remarks>
    public static Matrix<double> Covariance(Matrix<double> sensitivity, Matrix<double> omega, int rows) =>
        sensitivity * omega * sensitivity.Transpose() / rows;

    /// <summary>
    /// Each moment at the estimate over its standard error; NaN where the fit makes it zero by construction.
    /// </summary>
    /// <remarks>The covariance of those moments is (I − DΛ) Ω (I − DΛ)′/T.</remarks>
    public static double[] MomentRatios(
        Vector<double> moments, Matrix<double> jacobian, Matrix<double> sensitivity, Matrix<double> omega, int rows)
    {
        var leftOver = Matrices.Build.DenseIdentity(omega.RowCount) - (jacobian * sensitivity);
        var variances = (leftOver * omega * leftOver.Transpose()).Diagonal();
        double Ratio(double variance, int j) =>
            variance > 1e-9 * omega[j, j] ? moments[j] / Math.Sqrt(variance / rows) : double.NaN;
        return [.. variances.Select(Ratio)];
    }
}
