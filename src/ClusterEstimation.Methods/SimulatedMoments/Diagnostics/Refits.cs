using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Numerics.Inference;
using ClusterEstimation.Numerics.Optimisers;

namespace ClusterEstimation.Methods.SimulatedMoments.Diagnostics;

/// <summary>Searches that start from the estimate, with its shocks and its covariance of the moments.</summary>
internal sealed class Refits(FitDesign design, Func<IGaps> loaded, Estimate estimate, Inference inference)
{
    private const double ProfileReach = 4;

    /// <summary>
    /// The lowest criterion with each parameter in turn held at values within four standard errors. Where the model explodes there is no row.
    /// </summary>
    public Plan<Table?> Profiles(int points)
    {
        List<(int Parameter, double Value)> held = [.. design.Parameters.SelectMany((parameter, i) =>
        {
            var reach = inference.Errors[i] is > 0 and < double.PositiveInfinity
                ? ProfileReach * inference.Errors[i]
                : Math.Max(Math.Abs(estimate.Point[i]), 0.1) / 2;
            return Enumerable.Range(0, points).Select(k => (2.0 * k / (points - 1)) - 1)
                .Select(share => estimate.Point[i] + (share * Math.Min(reach, Math.Abs((share < 0 ? parameter.Min : parameter.Max) - estimate.Point[i]))))
                .Select(value => (i, Math.Clamp(value, parameter.Min, parameter.Max))).Distinct();
        })];
        return held.Count == 0 ? Plan.Done<Table?>(null) : Plan.GridSearch("profiles", held.Count, outputs: 0, blockSize: 1, () =>
        {
            var gaps = loaded();
            return (point, _, cancellation) =>
            {
                var (i, value) = held[point];
                double[] start = [.. estimate.Point[..i], value, .. estimate.Point[(i + 1)..]];
                return new Criterion(design, gaps, estimate.Covariance, cancellation).Minimise(start, estimate.Stride, held: i).SumOfSquares;
            };
        }).Select(Table? (surface) =>
        {
            var table = new Table("profiles", "parameter", "value", "criterion");
            foreach (var (point, (i, value)) in held.Index().Where(one => double.IsFinite(surface.Criterion(one.Index))))
                table.Add(design.Parameters[i].Name, value, surface.Criterion(point));
            return table;
        });
    }

    /// <summary>The estimate, and then where the other starts lead under its weights and steps.</summary>
    /// <param name="first">Their ends under the first weights, lowest first.</param>
    public Plan<IReadOnlyList<Minimum>> Minima(IReadOnlyList<Minimum> first)
    {
        var isSameCriterion = first[0].SumOfSquares == estimate.Minimum.SumOfSquares;
        if (isSameCriterion || first.Count == 1)
            return Plan.Done(isSameCriterion ? first : [estimate.Minimum]);

        GridSearchKernel CreateKernel()
        {
            var gaps = loaded();
            return (other, outputs, cancellation) =>
            {
                var criterion = new Criterion(design, gaps, estimate.Covariance, cancellation);
                var minimum = criterion.Minimise(first[other + 1].Point, estimate.Stride);
                new Refit(minimum.Converged, double.NaN, minimum.Point).Pack().CopyTo(outputs);
                return minimum.SumOfSquares;
            };
        }

        var width = Refit.Width(design.Parameters.Count);
        var searches = Plan.GridSearch("minima", first.Count - 1, width, blockSize: 1, CreateKernel);
        return searches.Select(IReadOnlyList<Minimum> (ends) =>
        [
            estimate.Minimum,
            .. from other in ends.Best(first.Count - 1)
               let end = Refit.Unpack(ends.Outputs(other), design.Parameters.Count)
               select new Minimum(end.Point, ends.Criterion(other), end.Converged),
        ]);
    }

    /// <summary>The estimates without each moment in turn: Duffie and Singleton (1990), section 5. One must be spare.</summary>
    public Plan<Table> LeavingOneOut()
    {
        GridSearchKernel CreateKernel()
        {
            var gaps = loaded();
            return (moment, outputs, cancellation) =>
            {
                var criterion = new Criterion(design, gaps, estimate.Covariance, cancellation, dropped: moment);
                var minimum = criterion.Minimise(estimate.Point, estimate.Stride);
                var identification = Identification.Of(criterion.Root * criterion.Jacobian(minimum.Point, estimate.Stride));
                new Refit(minimum.Converged, identification.Condition, minimum.Point).Pack().CopyTo(outputs);
                return minimum.SumOfSquares;
            };
        }

        var width = Refit.Width(design.Parameters.Count);
        return Plan.GridSearch("moments left out", design.Moments.Count, width, blockSize: 1, CreateKernel).Select(LeftOut);
    }

    private Table LeftOut(SearchSurface refits)
    {
        var table = new Table("leave_one_out", "without", "parameter", "estimate", "criterion", "condition", "converged");
        foreach (var (j, moment) in design.Moments.Index())
        {
            var refit = Refit.Unpack(refits.Outputs(j), design.Parameters.Count);
            foreach (var (parameter, value) in design.Parameters.Zip(refit.Point))
                table.Add(moment.Name, parameter.Name, value, refits.Criterion(j), refit.Condition, refit.Converged);
        }

        return table;
    }

    /// <summary>What a search gives besides its criterion.</summary>
    private sealed record Refit(bool Converged, double Condition, double[] Point)
    {
        public static int Width(int parameters) => 2 + parameters;

        public static Refit Unpack(ReadOnlySpan<double> numbers, int parameters)
        {
            var reader = new NumberReader(numbers);
            return new(reader.Flag(), reader.Number(), reader.Numbers(parameters));
        }

        public double[] Pack() => [Converged ? 1 : 0, Condition, .. Point];
    }
}
