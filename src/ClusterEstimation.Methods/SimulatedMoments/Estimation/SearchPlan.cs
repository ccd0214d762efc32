using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Inference;
using ClusterEstimation.Numerics.Optimisers;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>A whole search.</summary>
/// <param name="Estimate">Its end.</param>
/// <param name="Minima">Where each start led under the first weights, lowest first.</param>
/// <param name="Surface">
/// The criterion at the <see cref="SearchPoints"/> and, if asked for, the condition number; null if there are none.
/// </param>
internal sealed record Search(Estimate Estimate, IReadOnlyList<Minimum> Minima, SearchSurface? Surface);

/// <summary>
/// The search for the simulated moments estimate, as stages that a cluster shares out or a replication runs inline.
/// </summary>
/// <param name="design">The fit.</param>
/// <param name="loaded">Gives a kernel its G, loaded with the sample and the shocks.</param>
internal sealed class SearchPlan(FitDesign design, Func<IGaps> loaded)
{
    private readonly SearchPoints _points = new(design);

    private readonly Stride _stride = StrideOf(design);

    /// <summary>A cheaper G, for all but the last search; null if there is none.</summary>
    public Func<IGaps>? Rough { get; init; }

    public static Stride StrideOf(FitDesign design) => design.Options.Steps switch
    {
        DerivativeSteps.Narrow => Stride.Narrow,
        _ when design.Conditions.HasJumps => Stride.Widest,
        DerivativeSteps.Wide => Stride.Wide,
        _ => Stride.Narrow,
    };

    /// <param name="start">By default, the design's.</param>
    /// <param name="withConditions">Whether to measure identification at each screened point too.</param>
    /// <remarks>Where there is no estimate, a stage throws a <see cref="JobFailedException"/> with a cause.</remarks>
    public Plan<Search> Run(double[]? start = null, bool withConditions = false)
    {
        start ??= design.Start;
        return
            from weights in Weigh(start)
            from surface in Screen(weights.Covariance, withConditions)
            let screened = surface?.Best(design.Options.Starts).Select(point => _points[point]) ?? []
            from minima in Polish([start, .. screened], weights.Covariance)
            from estimate in Plan.Once("estimate", cancellation => Finish(minima[0], weights, cancellation).Pack())
            select new Search(Estimate.Unpack(estimate, design), minima, surface);
    }

    private Plan<FirstWeights> Weigh(double[] start) => Plan.Once("weights", cancellation =>
    {
        var (covariance, lag) = loaded().DataCovariance(start, cancellation);

        // Weights that do not exist fail here, before any search.
        Weighting.Root(design, covariance);
        return new FirstWeights(lag, covariance * (1 + design.Tau)).Pack();
    }).Select(numbers => FirstWeights.Unpack(numbers, design.Moments.Count));

    private Plan<SearchSurface?> Screen(Matrix<double> covariance, bool withConditions)
    {
        GridSearchKernel CreateKernel()
        {
            var gaps = (Rough ?? loaded)();
            return (point, outputs, cancellation) =>
            {
                var criterion = new Criterion(design, gaps, covariance, cancellation);
                var value = criterion.At(_points[point]);
                if (withConditions && double.IsFinite(value))
                {
                    var jacobian = criterion.Jacobian(_points[point], _stride == Stride.Narrow ? _stride : Stride.Wide);
                    outputs[0] = Identification.Of(criterion.Root * jacobian).Condition;
                }

                return value;
            };
        }

        return OptionalPlan.When(
            _points.Count > 0, () => Plan.GridSearch("points", _points.Count, outputs: 1, blockSize: 1, CreateKernel));
    }

    private Plan<List<Minimum>> Polish(List<double[]> starts, Matrix<double> covariance)
    {
        GridSearchKernel CreateKernel()
        {
            var gaps = (Rough ?? loaded)();
            return (start, outputs, cancellation) =>
            {
                var minimum = new Criterion(design, gaps, covariance, cancellation).Minimise(starts[start], _stride);
                new SearchEnd(minimum.Converged, minimum.Point).Pack().CopyTo(outputs);
                return minimum.SumOfSquares;
            };
        }

        List<Minimum> LowestFirst(SearchSurface ends)
        {
            List<Minimum> minima =
            [
                .. from start in ends.Best(starts.Count)
                   let end = SearchEnd.Unpack(ends.Outputs(start), design.Parameters.Count)
                   select new Minimum(end.Point, ends.Criterion(start), end.Converged),
            ];
            return minima.Count > 0 ? minima : throw NothingIsFinite(starts[0]);
        }

        var width = SearchEnd.Width(design.Parameters.Count);
        return Plan.GridSearch("starts", starts.Count, width, blockSize: 1, CreateKernel).Select(LowestFirst);
    }

    private JobFailedException NothingIsFinite(double[] start) => design.NotFinite(
        start, $"The model's moments are not finite at the start, {design.Describe(start)}, or at any other point that was tried.");

    private Estimate Finish(Minimum best, FirstWeights weights, CancellationToken cancellation)
    {
        var gaps = loaded();
        var (lag, covariance) = weights;
        if (design.HasSecondStep)
        {
            (covariance, var secondLag) = gaps.CovarianceAt(best.Point, cancellation);
            lag = secondLag ?? lag;
        }

        var criterion = new Criterion(design, gaps, covariance, cancellation);
        var stride = _stride;
        if (design.HasSecondStep || Rough is not null)
            best = criterion.Minimise(best.Point, stride);
        if (!double.IsFinite(best.SumOfSquares))
            throw design.NotFinite(best.Point, $"With all the simulated samples, the model's moments are not finite at {design.Describe(best.Point)}.");
        var jacobian = criterion.Jacobian(best.Point, stride);

        var mayWiden = stride == Stride.Narrow && design.Options.Steps == DerivativeSteps.Auto;
        if (mayWiden && (!best.Converged || criterion.IsRough(best.Point, jacobian)))
        {
            stride = Stride.Wide;
            best = criterion.Minimise(best.Point, stride);
            jacobian = criterion.Jacobian(best.Point, stride);
        }

        var dataMoments = gaps.DataMoments(best.Point);
        return new Estimate(best, stride, lag, dataMoments, gaps.At(best.Point, cancellation), jacobian, covariance);
    }

    /// <summary>The Newey–West lag, and Ω from the data alone.</summary>
    private sealed record FirstWeights(int Lag, Matrix<double> Covariance)
    {
        public static FirstWeights Unpack(double[] numbers, int moments)
        {
            var reader = new NumberReader(numbers);
            return new(reader.Integer(), Matrices.Build.Dense(moments, moments, reader.Numbers(moments * moments)));
        }

        public double[] Pack() => [Lag, .. Covariance.ToColumnMajorArray()];
    }

    /// <summary>What a local search gives besides its criterion.</summary>
    private sealed record SearchEnd(bool Converged, double[] Point)
    {
        public static int Width(int parameters) => 1 + parameters;

        public static SearchEnd Unpack(ReadOnlySpan<double> numbers, int parameters)
        {
            var reader = new NumberReader(numbers);
            return new(reader.Flag(), reader.Numbers(parameters));
        }

        public double[] Pack() => [Converged ? 1 : 0, .. Point];
    }
}
