using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Optimisers;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>A whole search.</summary>
/// <param name="Estimate">Its end.</param>
/// <param name="Minima">Where each start led under the first weights, lowest first.</param>
/// <param name="Surface">The criterion at the <see cref="SearchPoints"/> and, if asked for, the condition number; null if there are none.</param>
internal sealed record Search(Estimate Estimate, IReadOnlyList<Minimum> Minima, SearchSurface? Surface);

/// <summary>The simulated moments estimator as stages, which a cluster shares out or a replication runs inline.</summary>
/// <param name="design">The fit.</param>
/// <param name="loaded">Gives a kernel its G, loaded with the sample and the shocks.</param>
internal sealed class Estimator(FitDesign design, Func<MomentGaps> loaded)
{
    public const string Explodes = "the simulation explodes";

    private readonly SearchPoints _points = new(design);

    private readonly Stride _stride = design.Options.Steps != DerivativeSteps.Narrow && design.Model.HasJumps ? Stride.Widest
        : design.Options.Steps == DerivativeSteps.Wide ? Stride.Wide
        : Stride.Narrow;

    /// <param name="start">By default, the design's.</param>
    /// <param name="withConditions">Whether to measure identification at each screened point too.</param>
    /// <remarks>Where there is no estimate, a stage throws a <see cref="JobFailedException"/> with a cause.</remarks>
    public Plan<Search> Run(double[]? start = null, bool withConditions = false)
    {
        start ??= design.Start;
        return Plan.Once("weights", cancellation => FirstWeights(start, cancellation)).Then(numbers =>
        {
            var (lag, covariance) = ((int)numbers[0], Matrices.Build.Dense(design.Model.Moments.Count, design.Model.Moments.Count, numbers[1..]));
            return Screen(covariance, withConditions).Then(surface =>
                Polish([start, .. surface?.Best(design.Options.Starts).Select(point => _points[point]) ?? []], covariance).Then(minima =>
                    Plan.Once("estimate", cancellation => Finish(minima[0], covariance, lag, cancellation).Pack())
                        .Select(packed => new Search(Estimate.Unpack(packed, design), minima, surface))));
        });
    }

    private double[] FirstWeights(double[] start, CancellationToken cancellation)
    {
        var (covariance, lag) = loaded().DataCovariance(start, cancellation);
        Weighting.Root(design, covariance);
        return [lag, .. (covariance * (1 + design.Tau)).ToColumnMajorArray()];
    }

    private Plan<SearchSurface?> Screen(Matrix<double> covariance, bool withConditions) => _points.Count == 0
        ? Plan.Done<SearchSurface?>(null)
        : Plan.GridSearch("points", _points.Count, outputs: 1, blockSize: 1, () =>
        {
            var gaps = loaded();
            return (point, outputs, cancellation) =>
            {
                var criterion = new Criterion(design, gaps, covariance, cancellation);
                var value = criterion.At(_points[point]);
                if (withConditions && double.IsFinite(value))
                    outputs[0] = new Identification(criterion.Root * criterion.Jacobian(_points[point], _stride == Stride.Narrow ? _stride : Stride.Wide))
                        .Condition;
                return value;
            };
        }).Select(SearchSurface? (surface) => surface);

    private Plan<List<Minimum>> Polish(List<double[]> starts, Matrix<double> covariance) =>
        Plan.GridSearch("starts", starts.Count, outputs: 1 + starts[0].Length, blockSize: 1, () =>
        {
            var gaps = loaded();
            return (start, outputs, cancellation) =>
            {
                var minimum = new Criterion(design, gaps, covariance, cancellation).Minimise(starts[start], _stride);
                outputs[0] = minimum.Converged ? 1 : 0;
                minimum.Point.CopyTo(outputs[1..]);
                return minimum.SumOfSquares;
            };
        }).Select(ends => ends.Best(starts.Count) is { Count: > 0 } best
            ? best.Select(end => new Minimum([.. ends.Outputs(end)[1..]], ends.Criterion(end), ends.Outputs(end)[0] != 0)).ToList()
            : throw new JobFailedException(
                $"The model's moments are not finite at the start, {design.Describe(starts[0])}, or at any other point that was tried. The simulation "
                + $"explodes{(design.Model.Solver is null ? "" : ", the solver fails")}, or a logarithm, root or quotient does not exist. "
                + "Check the start, and 'initial', which is 0 unless it is set.")
            { Cause = Explodes });

    private Estimate Finish(Minimum best, Matrix<double> covariance, int lag, CancellationToken cancellation)
    {
        var (gaps, stride) = (loaded(), _stride);
        var hasSecondStep = design.Options.Weights.Word == Weights.Model || design.Model.SidesDiffer;
        if (hasSecondStep)
        {
            (covariance, lag) = design.Model.SidesDiffer
                ? gaps.CovarianceOfBothSides(best.Point, cancellation)
                : (gaps.ModelCovariance(best.Point, cancellation) * (1 + design.Tau), lag);
        }

        var criterion = new Criterion(design, gaps, covariance, cancellation);
        if (hasSecondStep)
            best = criterion.Minimise(best.Point, stride);
        var jacobian = criterion.Jacobian(best.Point, stride);
        if (stride == Stride.Narrow && design.Options.Steps == DerivativeSteps.Auto && (!best.Converged || criterion.IsRough(best.Point, jacobian)))
        {
            best = criterion.Minimise(best.Point, stride = Stride.Wide);
            jacobian = criterion.Jacobian(best.Point, stride);
        }

        return new Estimate(best, stride, lag, gaps.Data.Moments(gaps.Hoisted(best.Point)), gaps.At(best.Point, cancellation), jacobian, covariance);
    }
}
