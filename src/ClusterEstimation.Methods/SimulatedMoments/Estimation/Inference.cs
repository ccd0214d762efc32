using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics.Inference;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>Standard errors and tests. A number that does not exist is NaN.</summary>
internal sealed class Inference
{
    public Inference(FitDesign design, Estimate estimate)
    {
        var (omega, jacobian, rows) = (estimate.Covariance, estimate.Jacobian, design.Rows);
        var root = Weighting.Root(design, omega);
        Identification = Identification.Of(root * jacobian);
        Sensitivity = Sandwich.Sensitivity(Identification, root);
        Covariance = Sandwich.Covariance(Sensitivity, omega, rows);
        Errors = [.. Covariance.Diagonal().Select(Math.Sqrt)];
        Ratios = Sandwich.MomentRatios(estimate.Gaps, jacobian, Sensitivity, omega, rows);

        Freedom = jacobian.RowCount - jacobian.ColumnCount;
        if (Freedom == 0 || Identification.Inverse is null)
            J = double.NaN;
        else if (design.Options.Weights.Word is Weights.Data or Weights.Model)
            J = JTest.UnderOptimalWeights(estimate.Gaps, omega, rows);
        else
            J = JTest.UnderAnyWeights(estimate.Gaps, jacobian, omega, rows);

        IndependentErrors = Errors;
        if (design.Uncertainty != Uncertainty.Known)
        {
            // Cocci and Plagborg-Møller (2025): the error is largest when the targets' errors all push one way.
            var ofTargets = (omega.Diagonal() / rows).PointwiseSqrt() * (design.Uncertainty == Uncertainty.None ? double.NaN : 1);
            (Errors, Covariance) = ([.. Sensitivity.PointwiseAbs() * ofTargets], Covariance.Map(_ => double.NaN, Zeros.Include));
            (J, Ratios) = (double.NaN, Array.ConvertAll(Ratios, _ => double.NaN));
        }

        var onBound = design.Parameters.Where((one, i) => estimate.Point[i] <= one.Min || estimate.Point[i] >= one.Max);
        OnBound = [.. onBound.Select(parameter => parameter.Name)];
    }

    public Identification Identification { get; }

    /// <summary>Λ = (D′WD)⁻¹D′W: how each estimate moves with each moment of the data.</summary>
    public Matrix<double> Sensitivity { get; }

    public Matrix<double> Covariance { get; }

    public double[] Errors { get; }

    /// <summary>For published targets with errors alone, what <see cref="Errors"/> would be were they uncorrelated.</summary>
    public double[] IndependentErrors { get; }

    /// <summary>Each moment's gap over its standard error; NaN where the fit closes it by construction.</summary>
    public double[] Ratios { get; }

    public int Freedom { get; }

    public double J { get; }

    public double PValue => double.IsNaN(J) ? J : Significance.ChiSquaredPValue(J, Freedom);

    public string[] OnBound { get; }
}
