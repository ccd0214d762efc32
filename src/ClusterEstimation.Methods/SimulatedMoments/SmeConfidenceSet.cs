using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Diagnostics;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Sets;
using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>All the keys of a fit, so that its job file needs only another method and <c>over</c>.</summary>
internal sealed record SmeSetSettings : SmeOptions, INamesItsData, ISetOptions
{
    [Setting(SmeFitSettings.DataDescription)]
    public required IReadOnlyDictionary<string, Series> Data { get; init; }

    [Setting(SmeFitSettings.ModelDescription, Example = "ar1")]
    public required MarkovModel Model { get; init; }

    [Setting("The free parameters whose values are tested: a list for an automatic grid, or a block with a grid for each.", Example = "[rho]")]
    public required Axes Over { get; init; }

    [Setting(ISetOptions.TestDescription + " That has 999 samples for each value, unless 'draws' is set.")]
    public SetTest Test { get; init; }

    [Setting(ISetOptions.OthersDescription)]
    public OtherParameters Others { get; init; }

    [Setting(SmeFitSettings.SizeDescription, AtLeast = 3, AtMost = FitDesign.MaxSampleSize, Example = "200")]
    public int? SampleSize { get; init; }

    [Setting(SmeFitSettings.UnitsDescription, AtLeast = 1, AtMost = FitDesign.MaxSampleSize, Example = "500")]
    public int? Units { get; init; }

    [Setting("As in sme.fit, and not used here.")]
    public bool Diagnostics { get; init; } = true;

    [Setting("As in sme.fit, and not used here.", AtLeast = 0, AtMost = 1001)]
    public int ProfilePoints { get; init; } = 11;

    [Setting("As in sme.fit, and not used here.")]
    public SmeIntervals Intervals { get; init; }

    IReadOnlyList<string> INamesItsData.Roles => Model.Conditions.Roles;
}

/// <summary>Inverts a test that holds under weak identification, for any model that <see cref="SmeFit"/> takes.</summary>
internal sealed class SmeConfidenceSet : Method<SmeSetSettings>
{
    private const int MostCells = 1_000_000;

    public override string Name => "sme.confidence-set";

    public override string Description =>
        "A confidence set that survives weak identification: Stock and Wright's S set, or an exact Monte Carlo test, "
        + "for any model.";

    internal override TableSize LongestTable(SmeSetSettings settings) =>
        new((long)CellsOf(settings), settings.Over.All.Count + 4, "over");

    protected override void Validate(SmeSetSettings settings)
    {
        var (input, set) = Read(settings);
        foreach (var ((name, grid), (_, _, min, max)) in settings.Over.All.Zip(set.Held.Select(i => set.Fit.Parameters[i])))
        {
            if (grid is not null && (grid.Points[0] < min || grid.Points[^1] > max))
                throw new SettingException($"over.{name}", $"it goes beyond the parameter's bounds, {min} to {max}.");
        }

        var most = Math.Min(MostCells, (RowStage.MaxValues / (Cell.Width(set.Fit.Parameters.Count) + 1)) - 1);
        if (CellsOf(settings) > most)
            throw new SettingException("over", $"the grid may have at most {most:N0} cells, and not {CellsOf(settings):G3}.");
        set.Validate(fitPrefix: "", input.SizeKey);
    }

    protected override Plan<Result> CreatePlan(SmeSetSettings settings, long seed)
    {
        var (input, set) = Read(settings);
        var (columns, shocks) = (input.Observations.Columns, FitInput.ShocksOf(seed));
        var source = new GapSource(set.Fit, columns, shocks);
        return
            from search in source.Search().Run()
            let inference = new Inference(set.Fit, search.Estimate)
            let grid = new SetGrid(set, search.Estimate.Point, inference.IndependentErrors)
            from tested in new SetSearch(
                set, grid, () => set.CreateTest(columns, shocks), Following(set, search.Estimate, inference)).Run()
            from checks in TargetChecks.Of(set.Fit, source.Full, search.Estimate.Point, shocks)
            select new SetResult(set, tested.Grid, tested).Describe()
                .With(new Result { Warnings = [.. checks.Warnings.Where(one => IsOf(set, one))] });
    }

    private static double CellsOf(SmeSetSettings settings) => settings.Over.All
        .Aggregate(1.0, (cells, axis) => cells * (axis.Grid?.Points.Length ?? SetGrid.AutomaticPoints(settings.Over.All.Count)));

    /// <summary>The Monte Carlo test takes no covariance from the data.</summary>
    private static bool IsOf(SetDesign set, ResultWarning warning) => set.Exact is null
        || warning.Code is "rows-dropped" or "assumes-random-gaps" or "assumes-exogenous" or "start-not-forgotten";

    private static (FitInput Input, SetDesign Set) Read(SmeSetSettings settings)
    {
        var input = new FitInput(settings, settings.Model, settings.Data, settings.Units, settings.SampleSize);
        return (input, new SetDesign(input.Design, input.Observations, settings, prefix: ""));
    }

    /// <summary>The regression of the other parameters on the set's, within their bounds.</summary>
    private static Func<double[], double[]> Following(SetDesign set, Estimate estimate, Inference inference) => point =>
    {
        var covariance = inference.Covariance;
        if (set.Others.Length == 0 || !covariance.IsFinite())
            return point;
        var pull = covariance.Select(set.Held)
            .GeneralisedInverse() * Matrices.Vector(set.Held.Select(i => point[i] - estimate.Point[i]));
        double Moved(int j) =>
            Math.Clamp(point[j] + set.Held.Select((i, k) => covariance[j, i] * pull[k]).Sum(), set.Fit.Lower[j], set.Fit.Upper[j]);
        return [.. point.Select((value, j) => set.Held.Contains(j) ? value : Moved(j))];
    };
}
