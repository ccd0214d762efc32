using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Bubbles.Panels;
using ClusterEstimation.Methods.Bubbles.Recursive;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>The settings of <see cref="BubblePanelGsadf"/>.</summary>
public sealed record BubblePanelGsadfSettings : GsadfOptions, INamesItsData
{
    private const int MaxSeries = 1000;

    /// <summary>A series for each of <see cref="Columns"/>, by its name.</summary>
    [Setting("The file, with a column for each series. All must cover the same periods.")]
    public required IReadOnlyDictionary<string, Series> Data { get; init; }

    /// <summary>The series' names, in the order of the result.</summary>
    [Setting("The columns that make up the panel: at least two.", Example = "[north, south]")]
    public required IReadOnlyList<string> Columns { get; init; }

    /// <summary>Null for ln T.</summary>
    [Setting("The fewest periods in an episode; by default ln T, rounded down.", AtLeast = 1, Example = "6")]
    public int? MinDuration { get; init; }

    /// <summary>What chooses L in place of <see cref="GsadfOptions.Lags"/>.</summary>
    [Setting(LagChoice.AboutCriterion)]
    public LagCriterion LagCriterion { get; init; }

    /// <summary>Null for 8, or as many as the windows leave room for.</summary>
    [Setting(LagChoice.AboutMost, AtLeast = 0, AtMost = 24, Example = "4")]
    public int? MaxLags { get; init; }

    internal LagChoice LagChoice => new(this, LagCriterion, MaxLags);

    IReadOnlyList<string> INamesItsData.Roles => CheckedColumns();

    internal Series[] Series => [.. Columns.Select(column => Data[column])];

    /// <exception cref="SettingException">They are too few or too many, or one is named twice.</exception>
    internal IReadOnlyList<string> CheckedColumns()
    {
        if (Columns.Count is < 2 or > MaxSeries)
        {
            throw new SettingException(
                "columns",
                $"a panel has from 2 to {MaxSeries:N0} series, not {Columns.Count:N0}. Name each, as in [north, south].");
        }

        SettingChecks.RequireDistinct(Columns, "columns", mayBeEmpty: false);
        return Columns.FirstOrDefault(SeriesType.IsReserved) is { } taken
            ? throw new SettingException("columns", $"'{taken}' is also a key of data. Rename that column.")
            : Columns;
    }
}

/// <summary>The panel GSADF test with its sieve bootstrap: Pavlidis and others (2016).</summary>
public sealed class BubblePanelGsadf : Method<BubblePanelGsadfSettings>
{
    /// <inheritdoc/>
    public override string Name => "bubbles.panel-gsadf";

    /// <inheritdoc/>
    public override string Description => "Test several series together for explosive episodes, and date them.";

    internal override TableSize LongestTable(BubblePanelGsadfSettings settings) =>
        new(settings.Series[0].Values.Length, Columns: 4, "data");

    /// <inheritdoc/>
    protected override void Validate(BubblePanelGsadfSettings settings)
    {
        if (!settings.Data.Keys.ToHashSet().SetEquals(settings.CheckedColumns()))
            throw new SettingException("data", $"needs one series for each of {string.Join(", ", settings.Columns)}.");
        foreach (var series in settings.Series)
        {
            DataChecks.RequireLength(series, "data", ObservedSeries.MinLength, GsadfOptions.MaxLength);
            DataChecks.RequireVariation(series, "data");
        }

        settings.LagChoice.Validate(settings.Series[0].Values.Length);
    }

    /// <inheritdoc/>
    protected override Plan<Result> CreatePlan(BubblePanelGsadfSettings settings, long seed)
    {
        var all = Array.ConvertAll(settings.Series, series => Scaling.ToUnit(series.Values));
        return
            from shape in settings.LagChoice.ShapeFor(all)
            from numbers in Plan.Once("statistics", cancellation =>
                [.. settings.Series.SelectMany(series => Measure(series, shape, cancellation))])
            let observed = numbers.Chunk(numbers.Length / all.Length)
                .Select(own => ObservedAdf.Decode(own, shape)).ToArray()
            from draws in Bootstrap(settings, shape, all, seed)
            let tests = new RecursiveTests(settings, shape, Average(observed, shape), draws)
            select new PanelResult(settings, observed, tests).Describe();
    }

    private static double[] Measure(Series series, AdfShape shape, CancellationToken cancellation)
    {
        var numbers = ObservedAdf.Measure(Scaling.ToUnit(series.Values), shape, cancellation);
        var bsadf = ObservedAdf.Decode(numbers, shape).Statistics[AdfNull.Tests.Count..];
        return Array.FindLastIndex(bsadf, statistic => !double.IsFinite(statistic)) is >= 0 and var end
            ? throw new JobFailedException(
                $"{series.Name} is constant or fits exactly up to {series.Period(shape.FirstEnd + end)}, so it has " +
                "no statistic to average there. Leave it out, or start later with data.from.")
            : numbers;
    }

    private static double[] Average(ObservedAdf[] observed, AdfShape shape)
    {
        var average = new PanelAverage(shape, observed.Length);
        var statistics = new double[observed[0].Statistics.Length];
        foreach (var own in observed)
            average.Add(own.Forward, own.Statistics);
        average.WriteTo(statistics);
        return statistics;
    }

    private static Plan<AdfNull> Bootstrap(GsadfOptions options, AdfShape shape, double[][] all, long seed)
    {
        var models = new Lazy<ChangeModel[]>(() => Array.ConvertAll(all, y => new ChangeModel(y, shape.Lag)));
        return AdfNull.Draw(options, shape, all.Length, _ => new SieveKernel(models.Value, shape, seed).Run);
    }
}
