using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Peso.Likelihood;

/// <summary>The estimate, the ends of each profiled parameter's interval, and where every start led.</summary>
internal sealed record MlFit(MlEstimate Estimate, IReadOnlyDictionary<int, (ProfileEnd Lower, ProfileEnd Upper)> Intervals, IReadOnlyList<Peak> Peaks);

/// <summary>The stages of a fit: a coarse grid, searches from its best points, the Hessian, and the ends of the intervals.</summary>
/// <param name="options">The settings.</param>
/// <param name="create">Gives the likelihood for one thread.</param>
internal sealed class MaximumLikelihood(PesoOptions options, Func<PesoLikelihood> create)
{
    /// <summary>How often a profile that finds a higher peak may start the fit again from there.</summary>
    private const int MostRounds = 3;

    private static readonly double[] Alphas = [0.5, 0.9, 0.97, 0.995], Jumps = [0.25, 2, 10, 50], Gaps = [0.1, 0.7, 2];

    private readonly PesoLikelihood _box = create();

    private int EndSize => ProfileEnd.SizeFor(_box.Size);

    /// <summary>Null if the likelihood exists at no point of the grid.</summary>
    public Plan<MlFit?> Run()
    {
        var grid = Grid();
        return
            from surface in Plan.GridSearch("grid", grid.Count, outputs: 0, blockSize: 4, () =>
                Kernel((likelihood, point, _) => -likelihood.Fit(grid[point])?.LogLikelihood ?? double.NaN))
            let starts = Diverse(grid, surface)
            from fit in starts.Count == 0 ? Plan.Done<MlFit?>(null) : Search(starts)
            select fit;
    }

    private static MlEstimate Polish(PesoLikelihood likelihood, Peak start)
    {
        const double Enough = 1e-7;
        var peak = new LikelihoodSearch(likelihood, isCentral: true).Climb(start.Point, _ => Enough);

        // On a flat ridge the search can end just short of the bound to which it leads, and would then give an error that does not hold.
        foreach (var i in (int[])[PesoLikelihood.Alpha, PesoLikelihood.Delta, PesoLikelihood.C])
        {
            var bound = new[] { likelihood.Lower[i], likelihood.Upper[i] }.MinBy(end => Math.Abs(end - peak.Point[i]));
            if (Math.Abs(bound - peak.Point[i]) is not (> 0 and < 0.05))
                continue;
            var held = new LikelihoodSearch(likelihood, i, isCentral: true).Climb([.. peak.Point.Select((value, k) => k == i ? bound : value)], _ => Enough);
            peak = held.LogLikelihood > peak.LogLikelihood - (10 * Enough) ? held : peak;
        }

        return MlEstimate.At(likelihood, peak);
    }

    /// <summary>The best point at each α, and then the second best at each, and so on. The best of all are near one another.</summary>
    private List<double[]> Diverse(List<double[]> grid, SearchSurface surface) =>
    [
        .. surface.Best(grid.Count).Select(point => grid[point]).GroupBy(point => point[PesoLikelihood.Alpha]).SelectMany(same => same.Index())
            .OrderBy(one => one.Index).Select(one => one.Item).Take(options.Starts),
    ];

    private List<double[]> Grid()
    {
        IEnumerable<double> Within(int coordinate, IEnumerable<double> values) =>
            values.Select(value => Math.Clamp(value, _box.Lower[coordinate], _box.Upper[coordinate])).Distinct();
        return
        [
            .. from alpha in Alphas
               from jump in Within(PesoLikelihood.Delta, Jumps.Select(PortableMath.Log))
               from gap in Within(PesoLikelihood.C, Gaps)
               select (double[])[PesoLikelihood.Coordinate(alpha), jump, gap, .. _box.LeastSquares[PesoLikelihood.Intercept..]],
        ];
    }

    private Plan<MlFit?> Search(List<double[]> starts) =>
        from surface in Plan.GridSearch("starts", starts.Count, Peak.SizeFor(_box.Size), blockSize: 1, () => Kernel((likelihood, start, outputs) =>
        {
            var peak = new LikelihoodSearch(likelihood).Climb(starts[start], _ => 0.005);
            peak.Pack().CopyTo(outputs);
            return -peak.LogLikelihood;
        }))
        let peaks = surface.Best(starts.Count).Select(start => Peak.Unpack(surface.Outputs(start))).ToList()
        from fit in Finish(peaks[0], peaks, round: 1)
        select fit;

    private Plan<MlFit?> Finish(Peak start, List<Peak> peaks, int round) =>
        from numbers in Plan.Once("estimate", cancellation => Polish(create().Afresh(cancellation), start).Pack())
        let estimate = MlEstimate.Unpack(numbers, _box.Size)
        from intervals in Intervals(estimate)
        let best = intervals.Values.SelectMany(ends => new[] { ends.Lower.Best, ends.Upper.Best }).Append(estimate.Peak).MaxBy(peak => peak.LogLikelihood)
        from fit in best.LogLikelihood > estimate.Peak.LogLikelihood + 0.005 && round < MostRounds
            ? Finish(best, peaks, round + 1)
            : WithOtherIntervals(new(estimate, intervals, peaks))
        select fit;

    /// <summary>Those of α, δ and c, by parameter.</summary>
    private Plan<Dictionary<int, (ProfileEnd Lower, ProfileEnd Upper)>> Intervals(MlEstimate estimate)
    {
        int[] coordinates =
        [
            .. options.Profile.Select(parameter => (int)parameter)
                .Where(coordinate => coordinate <= PesoLikelihood.C && _box.Lower[coordinate] < _box.Upper[coordinate]),
        ];
        if (coordinates.Length == 0 || estimate.IsAstray)
            return Plan.Done(new Dictionary<int, (ProfileEnd, ProfileEnd)>());
        var critical = Significance.CriticalValue(options.Level);
        return Plan.GridSearch("profiles", 2 * coordinates.Length, EndSize, blockSize: 1, () => Kernel((likelihood, end, outputs) =>
        {
            ProfileEnd.Find(likelihood, estimate, coordinates[end / 2], side: (2 * (end % 2)) - 1, critical).Pack().CopyTo(outputs);
            return 0;
        })).Select(ends => coordinates.Index().ToDictionary(
            one => MlEstimate.OfCoordinate[one.Item],
            one => (ProfileEnd.Unpack(ends.Outputs(2 * one.Index)), ProfileEnd.Unpack(ends.Outputs((2 * one.Index) + 1)))));
    }

    /// <summary>They start from the ends that are known, and never move the estimate.</summary>
    private Plan<MlFit?> WithOtherIntervals(MlFit fit)
    {
        int[] parameters = [.. MlEstimate.Profiled(options).Except([MlEstimate.Alpha, MlEstimate.Delta, MlEstimate.C])];
        if (parameters.Length == 0 || fit.Estimate.IsAstray)
            return Plan.Done<MlFit?>(fit);
        var critical = Significance.CriticalValue(options.Level);
        Peak[] known =
            [.. fit.Intervals.Values.SelectMany(ends => new[] { ends.Lower.Last, ends.Upper.Last }), .. fit.Peaks];
        double FindEnd(PesoLikelihood likelihood, int end, Span<double> outputs)
        {
            var profile = new TetheredProfile(likelihood, fit.Estimate, parameters[end / 2]);
            profile.End(side: (2 * (end % 2)) - 1, critical, known).Pack().CopyTo(outputs);
            return 0;
        }

        return Plan.GridSearch("other profiles", 2 * parameters.Length, EndSize, blockSize: 1, () => Kernel(FindEnd))
            .Select(MlFit? (ends) =>
            {
                ProfileEnd End(int end) => ProfileEnd.Unpack(ends.Outputs(end));
                var intervals = fit.Intervals.ToDictionary();
                foreach (var (i, parameter) in parameters.Index())
                    intervals[parameter] = (End(2 * i), End((2 * i) + 1));
                return fit with { Intervals = intervals };
            });
    }

    private GridSearchKernel Kernel(Func<PesoLikelihood, int, Span<double>, double> item)
    {
        var likelihood = create();
        return (point, outputs, cancellation) => item(likelihood.Afresh(cancellation), point, outputs);
    }
}
