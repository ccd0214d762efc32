using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>The rank condition, Duffie and Singleton (1990), eq. (5.6), from the singular values of K D with its columns scaled to length 1.</summary>
internal sealed class Identification
{
    public const double Weak = 1e3;
    public const double Absent = 1e6;

    /// <summary>Stands for an infinite condition number: doubles tell no larger one from it.</summary>
    private const double Singular = 1e16;

    public Identification(Matrix<double> weightedJacobian)
    {
        var (rows, columns) = (weightedJacobian.RowCount, weightedJacobian.ColumnCount);
        var scale = Matrices.Diagonal(weightedJacobian.ColumnNorms(2).Select(length => length > 0 ? 1 / length : 0));
        if (weightedJacobian * scale is var scaled && !scaled.IsFinite())
        {
            (Condition, WeakestDirection) = (Singular, Matrices.Vector(Enumerable.Repeat(1.0, columns)));
            return;
        }

        var parts = scaled.Svd();
        (Condition, WeakestDirection) = (parts.S[^1] > 0 ? Math.Min(parts.S[0] / parts.S[^1], Singular) : Singular, parts.VT.Row(columns - 1));
        if (Condition <= Absent)
            Inverse = scale * parts.VT.Transpose() * Matrices.Diagonal(parts.S.Select(value => 1 / value)) * parts.U.SubMatrix(0, rows, 0, columns).Transpose();
    }

    public double Condition { get; }

    /// <summary>The combination of parameters that moves the moments least.</summary>
    public Vector<double> WeakestDirection { get; }

    /// <summary>(D′WD)⁻¹ D′K′; null where the parameters are not identified.</summary>
    public Matrix<double>? Inverse { get; }
}
