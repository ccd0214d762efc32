using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Peso.Estimation;
using ClusterEstimation.Methods.Peso.Gmm;
using ClusterEstimation.Methods.Peso.Likelihood;
using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Methods.Peso.Reporting;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Peso;

/// <summary>y_t = ν + α E_t y_{t+1} + β x_t, when agents fear a shift in x that the sample does not have: Saikkonen and Ripatti (1999).</summary>
public sealed class PesoFit : Method<PesoFitSettings>
{
    /// <inheritdoc/>
    public override string Name => "peso.fit";

    /// <inheritdoc/>
    public override string Description => "Estimate an Euler equation by GMM, or with a peso problem by maximum likelihood, and test for one.";

    internal override TableSize LongestTable(PesoFitSettings settings) =>
        new(settings.Estimator == PesoEstimator.Ml ? settings.Data.Y.Values.Length : 0, Columns: 4, "data");

    /// <inheritdoc/>
    protected override void Validate(PesoFitSettings settings)
    {
        if (settings.Estimator == PesoEstimator.Optimal)
            throw new SettingException("estimator", "optimal needs the true parameters, which only a study has. Use estimated_optimal.");
        settings.Validate([settings.Estimator], prefix: "");
        if (settings.Test is not null && settings.Estimator != PesoEstimator.Ml)
            throw new SettingException("test", "likelihood-ratio tests need 'estimator: ml'.");
        var needsModel = settings.Estimator is not (PesoEstimator.Linear or PesoEstimator.Polynomial);
        if (!needsModel && (settings.C ?? settings.Delta) is not null)
            throw new SettingException(settings.C is null ? "delta" : "c", $"the {ChoiceType.Word(settings.Estimator)} instruments do not use it.");
        foreach (var (key, column) in new[] { ("data.y", settings.Data.Y), ("data.x", settings.Data.X) })
        {
            DataChecks.RequireLength(column, key, settings.FewestRows, PesoSample.MaxRows);
            DataChecks.RequireVariation(column, key);
            DataChecks.RequireScale(column, key);
        }

        var series = SeriesOf(settings);
        if (series.IsDegenerate)
            throw new SettingException("data.x", "it follows a line or an autoregression exactly, so its lags are collinear or it has no shocks.");
        if (settings.C <= series.Highest)
            throw new SettingException("c", $"must be above every x, of which the highest is {series.Highest}{(settings.Fall ? " once negated" : "")}.");
        if (needsModel && !series.IsStationary)
            throw new SettingException("data.x", $"{PesoSeries.NotStationary}, which {ChoiceType.Word(settings.Estimator)} needs. Remove any trend.");
        if (settings.Test is { } hypotheses)
            new LikelihoodRatios(series, settings, hypotheses).Validate();
    }

    /// <inheritdoc/>
    protected override Plan<Result> CreatePlan(PesoFitSettings settings, long seed)
    {
        var series = SeriesOf(settings);
        return
            from tests in OptionalPlan.When(settings.Draws > 0, () =>
                LinearityTests.Run(series, settings.Draws, JobSeed.Stream(seed, RandomPurpose.Bootstrap), checksVariance: true))
            let shared = new PesoResult(settings, series, tests)
            from own in settings.Estimator == PesoEstimator.Ml ? ByLikelihood(shared, seed) : ByInstruments(shared, seed)
            select shared.AddTo(own);
    }

    private static PesoSeries SeriesOf(PesoFitSettings settings)
    {
        double[] Signed(Series column) => [.. column.Values.Select(value => settings.Fall ? -value : value)];
        return new(Signed(settings.Data.Y), Signed(settings.Data.X), settings.Lags);
    }

    private static Plan<Result> ByInstruments(PesoResult shared, long seed)
    {
        var (settings, series) = (shared.Settings, shared.Series);
        GmmEstimator Create() => new(settings, series.X.Length, hasPowers: settings.Estimator == PesoEstimator.Polynomial);
        return Plan.Once("estimate", cancellation =>
        {
            var own = Create();
            own.Load(series.Y, series.X);
            var (estimate, cause) = own.Fit(
                settings.Estimator, series, JobSeed.Stream(seed, RandomPurpose.Shocks), cancellation);
            var advice = cause == ShiftSolver.TooPersistent ? " Set 'shift: simulation'." : "";
            return estimate is { } found
                ? new GmmFit(found, own.Sets(settings.Estimator), own.Searched).Pack()
                : throw new JobFailedException($"There is no estimate: {cause}.{advice}");
        }).Select(numbers => GmmResult.Describe(shared, GmmFit.Unpack(numbers), Create()));
    }

    private static Plan<Result> ByLikelihood(PesoResult shared, long seed)
    {
        PesoLikelihood Create() => new(shared.Series, shared.Settings, new ShiftSolver());
        return
            from found in new MaximumLikelihood(shared.Settings, Create).Run()
            let fit = found
                ?? throw new JobFailedException($"There is no estimate: {ShiftSolver.TooPersistent}. x is too near a unit root, or c too far above it.")
            let point = fit.Estimate.Peak.Point
            from path in Plan.Once("premium", cancellation => Create().Afresh(cancellation).Fit(point) is { } at ? [.. at.Shifts, .. at.Residuals] : [])
            from ratios in shared.Settings.Test is { } hypotheses
                ? new LikelihoodRatios(shared.Series, shared.Settings, hypotheses).Run(fit.Estimate, seed)
                : Plan.Done<RatioTest[]>([])
            select new MlResult(shared, Create(), fit, path, ratios).Describe(seed);
    }
}
