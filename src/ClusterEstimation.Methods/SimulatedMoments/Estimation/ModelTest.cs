using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics.Inference;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>A model with no free parameter against the data: S = T G′Ω⁻¹G, which is χ² with a degree for each moment.</summary>
internal sealed record ModelTest(FitDesign Design, double[] DataMoments, Vector<double> Gaps, Matrix<double> Covariance)
{
    /// <summary>NaN where the covariance is unknown or singular.</summary>
    public double J => Design.Uncertainty == Uncertainty.Known ? JTest.UnderOptimalWeights(Gaps, Covariance, Design.Rows) : double.NaN;

    public double PValue => double.IsNaN(J) ? J : Significance.ChiSquaredPValue(J, Gaps.Count);

    /// <exception cref="JobFailedException">The model's moments are not finite.</exception>
    public static ModelTest Of(FitDesign design, IGaps gaps, CancellationToken cancellation) =>
        gaps.CovarianceAt([], cancellation).Covariance is var covariance && gaps.At([], cancellation) is var found
            && found.All(double.IsFinite)
            ? new(design, gaps.DataMoments([]), found, covariance)
            : throw design.NotFinite([], "The model's moments are not finite.");
}
