using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.Peso.Gmm;

/// <summary>Efficient GMM, with weights from the residuals of two-stage least squares: Hansen (1982).</summary>
internal static class TwoStep
{
    /// <summary>Null where the weights are singular.</summary>
    /// <param name="columns">The sample.</param>
    /// <param name="instruments">Those besides 1 and x_t.</param>
    /// <param name="first">The first step.</param>
    /// <param name="lag">The last of Bartlett's window; 0 for White's weights.</param>
    public static GmmEstimate? Fit(EulerColumns columns, ReadOnlySpan<int> instruments, GmmEstimate first, int lag)
    {
        Matrix<double> Of(int[] wanted) => Matrices.Build.DenseOfColumnArrays(wanted.Select(column => columns.Column(column).ToArray()));
        var (rows, regressors) = (columns.Rows, Of([EulerColumns.One, EulerColumns.X, EulerColumns.Next]));
        var (basis, change) = (Of([EulerColumns.One, EulerColumns.X, .. instruments]).QR().Q, Of([EulerColumns.Change]).Column(0));
        var (a, beta) = (first.Values.Alpha - 1, first.Values.Beta);
        var residuals = change - (regressors * Matrices.Vector([first.Values.Nu + (beta * columns.MeanOfX) + (a * columns.MeanOfNext), beta, a]));
        var moments = basis.MapIndexed((t, _, value) => value * residuals[t], Zeros.Include).ToRowMajorArray();
        var (values, vectors) = (LongRunCovariance.Of([moments], basis.ColumnCount, lag, prewhiten: false).Covariance * rows).Eigen();
        if (!(values[0] > 1e-13 * values[^1]))
            return null;

        // With these instruments the efficient criterion is a plain sum of squares.
        var weighted = (basis * vectors * Matrices.Diagonal(values.Select(value => 1 / Math.Sqrt(value)))).Transpose();
        var (design, target) = (weighted * regressors, weighted * change);
        var factors = design.QR();
        var (estimate, loadings) = (factors.Solve(target), factors.R.Inverse());
        Coefficients Uncentred(Vector<double> centred) => Coefficients.Uncentred(columns, centred[0], centred[1], centred[2]);
        var sources = loadings.EnumerateColumns().Select(Uncentred).ToList();
        double Error(int index) => Math.Sqrt(sources.Sum(source => source[index] * source[index]));
        var misfit = target - (design * estimate);
        return first with
        {
            Values = Uncentred(estimate) with { Alpha = 1 + estimate[2] },
            Errors = new(Error(0), Error(1), Error(2)),
            Slopes = Uncentred(loadings.Column(2) / loadings[2, 2]),
            Overidentification = first.Freedom == 0 ? 0 : misfit * misfit,
        };
    }
}
