using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>Runs one replication of a design alone, on the calling thread.</summary>
internal static class Replay
{
    /// <param name="design">A design of a study.</param>
    /// <param name="number">The replication, from 1 as users count them.</param>
    /// <param name="cancellation">Stops it.</param>
    public static Result Run(Design design, long number, CancellationToken cancellation)
    {
        var (experiment, layout) = (design.Prepare().RunInline(cancellation), design.Layout);
        using var replicator = new Replicator(layout, experiment, wantsSamples: true);
        return Describe(layout, replicator.Run(number - 1, number, cancellation)[0], experiment.Findings);
    }

    public static Result Describe(StudyLayout layout, Replication replication, IReadOnlyList<string> findings)
    {
        var number = replication.Number + 1;
        var estimates = new Table("estimates", StudyLayout.Columns);
        for (var quantity = 0; quantity < layout.Quantities.Count; quantity++)
            estimates.Add(layout.Describe(quantity, replication.Row, replication.Causes));
        var sample = replication.Sample is { } table ? $"Its data are in the table '{table.Name}'." : "It gave no data.";
        return new Result
        {
            Findings = [.. findings, $"This is replication {number:N0}. {sample}"],
            Values = new OrderedDictionary<string, Datum> { ["replication"] = number },
            Tables = [.. new[] { estimates, replication.Sample, replication.MoreData }.OfType<Table>()],
            Warnings =
            [
                .. layout.Estimators.Zip(replication.Causes).Where(pair => pair.Second is not null)
                    .Select(pair => new ResultWarning("failed-replications", $"{pair.First} failed: {pair.Second!.Text}.")),
            ],
        }.WithNonFiniteNumbersFlagged();
    }
}
