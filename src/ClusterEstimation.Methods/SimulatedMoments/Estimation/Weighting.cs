using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Inference;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>K, with K′K = T W, so that the criterion is |K G|².</summary>
internal static class Weighting
{
    private const string Singular = "singular weights";

    /// <param name="design">Says which weights.</param>
    /// <param name="covariance">Ω, which is T times the covariance of G.</param>
    /// <param name="dropped">A moment to give no weight.</param>
    /// <exception cref="JobFailedException">The weights do not exist.</exception>
    public static Matrix<double> Root(FitDesign design, Matrix<double> covariance, int? dropped = null)
    {
        if (!covariance.IsFinite() || !covariance.Diagonal().All(variance => variance > 0))
        {
            throw new JobFailedException(
                "The moments' long-run covariance overflowed or vanished. Rescale the data, or set 'prewhite: false'.")
            { Cause = Singular };
        }

        int[] kept = [.. Enumerable.Range(0, covariance.RowCount).Where(moment => moment != dropped)];
        var own = covariance.Select(kept);
        var root = design.Options.Weights switch
        {
            { Word: Weights.Data or Weights.Model } => OptimalWeights.Root(own) ?? throw SingularWeights(design, covariance),
            { Word: Weights.Diagonal } => own.Standardised().Scale,
            { Word: Weights.Identity } => Given(Matrices.Build.DenseIdentity(kept.Length), own),
            var given => Given(Matrices.Build.DenseOfRows(given.Value!).Select(kept), own),
        };
        return Math.Sqrt(design.Rows) * root * Matrices.Build.Dense(kept.Length, covariance.RowCount, (i, j) => kept[i] == j ? 1 : 0);
    }

    /// <summary>K under optimal weights; null if Ω is singular or missing. Unlike eigenvectors, Cholesky's factor moves smoothly with Ω.</summary>
    public static Matrix<double>? SmoothRoot(Matrix<double>? omega, int rows)
    {
        if (omega is null || !omega.IsFinite() || OptimalWeights.Root(omega) is null)
            return null;
        var (correlations, scale) = omega.Standardised();
        return Math.Sqrt(rows) * correlations.Cholesky().Factor.Inverse() * scale;
    }

    /// <summary>The names that a combination with little variance is mostly made of.</summary>
    public static string Involved(IEnumerable<string> names, Vector<double> direction) =>
        string.Join(", ", names.Where((_, i) => Math.Abs(direction[i]) >= 0.05 * direction.AbsoluteMaximum()).Select(Wording.Quote));

    /// <summary>
    /// Scaled so that one standard error in the moment that counts least adds 1. No estimate changes, but the search's tolerance then has a meaning.
    /// </summary>
    private static Matrix<double> Given(Matrix<double> weights, Matrix<double> covariance) =>
        ((weights + weights.Transpose()) / (2 * weights.Diagonal().PointwiseMultiply(covariance.Diagonal()).Minimum())).Cholesky().Factor.Transpose();

    private static JobFailedException SingularWeights(FitDesign design, Matrix<double> covariance)
    {
        var names = Involved(design.Moments.Select(moment => moment.Name), covariance.Standardised().Correlations.Eigen().Vectors.Column(0));
        return new($"The moments' covariance is singular, since one of these is a combination of the others: {names}. Drop one, or set 'weights: diagonal'.")
        {
            Cause = Singular,
        };
    }
}
