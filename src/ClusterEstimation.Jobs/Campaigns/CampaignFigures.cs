using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>A campaign's statistics against a varied setting, and the figures of its first designs.</summary>
internal sealed class CampaignFigures(JobOutline job)
{
    public const int FewDesigns = 12;

    private const int MostValues = 6, MostFits = 100;

    private static readonly string[] EstimateColumns = ["parameter", "estimate", "se"];

    private static readonly (string Statistic, string Label)[] Statistics =
    [
        ("bias", "Bias"), ("rmse", "RMSE"), ("median_abs_error", "Median absolute error"), ("coverage", "Coverage of Wald intervals"),
        ("interval_coverage", "Coverage of intervals"), ("rejection_rate", "Rejection rate"),
        ("size_adjusted_power", "Size-adjusted power"),
    ];

    private readonly List<Figure> _own = [];
    private readonly HashSet<string?> _statistics = [];

    /// <summary>Each series that is fitted wants its own figures, where those of a study's designs are much alike.</summary>
    public int MostIllustrated => !job.IsStudy && job.Labels.Count <= MostFits ? MostFits : FewDesigns;

    public bool FirstDesignHasAny { get; private set; }

    public void Add(int design, Result result)
    {
        FirstDesignHasAny |= design == 0 && result.Figures.Count > 0;
        if (job.IsStudy)
            _statistics.UnionWith(result.Table(SummaryTable.Name).Column("statistic").Select(datum => datum.Text));
        _own.AddRange(result.Figures.Where(_ => design < MostIllustrated).Select(figure => figure with
        {
            Name = $"{figure.Name[..Math.Min(figure.Name.Length, 60)]}_{design + 1}",
            Caption = $"With {job.Label(design)}. {figure.Caption}",
            Where = new OrderedDictionary<string, string>(
                job.Varied.Zip(job.Labels[design], (key, label) => KeyValuePair.Create(key, label.ToString()))
                    .Concat(figure.Where ?? new Dictionary<string, string>())),
        }));
    }

    /// <param name="designs">The table of each design's values.</param>
    /// <param name="estimates">That of their estimates, if they have one.</param>
    public IEnumerable<Figure> All(Table designs, StackedTable? estimates)
    {
        // The horizontal axis goes to the setting with the most values, and to numbers before words.
        var keys = job.Varied.Select(
            (key, i) => (Key: key, Values: job.Labels.Select(labels => labels[i]).Distinct().ToList()))
            .Where(key => key.Values.Count > 1).OrderByDescending(key => (key.Values.TrueForAll(value => value.Number is not null), key.Values.Count))
            .Select(key => key.Key).ToList();
        if (keys is not [var across, .. var others])
            return _own;
        return (job.IsStudy ? OfSummary(across, others) : OfFits(across, others, designs, estimates)).Concat(_own);
    }

    private IEnumerable<Figure> OfSummary(string across, List<string> others)
    {
        return Statistics.Where(one => _statistics.Contains(one.Statistic)).Select(one => new PanelFigure
        {
            Name = $"{one.Statistic}_by_setting",
            Caption = $"{one.Label} against {across}. Bars reach two Monte Carlo standard errors each way. A hollow point has heavy tails.",
            Table = SummaryTable.Name,
            Where = new Dictionary<string, string> { ["statistic"] = one.Statistic },
            X = new(across, across),
            Y = new("value", one.Label),
            Error = "mc_se",
            Hollow = "heavy_tails",
            Panels = [.. others, "parameter"],
            Lines = ["estimator"],
        });
    }

    private IEnumerable<Figure> OfFits(string across, List<string> others, Table designs, StackedTable? estimates)
    {
        if (estimates is not null && !EstimateColumns.Except(estimates.Columns).Any())
        {
            yield return new PanelFigure
            {
                Name = "estimates_by_setting",
                Caption = $"The estimates against {across}. Bars reach two standard errors each way.",
                Table = estimates.Name,
                X = new(across, across),
                Y = new("estimate", "Estimate"),
                Error = "se",
                Panels = [.. others, "parameter"],
                Lines = estimates.Columns.Contains("estimator") ? ["estimator"] : [],
            };
            yield break;
        }

        var changing = designs.Columns.Skip(job.Varied.Count).Where(column => designs.Column(column).Select(datum => datum.Number).Distinct().Count() > 1);
        foreach (var (index, column) in changing.Take(MostValues).Index())
        {
            yield return new PanelFigure
            {
                Name = $"value_{index + 1}_by_setting",
                Caption = $"{column} against {across}.",
                Table = designs.Name,
                X = new(across, across),
                Y = new(column, column),
                Panels = others,
            };
        }
    }
}
