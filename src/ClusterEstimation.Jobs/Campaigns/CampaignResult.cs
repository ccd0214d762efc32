using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>
/// The results of a campaign's designs as one. It is shown them in order, and keeps none of their tables.
/// </summary>
internal sealed class CampaignResult(JobOutline job)
{
    private const int MostDescribed = 4;

    private readonly StackedTable _values = new(CampaignTables.Designs, job.Varied, ValuesAsRow);
    private readonly OrderedDictionary<string, StackedTable> _own = [];
    private readonly StackedTable _findings = new(CampaignTables.Findings, job.Varied, FindingsAsRows);
    private readonly StackedTable _warnings = new(CampaignTables.Warnings, job.Varied, WarningsAsRows);
    private readonly CampaignFigures _figures = new(job);
    private readonly CampaignWarnings _warningsByCode = new(job);
    private readonly List<(int Design, Result Result)> _briefs = [];

    public IReadOnlyList<StackedTable> Tables => [_values, .. _own.Values, _findings, _warnings];

    /// <summary>The whole result in memory.</summary>
    public static Result Of(JobOutline job, IReadOnlyList<Result> results)
    {
        var campaign = new CampaignResult(job);
        foreach (var (design, result) in results.Index())
            campaign.Add(design, result);
        return campaign.Describe() with
        {
            Tables = [.. campaign.Tables.Select(table => table.Fill(job.Labels.Zip(results)))],
            Replications = [.. results.SelectMany(result => result.Replications)],
        };
    }

    public void Add(int design, Result result)
    {
        foreach (var name in result.Tables.Select(table => table.Name).Where(name => !_own.ContainsKey(name)))
            _own.Add(name, new(name, job.Varied, other => other.Tables.FirstOrDefault(table => table.Name == name)));
        foreach (var table in Tables)
            table.Survey(result);
        _figures.Add(design, result);
        _warningsByCode.Add(design, result.Warnings);
        var findings = _briefs.Count < MostDescribed ? result.Findings : [];
        _briefs.Add((design, new Result { Values = result.Values, Findings = findings }));
    }

    /// <summary>All but the tables.</summary>
    public Result Describe()
    {
        var designs = _values.Fill(_briefs.Select(brief => (job.Labels[brief.Design], brief.Result)));
        var result = new Result
        {
            Findings = [.. Findings()],
            Figures = [.. _figures.All(designs, _own.GetValueOrDefault("estimates"))],
            Warnings = [.. _warningsByCode.All(), .. WarningsOfValues()],
        };
        return result.WithNonFiniteNumbersFlagged([.. Tables.SelectMany(table => table.NonFinitePlaces)]);
    }

    private static Table ValuesAsRow(Result result)
    {
        var row = new Table(CampaignTables.Designs, result.Values.Keys);
        row.Add([.. result.Values.Values]);
        return row;
    }

    private static Table FindingsAsRows(Result result)
    {
        var rows = new Table("findings", "finding");
        foreach (var finding in result.Findings)
            rows.Add(finding);
        return rows;
    }

    private static Table WarningsAsRows(Result result)
    {
        var rows = new Table("warnings", "code", "message");
        foreach (var (code, message) in result.Warnings)
            rows.Add(code, message);
        return rows;
    }

    private IEnumerable<string> Findings()
    {
        var count = job.Labels.Count;
        var streams = string.Join(" and ", job.Varied.Where(key => key is "seed" or GeneratorKey.Name));
        var sharing = streams == "" ? "They" : $"Designs with the same {streams}";
        var shared = count > 1
            ? $" {sharing} share their random numbers, so their simulation errors are not independent."
            : "";
        var drawn = count > _figures.MostIllustrated && _figures.FirstDesignHasAny
            ? $" Only the first {_figures.MostIllustrated} have figures of their own."
            : "";
        yield return $"A campaign of {count:N0} {(count == 1 ? "design" : "designs")} over " +
            $"{string.Join(", ", job.Varied)}.{shared}{drawn}";
        if (_briefs.Count > MostDescribed)
        {
            yield return $"The tables '{CampaignTables.Designs}' and '{CampaignTables.Findings}' describe each design.";
            yield break;
        }

        foreach (var (design, result) in _briefs.Where(brief => brief.Result.Findings.Count > 0))
            yield return $"With {job.Label(design)}: {string.Join(' ', result.Findings)}";
    }

    private IEnumerable<ResultWarning> WarningsOfValues()
    {
        if (_briefs.Exists(brief => !brief.Result.Values.Keys.SequenceEqual(_briefs[0].Result.Values.Keys)))
            yield return new(
                "designs-differ", $"Not every design has every value, so the table '{CampaignTables.Designs}' holds null for those that it lacks.");
    }
}
