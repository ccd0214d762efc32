using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Numerics.Algebra;

/// <summary>The way in to Math.NET's matrices, which it keeps on one thread: with more, the order of a product's sums depends on the core count.</summary>
internal static class Matrices
{
    static Matrices()
    {
        Control.UseManaged();
        Control.MaxDegreeOfParallelism = 1;
    }

    public static MatrixBuilder<double> Build => Matrix<double>.Build;

    public static Vector<double> Vector(IEnumerable<double> values) => Vector<double>.Build.Dense([.. values]);

    public static Matrix<double> Diagonal(IEnumerable<double> values) => Build.DenseOfDiagonalArray([.. values]);

    public static bool IsFinite(this Matrix<double> matrix) => matrix.ForAll(double.IsFinite);

    /// <summary>The eigenvalues of a finite symmetric matrix from the least up, with their vectors as columns.</summary>
    public static (double[] Values, Matrix<double> Vectors) Eigen(this Matrix<double> symmetric)
    {
        var parts = ((symmetric + symmetric.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        return ([.. parts.EigenValues.Select(value => value.Real)], parts.EigenVectors);
    }

    /// <summary>A positive semi-definite matrix as correlations, and what its rows were multiplied by: 0 for a row of zeros.</summary>
    public static (Matrix<double> Correlations, Matrix<double> Scale) Standardised(this Matrix<double> covariance)
    {
        var scale = Diagonal(covariance.Diagonal().Select(variance => variance > 0 ? 1 / Math.Sqrt(variance) : 0));
        return (scale * covariance * scale, scale);
    }

    /// <summary>A generalised inverse of a finite positive semi-definite matrix, whose rank does not depend on the units of its rows.</summary>
    public static Matrix<double> GeneralisedInverse(this Matrix<double> covariance)
    {
        var (correlations, scale) = covariance.Standardised();
        var (values, vectors) = correlations.Eigen();
        return scale * vectors * Diagonal(values.Select(value => value > 1e-13 ? 1 / value : 0)) * vectors.Transpose() * scale;
    }

    public static Matrix<double> Select(this Matrix<double> matrix, IReadOnlyList<int> rowsAndColumns) =>
        Build.Dense(rowsAndColumns.Count, rowsAndColumns.Count, (i, j) => matrix[rowsAndColumns[i], rowsAndColumns[j]]);
}
