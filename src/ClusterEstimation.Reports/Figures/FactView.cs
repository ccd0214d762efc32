using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Drawing;
using ClusterEstimation.Reports.Tables;

namespace ClusterEstimation.Reports.Figures;

/// <summary>One statistic over a campaign's designs, with each dimension given its part in a figure.</summary>
/// <param name="Subject">The result.</param>
/// <param name="Facts">All of one statistic.</param>
/// <param name="Along">What changes along the axes.</param>
/// <param name="Lines">What changes from colour to colour.</param>
/// <param name="PanelsBy">What changes from plot to plot.</param>
internal sealed record FactView(Subject Subject, FactTable Facts, List<int> Along, List<int> Lines, List<int> PanelsBy)
{
    private const double TwoSided95 = 1.959963984540054;

    public string Statistic => Facts.Facts[0].Statistic;

    public string Title => Subject.Labels.Name(Statistic);

    public List<FactGroup> Plots => Facts.Group(Facts.Facts, PanelsBy);

    public List<FactGroup> Series => field ??= Facts.Group(Facts.Facts, Lines);

    /// <summary>Whether all plots can have one scale, which those of different parameters cannot.</summary>
    public bool IsOneUnit => Rounding.IsShare(Statistic) || !PanelsBy.Contains(Facts.Own("parameter"));

    /// <summary>The value that the statistic should have, and what to call it.</summary>
    public (double Value, string Name)? Reference => (Facts.IsSimulated ? Statistic : "", Subject.Designs.Level) switch
    {
        ("rejection_rate" or "size_adjusted_power", { } level) =>
            (1 - level, $"Nominal level ({100 * (1 - (decimal)level):0.####}%)"),
        ("coverage" or "interval_coverage", { } level) => (level, $"Nominal level ({100 * (decimal)level:0.####}%)"),
        ("bias", _) => (0, "No bias"),
        _ => null,
    };

    /// <summary>A caption's first sentence.</summary>
    public string Opening
    {
        get
        {
            var parameter = Facts.Own("parameter");
            var whose = parameter >= 0 && Facts.Values[parameter] is [var only]
                ? $" for {Subject.Labels.Value("parameter", only)}"
                : "";
            var by = Display.Joined(Along.ConvertAll(dimension => TableNotes.Inline(NameOf(dimension))));
            return $"{(Statistic == "estimate" ? "Estimates" : Title)}{whose}{(by == "" ? "" : $" by {by}")}.";
        }
    }

    /// <summary>A point is hollow where its figure is unreliable, or has no interval while others have.</summary>
    public bool IsHollow(Fact fact) => fact.HasHeavyTails || (HasIntervals && IntervalOf(fact) is (double.NaN, double.NaN));

    private bool HasIntervals { get; } = Facts.Facts.Any(fact => (fact.Lower ?? fact.Upper) is not null);

    /// <summary>All of the result's, so that each has one colour in every figure.</summary>
    public List<Datum> Estimators { get; init; } = [];

    public string NameOf(int dimension) => Subject.Labels.Name(Facts.Dimensions[dimension]);

    public string Label(IEnumerable<int> dimensions, FactGroup group) => Facts.Label(Subject.Labels, dimensions, group);

    /// <summary>
    /// The facts of a plot by series, each with its place among all the series and the number of its style.
    /// </summary>
    public IEnumerable<(int Place, int Style, List<Fact> Facts)> SeriesIn(FactGroup plot) =>
        Facts.Group(plot.Facts, Lines).Select(line => (PlaceOf(line), StyleOf(line), line.Facts));

    /// <summary>Panels that cross two dimensions stand in a grid of them, if it fits.</summary>
    public Chart Arranged(Chart chart) =>
        PanelsBy is [_, .., var last] && Facts.Values[last].Count is >= 2 and <= 4 and var count
        ? chart with { Columns = count }
        : chart;

    /// <summary>The method's own interval, or else 95% by the standard error. NaN where there is none.</summary>
    public (double Lower, double Upper) IntervalOf(Fact fact)
    {
        if (HasIntervals && (fact.Lower ?? fact.Upper) is null)
            return (double.NaN, double.NaN);
        if (HasIntervals)
            return (fact.Lower ?? double.NegativeInfinity, fact.Upper ?? double.PositiveInfinity);
        var (value, reach) = (fact.Value.Number ?? double.NaN, TwoSided95 * (fact.Error ?? double.NaN));
        return Rounding.IsShare(Statistic)
            ? (Math.Max(0, value - reach), Math.Min(1, value + reach))
            : (value - reach, value + reach);
    }

    public List<LegendEntry> Legend(bool hasLines, bool hasDots) =>
    [
        .. Panels.Legend(Series.ConvertAll(line => (Label(Lines, line), StyleOf(line))), hasLines, hasDots),
        .. Reference is var (_, name) ? [new LegendEntry(name, Pen.Reference)] : Array.Empty<LegendEntry>(),
    ];

    /// <summary>The caption of a figure that shows uncertainty.</summary>
    /// <param name="shapes">"Bars" or "Bands".</param>
    public string Caption(string shapes)
    {
        var meaning = HasIntervals ? $" {shapes} are {Subject.Designs.Percent}confidence intervals."
            : !Facts.Facts.Any(fact => fact.Error is not null) ? ""
            : Statistic == "estimate" ? $" {shapes} reach 1.96 standard errors each way."
            : $" {shapes} are 95% simulation intervals, of 1.96 Monte Carlo standard errors each way.";
        var hollow = !Facts.Facts.Any(fact => fact.Value.Number is not null && IsHollow(fact)) ? ""
            : Facts.IsSimulated ? " A hollow point is unreliable, since a few replications dominate it."
            : " A hollow point has no interval.";
        return Opening + meaning + hollow;
    }

    private int PlaceOf(FactGroup line) => Series.FindIndex(other => other.Rank == line.Rank);

    private int StyleOf(FactGroup line) =>
        Lines is [var only] && only == Facts.Own("estimator") && Estimators.Count <= Colour.DistinctCount
        ? Estimators.IndexOf(line.Keys[0])
        : PlaceOf(line);
}
