using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>The results of a campaign's designs as one, in which every row starts with the varied settings.</summary>
internal sealed class CampaignResult(Job job, IReadOnlyList<Result> results)
{
    private const int MostDescribed = 4;

    public Result Describe()
    {
        var names = results.SelectMany(result => result.Tables).Select(table => table.Name).Distinct();
        List<Table> tables =
        [
            Stack(CampaignTables.Designs, result => ValuesAsRow(result.Values)),
            .. names.Select(name => Stack(name, result => result.Tables.FirstOrDefault(table => table.Name == name))),
            Stack(CampaignTables.Findings, FindingsAsRows),
            Stack(CampaignTables.Warnings, WarningsAsRows),
        ];
        return new Result
        {
            Findings = [.. Findings()],
            Tables = tables,
            Figures = [.. new CampaignFigures(job, tables).All(results)],
            Warnings = [.. Warnings()],
            Replications = [.. results.SelectMany(result => result.Replications)],
        };
    }

    private static Table ValuesAsRow(IReadOnlyDictionary<string, Datum> values)
    {
        var row = new Table(CampaignTables.Designs, values.Keys);
        row.Add([.. values.Values]);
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

    /// <summary>The designs' tables one under another. Where a design lacks a column that another has, it is null.</summary>
    private Table Stack(string name, Func<Result, Table?> pick)
    {
        Table?[] parts = [.. results.Select(pick)];
        string[] columns = [.. parts.SelectMany(part => part?.Columns ?? []).Distinct()];
        var stacked = new Table(name, [.. job.Varied, .. columns.Select(column => job.Varied.Contains(column) ? Table.OwnPrefix + column : column)]);
        foreach (var (design, part) in job.Designs.Zip(parts))
        {
            var positions = Array.ConvertAll(columns, column => part?.IndexOf(column) ?? -1);
            for (var row = 0; row < part?.RowCount; row++)
                stacked.Add([.. design.Labels, .. positions.Select(column => column < 0 ? Datum.Missing : part[row, column])]);
        }

        return stacked;
    }

    private IEnumerable<string> Findings()
    {
        var sharing = job.Varied.Contains("seed") ? "Designs with the same seed" : "They";
        var shared = results.Count > 1 ? $" {sharing} share their random numbers, so their simulation errors are not independent." : "";
        var drawn = results.Count > CampaignFigures.MostIllustrated && results[0].Figures.Count > 0
            ? $" Only the first {CampaignFigures.MostIllustrated} have figures of their own."
            : "";
        yield return $"A campaign of {results.Count:N0} {(results.Count == 1 ? "design" : "designs")} over {string.Join(", ", job.Varied)}.{shared}{drawn}";
        if (results.Count > MostDescribed)
        {
            yield return $"The tables '{CampaignTables.Designs}' and '{CampaignTables.Findings}' describe each design.";
            yield break;
        }

        foreach (var (design, result) in job.Designs.Zip(results).Where(pair => pair.Second.Findings.Count > 0))
            yield return $"With {job.Label(design)}: {string.Join(' ', result.Findings)}";
    }

    /// <summary>One for each code. The rest of its messages are in the table.</summary>
    private IEnumerable<ResultWarning> Warnings()
    {
        var all = job.Designs.Zip(results).SelectMany(pair => pair.Second.Warnings.Select(warning => (Design: pair.First, Warning: warning)));
        foreach (var same in all.GroupBy(one => one.Warning.Code).OrderBy(same => same.Key != Design.SuspectData))
        {
            var (design, warning) = same.First();
            var others = same.Select(one => one.Design).Distinct(ReferenceEqualityComparer.Instance).Count() - 1;
            var more = others > 0 ? $" The table '{CampaignTables.Warnings}' has this warning for {others:N0} more of the designs."
                : same.Count() > 1 ? $" The table '{CampaignTables.Warnings}' has {same.Count() - 1:N0} more of this kind." : "";
            yield return others == results.Count - 1 && same.All(one => one.Warning == warning)
                ? warning
                : warning with { Message = $"With {job.Label(design)}: {warning.Message}{more}" };
        }

        if (results.Any(result => !result.Values.Keys.SequenceEqual(results[0].Values.Keys)))
            yield return new(
                "designs-differ", $"Not every design has every value, so the table '{CampaignTables.Designs}' holds null for those that it lacks.");
    }
}
