using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Papers;

/// <summary>Each published figure beside ours, with a verdict.</summary>
internal static class Comparison
{
    public const double Errors = 3;

    private static readonly Reason Unexplained = new(
        "unexplained", "No cause is known. Among hundreds of simulated figures, chance alone may leave one or two just outside their tolerance.");

    private static readonly Reason HeavyTails = new(
        "heavy-tails",
        "A few samples dominate our figure, so it changes from seed to seed by more than its standard error says, " +
        "and there is no verdict.");

    private static readonly Reason NoFigure = new(
        "no-figure",
        "Our run gave no such figure, or no standard error for it. The report of its part says why.");

    /// <param name="paper">The paper.</param>
    /// <param name="full">Whether its parts were run at full size.</param>
    /// <param name="parts">Each part with its result; null if its data were not at hand.</param>
    public static ResultDocument Of(Paper paper, bool full, IReadOnlyList<(PaperPart Part, Result? Result)> parts)
    {
        List<Verdict> verdicts =
        [
            .. from run in parts
               from cell in run.Part.Cells
               select run.Result is null ? new Verdict(cell, default, null, null, NeedsData(run.Part.Needs!)) : Judge(cell, cell.Read(run.Result)),
        ];
        var table = new Table(ComparisonTable.Name, ComparisonTable.Columns);
        foreach (var (cell, ours, tolerance, agrees, reason) in verdicts.GroupBy(verdict => verdict.Cell.Table).SelectMany(same => same))
        {
            table.Add(
                cell.Table, cell.Case, cell.Parameter, cell.Statistic, cell.Published, ours.Value ?? Datum.Missing, ours.Error ?? Datum.Missing,
                tolerance ?? Datum.Missing, agrees ?? Datum.Missing, reason?.Code);
        }

        int Count(bool? agrees) => verdicts.Count(verdict => verdict.Agrees == agrees);
        var result = new Result
        {
            Findings =
            [
                .. paper.Introduction(full),
                $"Of {verdicts.Count} figures, {Count(true)} agree, {Count(false)} differ and {Count(null)} have no verdict. Two agree when their gap is " +
                $"within {paper.Rule}.",
            ],
            Values = new OrderedDictionary<string, Datum> { ["agree"] = Count(true), ["differ"] = Count(false), ["no_verdict"] = Count(null) },
            Tables = [table],
            Warnings =
            [
                .. from verdict in verdicts
                   where verdict.Reason is not null
                   group verdict by verdict.Reason into same
                   select new ResultWarning(same.Key.Code, $"{same.Key.Code} ({same.Count()} of the figures): {same.Key.Explanation}"),
            ],
        };
        return new ResultDocument($"replicate.{paper.Name}", new JsonObject { ["paper"] = paper.Name, ["full"] = full }, paper.Illustrate(result, parts));
    }

    private static Reason NeedsData(DataNeed need) => new(
        "needs-data",
        $"These figures need {need.File}: put it in a folder, and name that with --data. {need.Source}");

    private static Verdict Judge(Cell cell, Measured ours)
    {
        if (ours is not { Value: { } value, Error: { } error } || ours.HeavyTails)
            return new(cell, ours, null, null, ours.HeavyTails ? HeavyTails : NoFigure);
        var tolerance = cell.Tolerance ?? (cell.Rounding + (Errors * error * Math.Sqrt(1 + cell.VarianceRatio)));
        var missesExact = Math.Abs((cell.Exact ?? cell.Published) - cell.Published)
            > cell.Rounding + (Errors * error * Math.Sqrt(cell.VarianceRatio));
        var agrees = Math.Abs(value - cell.Published) <= tolerance && !missesExact;
        return new(cell, ours, tolerance, agrees, agrees ? null : cell.IfItDiffers ?? Unexplained);
    }

    private sealed record Verdict(Cell Cell, Measured Ours, double? Tolerance, bool? Agrees, Reason? Reason);
}
