using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>Standard errors and tests. A number that does not exist is NaN.</summary>
internal sealed class Inference
{
    public Inference(FitDesign design, Estimate estimate)
    {
        var (omega, jacobian, rows) = (estimate.Covariance, estimate.Jacobian, design.Rows);
        var root = Weighting.Root(design, omega);
        Identification = new Identification(root * jacobian);
        Sensitivity = Identification.Inverse is { } inverse ? inverse * root : Matrices.Build.Dense(jacobian.ColumnCount, jacobian.RowCount, double.NaN);

        // Under optimal weights this is (1 + τ)(D′S⁻¹D)⁻¹/T: Duffie and Singleton (1990), eq. (5.5).
        Covariance = Sensitivity * omega * Sensitivity.Transpose() / rows;
        Errors = [.. Covariance.Diagonal().Select(Math.Sqrt)];
        var leftOver = Matrices.Build.DenseIdentity(omega.RowCount) - (jacobian * Sensitivity);
        var variances = (leftOver * omega * leftOver.Transpose()).Diagonal();
        Ratios = [.. variances.Select((variance, j) => variance > 1e-9 * omega[j, j] ? estimate.Gaps[j] / Math.Sqrt(variance / rows) : double.NaN)];

        Freedom = jacobian.RowCount - jacobian.ColumnCount;
        J = Freedom == 0 || Identification.Inverse is null
            ? double.NaN
            : rows * Statistic(estimate, isOptimal: design.Options.Weights.Word is Weights.Data or Weights.Model);
        OnBound = [.. design.Model.Parameters.Where((parameter, i) => estimate.Point[i] <= parameter.Min || estimate.Point[i] >= parameter.Max)
            .Select(p => p.Name)];
    }

    public Identification Identification { get; }

    /// <summary>Λ = (D′WD)⁻¹D′W: how each estimate moves with each moment of the data.</summary>
    public Matrix<double> Sensitivity { get; }

    public Matrix<double> Covariance { get; }

    public double[] Errors { get; }

    /// <summary>Each moment's gap over its standard error; NaN where the fit closes it by construction.</summary>
    public double[] Ratios { get; }

    public int Freedom { get; }

    public double J { get; }

    public double PValue => double.IsNaN(J) ? J : Significance.ChiSquaredPValue(J, Freedom);

    public string[] OnBound { get; }

    /// <summary>G′Ω⁻¹G and, under other weights, less the part that moving the parameters could remove.</summary>
    private static double Statistic(Estimate estimate, bool isOptimal)
    {
        if (Weighting.Optimal(estimate.Covariance) is not { } root)
            return double.NaN;
        var (gaps, jacobian) = (root * estimate.Gaps, root * estimate.Jacobian);
        var rest = isOptimal ? gaps : new Identification(jacobian).Inverse is { } inverse ? gaps - (jacobian * (inverse * gaps)) : gaps * double.NaN;
        return rest * rest;
    }
}
