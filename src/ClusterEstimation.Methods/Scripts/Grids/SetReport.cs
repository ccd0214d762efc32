using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Scripts.Grids;

/// <summary>A script's confidence set as findings, tables and a figure.</summary>
internal sealed class SetReport(ScriptSetSettings settings, ProductGrid grid, TestedCells cells, Edge[] edges)
{
    private readonly int[] _accepted = [.. Enumerable.Range(0, grid.Count).Where(cell => cells.IsInSet(cell, cells.Tail))];
    private readonly string _name = $"{Words.Percent(settings.Level)} set";

    public Result Describe()
    {
        var pieces = Enumerable.Range(0, grid.Axes.Length).Select(PiecesOf).ToList();
        var table = new Table("pieces", "parameter", "lower", "upper");
        foreach (var (name, piece) in settings.Names.Zip(pieces).SelectMany(own => own.Second, (own, piece) => (own.First, piece)))
            table.Add(name, piece.Lower.OrMissing(), piece.Upper.OrMissing());

        var failures = new FailureLedger();
        foreach (var (point, _, trouble) in cells.Observed)
            failures.Add(trouble, point);
        failures.Add(cells.Tally.Failures);

        var (all, size) = (Cells(), Significance.Size(settings.Level));
        var figure = new GridFigure("p_values", $"The p-value of each cell. Those above {size} form the {_name}.", new("p_value", "p-value"))
        {
            Reference = size,
            Outline = new("in_set", _name),
        };
        return new Result
        {
            Findings = [.. settings.Names.Zip(pieces, Finding).Distinct(), Method()],
            Values = new OrderedDictionary<string, Datum>
            {
                ["shape"] = SetPiece.WorstShape(pieces),
                ["cells"] = grid.Count,
                ["cells_in_set"] = _accepted.Length,
                ["draws"] = settings.Draws,
                ["tail"] = ChoiceType.Word(cells.Tail),
            },
            Tables = [table, all, failures.Describe(settings)],
            Figures = figure.Of(all, grid, settings.Names),
            Warnings =
            [
                .. Warnings(pieces),
                .. failures.Warnings("Each counts in its cell's favour, which can make the set too large. A cell with no p-value is kept in it."),
                .. settings.Warnings(settings.Names),
            ],
        };
    }

    /// <summary>Without a refined edge, a piece ends half way to the next value of the grid.</summary>
    private List<SetPiece> PiecesOf(int axis)
    {
        var (values, inside) = (grid.Axes[axis], _accepted.Select(cell => grid.IndexOn(axis, cell)).ToHashSet());
        double End(int last, int side) => values.Length == 1 ? values[0]
            : last + side < 0 || last + side == values.Length ? side * double.PositiveInfinity
            : (Array.Find(edges, edge => edge.Cell == last && Math.Sign(edge.Outside - edge.Inside) == side) ?? new(last, values[last], values[last + side])).Middle;
        return SetPiece.Runs(inside, first => End(first, side: -1), last => End(last, side: 1));
    }

    private Table Cells()
    {
        var table = settings.CreateTable("cells", "statistic", "p_value", "p_value_mc_se", "in_set", "failed_draws");
        foreach (var (cell, (point, statistic, _)) in cells.Observed.Index())
        {
            var (p, error) = cells.IsUndecided(cell)
                ? (Datum.Missing, Datum.Missing)
                : ((Datum)cells.Counts.P(cell, cells.Tail), (Datum)cells.Counts.StandardError(cell, cells.Tail));
            table.Add([.. point.Select(value => (Datum)value), statistic.OrMissing(), p, error, cells.IsInSet(cell, cells.Tail), cells.FailedDraws(cell)]);
        }

        return table;
    }

    private string Finding(string name, List<SetPiece> pieces)
    {
        var subject = grid.Axes.Length == 1 ? $"The {_name} for {name}" : $"For {name}, the joint {_name}";
        var stretches = Words.And([.. pieces.Select(SetPiece.Describe)]);
        return SetPiece.Shape(pieces) switch
        {
            "empty" => $"The {_name} is empty: every value on the grid is rejected.",
            "split" => $"{subject} is split into {pieces.Count} pieces: {stretches}.",
            "unbounded" => $"{subject} has no bound within the grid: {stretches}.",
            _ => $"{subject} runs {stretches}.",
        };
    }

    private string Method()
    {
        var rejecting = cells.Tail switch { Tail.Upper => "large", Tail.Lower => "small", _ => "in either tail" };
        var reason = (settings.Tail, cells.Tail) is (RejectingTail.Auto, Tail.Upper)
            ? ", since it is never negative; if a small one should reject too, set 'tail: two-sided'"
            : "";
        return $"Each cell is tested against {settings.Draws:N0} samples from {settings.Script.Name}. "
            + $"It is rejected where the data's statistic is {rejecting}{reason}.";
    }

    private IEnumerable<ResultWarning> Warnings(List<List<SetPiece>> pieces)
    {
        if (_accepted.Length == 0)
        {
            yield return new(
                "empty-set",
                "The set is empty: either the grid misses it, or the data reject the model. Do not read that as a "
                + "precise estimate.");
        }

        if (pieces.Exists(own => own.Exists(piece => double.IsInfinity(piece.Upper - piece.Lower))))
        {
            yield return new(
                "unbounded-set",
                "The set reaches the end of the grid and may go on beyond it, so those ends are left empty. Widen the "
                + "grid.");
        }

        if (TailCounts.RejectionRank(settings.Draws, settings.Level, cells.Tail) < 5)
            yield return new("few-draws", "Fewer than five draws lie in the tail that rejects, so the set would move much with the seed. Raise draws.");
    }
}
