using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Inference;
using ClusterEstimation.Numerics.Optimisers;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Sets;

/// <summary>S = T G′Ω(b)⁻¹G at its least over the other parameters, with Ω found anew at every b: Stock and Wright (2000).</summary>
internal sealed class STest(SetDesign set, IGaps gaps) : ICellTest
{
    /// <summary>A search that stalls with S over this many times its degrees of freedom has not missed the set.</summary>
    private const double Hopeless = 100;

    private readonly FitDesign _design = set.Fit;
    private readonly Stride _stride = SearchPlan.StrideOf(set.Fit);
    private Matrix<double>? _constant;

    public Cell Test(IReadOnlyList<double[]> starts, CancellationToken cancellation)
    {
        var ends = starts.Take(set.Others.Length == 0 ? 1 : starts.Count).Select(start => Minimise(start, cancellation)).ToList();
        if (ends.Where(end => double.IsFinite(end.SumOfSquares)).MinBy(end => end.SumOfSquares) is not { } best)
            return Cell.Without(_design, starts[0]);

        var cell = new Cell(best.Point, best.SumOfSquares, Significance.ChiSquaredPValue(best.SumOfSquares, set.Freedom));
        var isSettled = cell.IsInSet(set.Level) || best.SumOfSquares > Hopeless * set.Freedom
            || ends.Exists(end => end.Converged && end.SumOfSquares <= 1.01 * best.SumOfSquares);
        return isSettled ? cell : cell with { Trouble = Cell.Undecided };
    }

    /// <summary>The standard errors of the other parameters at a point, with the set's held; NaN if they have none.</summary>
    public double[] ErrorsOfOthers(double[] point, CancellationToken cancellation)
    {
        var criterion = new Criterion(_design, gaps, CovarianceAt(point, cancellation)!, cancellation);
        var weighted = criterion.Root * criterion.Jacobian(point, _stride);
        var inverse = Identification.Of(Matrices.Build.DenseOfColumnVectors(set.Others.Select(weighted.Column))).Inverse;
        return inverse is null ? Array.ConvertAll(set.Others, _ => double.NaN) : [.. inverse.RowNorms(2)];
    }

    /// <summary>Far from its minimum S is flat, so searches under fixed weights lead the way.</summary>
    private Minimum Minimise(double[] point, CancellationToken cancellation)
    {
        const int FixedRounds = 2;
        var updates = _design.HasSecondStep && set.Others.Length > 0;
        for (var round = 0; ; round++)
        {
            if (CovarianceAt(point, cancellation) is not { } covariance)
                return new(point, double.PositiveInfinity, Converged: false);
            var isLast = !updates || round == FixedRounds;
            var criterion = new Criterion(_design, gaps, covariance, cancellation)
            {
                Reweigh = updates && isLast ? moved => Weighting.SmoothRoot(CovarianceAt(moved, cancellation), _design.Rows) : null,
            };
            var found = set.Others.Length == 0
                ? new(point, criterion.At(point), Converged: true)
                : criterion.Minimise(point, _stride, set.Held);
            if (isLast)
                return found;
            point = found.Point;
        }
    }

    /// <summary>Null where it is singular or does not exist.</summary>
    private Matrix<double>? CovarianceAt(double[] point, CancellationToken cancellation)
    {
        try
        {
            var covariance = _constant ?? gaps.CovarianceAt(point, cancellation).Covariance;
            _constant = _design.HasSecondStep ? null : covariance;
            return covariance.IsFinite() && covariance.Diagonal().All(variance => variance > 0)
                && OptimalWeights.Root(covariance) is not null
                ? covariance
                : null;
        }
        catch (JobFailedException failure) when (failure.Cause is not null && _design.HasSecondStep)
        {
            return null;
        }
    }
}
