using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Numerics.Inference;

/// <summary>
/// The rank condition for moments G with Jacobian D and weights W = K′K: Duffie and Singleton (1990), eq. (5.6).
/// </summary>
/// <param name="Condition">
/// The condition number of K D with its columns scaled to length 1, which frees it of units.
/// </param>
/// <param name="WeakestDirection">The combination of parameters that moves the moments least.</param>
/// <param name="Inverse">(D′WD)⁻¹ D′K′; null where the parameters are not identified.</param>
internal sealed record Identification(double Condition, Vector<double> WeakestDirection, Matrix<double>? Inverse)
{
    /// <summary>Above this condition number, standard errors are a poor guide.</summary>
    public const double Weak = 1e3;

    /// <summary>Above this there are none.</summary>
    public const double Absent = 1e6;

    /// <summary>Stands for an infinite condition number: doubles tell no larger one from it.</summary>
    private const double Singular = 1e16;

    /// <param name="weightedJacobian">K D, with at least as many rows as columns.</param>
    public static Identification Of(Matrix<double> weightedJacobian)
    {
        var (moments, parameters) = (weightedJacobian.RowCount, weightedJacobian.ColumnCount);
        var scale = Matrices.Diagonal(weightedJacobian.ColumnNorms(2).Select(length => length > 0 ? 1 / length : 0));
        var scaled = weightedJacobian * scale;
        if (!scaled.IsFinite())
            return new(Singular, Matrices.Vector(Enumerable.Repeat(1.0, parameters)), Inverse: null);

        var svd = scaled.Svd();
        var condition = svd.S[^1] > 0 ? Math.Min(svd.S[0] / svd.S[^1], Singular) : Singular;
        var weakest = svd.VT.Row(parameters - 1);
        if (condition > Absent)
            return new(condition, weakest, Inverse: null);

        var reciprocals = Matrices.Diagonal(svd.S.Select(value => 1 / value));
        var left = svd.U.SubMatrix(0, moments, 0, parameters);
        return new(condition, weakest, scale * svd.VT.Transpose() * reciprocals * left.Transpose());
    }
}
