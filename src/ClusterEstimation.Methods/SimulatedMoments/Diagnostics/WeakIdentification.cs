using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Inference;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>
/// A value three standard errors from an estimate, or a bound before that, which the data do not rule out.
/// </summary>
internal sealed record FarFit(string Parameter, double Value, double Errors);

/// <summary>Checks the standard errors against S = T G′Ω(b)⁻¹G, which holds however weak the identification.</summary>
/// <remarks>
/// With one parameter held three standard errors away and the others free, S should rise by 9. If it rises by less
/// than 3.84, that value lies in the 95% set of Stock and Wright (2000), far outside Wald's interval.
/// </remarks>
internal sealed class WeakIdentification
{
    private const double Reach = 3;
    private const double LeastRise = 3.84;

    private readonly FitDesign _design;
    private readonly Stride _stride;
    private readonly Criterion _criterion;
    private readonly double[] _centre;
    private readonly double[] _errors;

    private WeakIdentification(FitDesign design, IGaps gaps, Estimate estimate, CancellationToken cancellation)
    {
        _design = design with { Options = design.Options with { Weights = new(Weights.Data) } };
        _stride = estimate.Stride;

        // Under other weights S is not least at the estimate, so the check is of the efficient fit beside it.
        var efficient = new Criterion(_design, gaps, estimate.Covariance, cancellation);
        var isEfficient = design.Options.Weights.Word is Weights.Data or Weights.Model;
        _centre = isEfficient ? estimate.Point : efficient.Minimise(estimate.Point, _stride).Point;
        var identification = Identification.Of(efficient.Root * efficient.Jacobian(_centre, _stride));
        var sensitivity = Sandwich.Sensitivity(identification, efficient.Root);
        _errors = [.. Sandwich.Covariance(sensitivity, estimate.Covariance, design.Rows).Diagonal().Select(Math.Sqrt)];
        _criterion = !design.Conditions.DataSideHasParameters
            ? efficient
            : new(_design, gaps, estimate.Covariance, cancellation)
            {
                Reweigh = UpdatedWeights(gaps, estimate, cancellation),
            };
    }

    /// <summary>Empty where there are no standard errors or no efficient weights.</summary>
    public static Plan<FarFit[]> Probe(FitDesign design, Func<IGaps> loaded, Estimate estimate, Inference inference)
    {
        if (design.Uncertainty != Uncertainty.Known || inference.Identification.Inverse is null || OptimalWeights.Root(estimate.Covariance) is null)
            return Plan.Done<FarFit[]>([]);

        GridSearchKernel CreateKernel()
        {
            WeakIdentification? own = null;
            return (probe, outputs, cancellation) =>
            {
                own ??= new(design, loaded(), estimate, cancellation);
                (outputs[0], outputs[1], var spare) = own.Hold(probe / 2, side: probe % 2 == 0 ? -1 : 1);
                return spare;
            };
        }

        var probes = 2 * design.Parameters.Count;
        return Plan.GridSearch("identification", probes, outputs: 2, blockSize: 1, CreateKernel).Select(found =>
            Enumerable.Range(0, probes).Where(probe => found.Criterion(probe) < 0).OrderBy(found.Criterion)
                .Select(probe =>
                    new FarFit(design.Parameters[probe / 2].Name, found.Outputs(probe)[0], found.Outputs(probe)[1]))
                .ToArray());
    }

    /// <returns>The value that was held, its distance in errors, and the rise of S beyond the least that will do.</returns>
    private (double Value, double Errors, double Spare) Hold(int i, int side)
    {
        var value = Math.Clamp(_centre[i] + (side * Reach * _errors[i]), _design.Lower[i], _design.Upper[i]);
        var errors = Math.Abs(value - _centre[i]) / _errors[i];

        // So near a bound, the rise is lost in the search's tolerance.
        if (!(errors > 0.1))
            return (0, 0, 0);
        var held = _criterion.Minimise([.. _centre[..i], value, .. _centre[(i + 1)..]], _stride, held: i);
        var rise = held.SumOfSquares - _criterion.At(_centre);
        return (value, errors, rise - (LeastRise * errors * errors / (Reach * Reach)));
    }

    /// <summary>
    /// The data's part of Ω is found anew at each point. The simulation's is τ times smaller, and is kept.
    /// </summary>
    private Func<double[], Matrix<double>?> UpdatedWeights(
        IGaps gaps, Estimate estimate, CancellationToken cancellation)
    {
        Matrix<double> OfData(double[] point) => gaps.DataCovariance(point, cancellation).Covariance;
        Matrix<double>? ofSimulation = null;
        return point =>
        {
            try
            {
                ofSimulation ??=
                    gaps.CovarianceAt(estimate.Point, cancellation).Covariance - OfData(estimate.Point);
                return Weighting.SmoothRoot(OfData(point) + ofSimulation, _design.Rows);
            }
            catch (JobFailedException failure) when (failure.Cause is not null)
            {
                return null;
            }
        };
    }
}
