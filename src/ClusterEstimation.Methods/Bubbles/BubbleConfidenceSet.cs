using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Bubbles.ConfidenceSets;
using ClusterEstimation.Methods.Bubbles.Forecasts;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>
/// The (φ, λ) that a test of ρ̂ − E[ρ] does not reject, in y_t = ρ_t y_{t−1} + η_t with ln ρ_t ~ N(φ/T^α, λ²/T^α):
/// Banerjee, Chevillon and Kratz (2012), section 4.1.
/// </summary>
public sealed class BubbleConfidenceSet : Method<BubbleConfidenceSetSettings>
{
    private const int MaxCells = 1_000_000;
    private const int MaxGrowths = 20;

    /// <inheritdoc/>
    public override string Name => "bubbles.confidence-set";

    /// <inheritdoc/>
    public override string Description => "A grid-bootstrap confidence set for the drift and randomness of a near-explosive root.";

    internal override TableSize LongestTable(BubbleConfidenceSetSettings settings)
    {
        var (phi, lambda) = (settings.Phi.Points.Length, settings.Lambda.Points.Length);
        var cells = settings.RandomCells is { } drawn
            ? new TableSize(drawn, Columns: 8, "random_cells")
            : new TableSize((long)phi * lambda, Columns: 8, phi >= lambda ? "phi" : "lambda");
        var series = new TableSize(settings.Data.Values.Length, Columns: 2, "data");
        return cells.Rows * cells.Columns >= series.Rows * series.Columns ? cells : series;
    }

    /// <inheritdoc/>
    protected override void Validate(BubbleConfidenceSetSettings settings)
    {
        var observed = new ObservedSeries(settings.Data);
        var length = observed.Length;
        var (phi, lambda) = (settings.Phi.Points, settings.Lambda.Points);
        if ((long)phi.Length * lambda.Length is var cells and > MaxCells)
            throw new SettingException(phi.Length > lambda.Length ? "phi" : "lambda", $"phi by lambda makes {cells:N0} cells; the limit is {MaxCells:N0}.");

        var furthestPhi = -phi[0] > phi[^1] ? phi[0] : phi[^1];
        var scale = PortableMath.Pow(length, settings.Alpha);
        RootLaw.RefuseExtreme(furthestPhi, lambda[^1], scale);
        if (settings.Test == BubbleTest.Asymptotic)
            RootLaw.RefuseExtreme(furthestPhi, lambda[^1], NullDistributions.DiffusionScale(scale, length));

        SettingChecks.RequireDraws(settings.Draws, "draws", settings.LevelOfEach, settings.SecondStatistic ? Tail.TwoSided : settings.Tail);
        if (settings is { RandomCells: not null, Refine: > 0 })
            throw new SettingException("refine", "needs a grid, since drawn cells have no neighbours.");
        if (settings.Forecast?.Growth.Points.Length > MaxGrowths)
            throw new SettingException("forecast.growth", $"may have at most {MaxGrowths} values.");
        if (settings.Start == BubbleStart.FirstValue && observed.IsBeyondPrecision)
        {
            throw new SettingException(
                "start", "the residuals are no larger than rounding, so the first value cannot be measured in them.");
        }

        if (!settings.SecondStatistic)
            return;
        if (settings is not { Test: BubbleTest.Parametric, Tail: Tail.TwoSided })
            throw new SettingException("second_statistic", "needs the two-sided parametric test.");
        if (observed.IsBeyondPrecision)
            throw new SettingException(
                "second_statistic", "the residuals are no larger than the rounding of the series, so their variance cannot be measured.");
        PathStatistics.RefuseBeyondRange(RootLaw.Localised(phi[^1], lambda[^1], scale), length, "phi", "lambda");
    }

    /// <inheritdoc/>
    protected override Plan<Result> CreatePlan(BubbleConfidenceSetSettings settings, long seed)
    {
        var observed = new ObservedSeries(settings.Data);
        var grid = new CellGrid(settings, observed.Length, seed);
        Plan<TestedCell[]> Test(Cell[] cells) => NullDistributions.Test(settings, observed, cells, seed);
        return
            from tests in Test([.. grid.Cells, new Cell(0, 0)])
            from edge in SetEdge.Trace(settings, grid.Neighbours().Select(pair => (tests[pair.First], tests[pair.Second])), Test)
            let set = new ConfidenceSet(settings, observed, grid, tests, edge)
            from forecast in ForecastRanges.Of(set, seed)
            let result = ConfidenceSetResult.Describe(set)
            select forecast?.AddTo(result) ?? result;
    }
}
