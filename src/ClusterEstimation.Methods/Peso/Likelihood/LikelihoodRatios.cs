using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Peso.Estimation;
using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Peso.Likelihood;

/// <summary>The test that one parameter has one value. What could not be computed is NaN.</summary>
/// <param name="Parameter">Its place in <see cref="MlEstimate.Names"/>.</param>
/// <param name="Value">The value.</param>
/// <param name="Statistic">Twice the log of the ratio of the likelihoods.</param>
/// <param name="P">The p-value.</param>
/// <param name="Error">Its Monte Carlo error.</param>
internal sealed record RatioTest(int Parameter, double Value, double Statistic, double P, double Error = 0)
{
    public bool IsOfNoShift => (Parameter, Value) is (MlEstimate.Delta, 0);
}

/// <summary>The likelihood-ratio tests that section 4 of Saikkonen and Ripatti (1999) calls for.</summary>
internal sealed class LikelihoodRatios(PesoSeries series, PesoOptions options, PesoHypotheses hypotheses)
{
    private const int NoiseChannel = 1;

    private static readonly double[] StartingAlphas = [0.5, 0.95];

    /// <exception cref="SettingException">A value is one that the search cannot reach.</exception>
    public void Validate()
    {
        if (!hypotheses.Values.Any())
            throw new SettingException("test", "give a value for at least one of nu, alpha, beta, delta and c.");
        if (hypotheses.Beta == 0)
            throw new SettingException("test.beta", "0 cannot be tested, since α, δ and c then play no part in y.");
        var box = Create(series, options);
        foreach (var (parameter, value) in hypotheses.Values)
        {
            var (key, coordinate) = ($"test.{MlEstimate.Names[parameter]}", CoordinateOf(parameter));
            if (coordinate < 0)
                continue;
            var (least, most) = (box.Lower[coordinate], box.Upper[coordinate]);
            if (least == most)
                throw new SettingException(key, $"it cannot be tested while '{MlEstimate.Names[parameter]}' fixes it.");
            if ((parameter, value) is (MlEstimate.Delta, 0))
            {
                SettingChecks.RequireDraws(hypotheses.Draws, "test.draws", options.Level, Tail.Upper);
            }
            else if (box.CoordinateOf(coordinate, value) is var place && (place < least || place > most))
            {
                var range = $"{box.Parameter(coordinate, least):G6} to {box.Parameter(coordinate, most):G6}";
                throw new SettingException(key, $"must be within the range that ml searches, {range}.");
            }
        }
    }

    public Plan<RatioTest[]> Run(MlEstimate estimate, long seed) =>
        from regular in Regular(estimate)
        from noShift in OptionalPlan.When(hypotheses.Delta == 0, () => NoShift(seed))
        select noShift is null ? regular : [.. regular, noShift];

    private static int CoordinateOf(int parameter) => Array.IndexOf(MlEstimate.OfCoordinate, parameter);

    private static PesoLikelihood Create(PesoSeries sample, PesoOptions held) => new(sample, held, new ShiftSolver());

    /// <summary>Those whose statistic is χ² with one degree of freedom.</summary>
    private Plan<RatioTest[]> Regular(MlEstimate estimate)
    {
        var nulls = hypotheses.Values.Where(one => one is not (MlEstimate.Delta, 0)).ToList();
        if (nulls.Count == 0)
            return Plan.Done<RatioTest[]>([]);
        return Plan.GridSearch("likelihood ratios", nulls.Count, outputs: 0, blockSize: 1, () => (i, _, cancellation) =>
        {
            var ((parameter, value), likelihood) = (nulls[i], Create(series, options).Afresh(cancellation));
            var held = CoordinateOf(parameter) is >= 0 and var at ? likelihood.CoordinateOf(at, value) : value;
            return estimate.IsAstray ? double.NaN : new TetheredProfile(likelihood, estimate, parameter).Deviance(held);
        }).Select(found => nulls.Select((one, i) =>
        {
            var statistic = found.Criterion(i);
            var p = double.IsNaN(statistic) ? double.NaN : Significance.ChiSquaredPValue(statistic, freedom: 1);
            return new RatioTest(one.Parameter, one.Value, statistic, p);
        }).ToArray());
    }

    /// <summary>
    /// With δ = 0, c is not identified and the statistic is not χ². So it is computed again on prices that are
    /// drawn from the fit without a shift, given the observed x. Item 0 is the sample itself.
    /// </summary>
    private Plan<RatioTest> NoShift(long seed) =>
        Plan.GridSearch("no shift", hypotheses.Draws + 1, outputs: 0, blockSize: 1, () => (draw, _, cancellation) =>
        {
            var stream = JobSeed.Stream(seed, RandomPurpose.Bootstrap, draw: draw, channel: NoiseChannel);
            return NoShiftStatistic(draw == 0 ? series : Redrawn(stream, cancellation), cancellation);
        }).Select(found =>
        {
            // A draw that could not be fitted counts against rejection.
            var (observed, draws) = (found.Criterion(0), hypotheses.Draws);
            var atLeast = Enumerable.Range(1, draws).Count(draw => !(found.Criterion(draw) < observed));
            var p = double.IsNaN(observed) ? double.NaN : (1.0 + atLeast) / (draws + 1);
            return new RatioTest(MlEstimate.Delta, 0, observed, p, Significance.ErrorOfShare(p, draws));
        });

    private double NoShiftStatistic(PesoSeries sample, CancellationToken cancellation)
    {
        var likelihood = Create(sample, options);
        var fit = new MaximumLikelihood(options with { Profile = [] }, () => likelihood).Run().RunInline(cancellation);
        var gain = fit?.Estimate.LogLikelihood - WithoutShift(sample, cancellation).LogLikelihood;
        return 2 * Math.Max(0, gain ?? double.NaN);
    }

    private PesoSeries Redrawn(RandomStream stream, CancellationToken cancellation)
    {
        var (fit, y) = (WithoutShift(series, cancellation), (double[])series.Y.Clone());
        var noise = new double[y.Length - options.Lags];
        stream.FillNormal(noise);
        for (var t = 0; t < noise.Length; t++)
            y[options.Lags + t] += (fit.Noise * noise[t]) - fit.Residuals[t];
        return new(y, series.X, options.Lags);
    }

    private PriceFit WithoutShift(PesoSeries sample, CancellationToken cancellation)
    {
        var held = options with { Delta = 0, C = sample.Highest + sample.Autoregression.Sigma };
        var likelihood = Create(sample, held).Afresh(cancellation);
        var search = new LikelihoodSearch(likelihood, isCentral: true);
        var peaks = StartingAlphas.Select(alpha =>
            search.Climb([PesoLikelihood.Coordinate(alpha), .. likelihood.LeastSquares[1..]], _ => 1e-7));
        return likelihood.Fit(peaks.MaxBy(peak => peak.LogLikelihood)!.Point)
            ?? throw new JobFailedException("δ = 0 cannot be tested: without a shift the model fits y exactly.");
    }
}
