using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>Writes a job's <c>result.json</c> from its stored designs, a few megabytes at a time.</summary>
internal static class ResultPages
{
    private const int PageBytes = 2 << 20;

    /// <param name="job">The job.</param>
    /// <param name="read">
    /// Gives the records in the order of the designs. It is called once before the first page, and again for each
    /// table.
    /// </param>
    /// <returns>At least one page. The result is partial if any design has none.</returns>
    public static async IAsyncEnumerable<byte[]> WriteAsync(JobOutline job, Func<IAsyncEnumerable<DesignRecord>> read)
    {
        var (head, stacks) = await SurveyAsync(job, read());
        var writer = new ResultWriter();
        writer.Begin(head);
        var whole =
            head.Result.Tables.Select(table => (table.Name, table.Columns, Rows: table.Rows().ToAsyncEnumerable()));
        var stacked = stacks.Select(table => (table.Name, table.Columns, Rows: RowsAsync(job, table, read)));
        foreach (var (name, columns, rows) in whole.Concat(stacked))
        {
            writer.BeginTable(name, columns);
            await foreach (var row in rows)
            {
                writer.AddRow(row);
                if (writer.Length >= PageBytes)
                    yield return writer.Take();
            }

            writer.EndTable();
        }

        writer.End();
        yield return writer.Take();
    }

    private static async Task<(ResultDocument Head, IReadOnlyList<StackedTable> Stacks)> SurveyAsync(
        JobOutline job, IAsyncEnumerable<DesignRecord> designs)
    {
        var (campaign, shortfall) = (job.Varied.Count > 0 ? new CampaignResult(job) : null, new Shortfall(job));
        var only = new Result();
        await foreach (var design in designs)
        {
            shortfall.Add(design);
            if (design.Result is null)
                continue;
            if (campaign is null)
                only = ResultCodec.Decode(design.Result).WithNonFiniteNumbersFlagged();
            else
                campaign.Add(design.Number, ResultCodec.Decode(design.Result));
        }

        var result = shortfall.AddTo(campaign?.Describe() ?? only);
        return (new ResultDocument(job.Method, job.Description, result) { IsPartial = shortfall.IsAny },
            campaign?.Tables ?? []);
    }

    private static async IAsyncEnumerable<Datum[]> RowsAsync(
        JobOutline job, StackedTable table, Func<IAsyncEnumerable<DesignRecord>> read)
    {
        await foreach (var design in read().Where(design => design.Result is not null))
        {
            foreach (var row in table.RowsOf(job.Labels[design.Number], ResultCodec.Decode(design.Result!, table.Name)))
                yield return row;
        }
    }
}
