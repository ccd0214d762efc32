using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Methods.SimulatedMoments.Reporting;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Methods.SimulatedMoments.Sets;

/// <summary>A set as findings, tables and a figure.</summary>
internal sealed class SetResult(SetDesign set, SetGrid grid, TestedGrid tested)
{
    private static readonly string[] OwnColumns = ["statistic", "p_value", "in_set", "trouble", "edge_of"];

    private readonly List<SetPiece>[] _pieces = [.. set.Held.Select((_, axis) => Pieces.Of(set, grid, tested, axis))];
    private readonly string[] _names = set.Names;
    private readonly double _size = Significance.Size(set.Level);
    private readonly Cell _best = tested.Cells.Append(tested.AtCentre).MinBy(cell => (-cell.PValue, cell.Statistic))!;

    /// <summary>A parameter that has the name of a table's own column gets a prefix that no name can have.</summary>
    private string[] Columns => Array.ConvertAll(_names, name => OwnColumns.Contains(name) ? $"parameter.{name}" : name);

    private string Name => $"{Words.Percent(set.Level)} {(set.Exact is null ? "S" : "Monte Carlo")} set";

    public Result Describe()
    {
        var values = new OrderedDictionary<string, Datum>(FitResult.Sizes(set.Exact ?? set.Fit))
        {
            ["shape"] = SetPiece.WorstShape(_pieces),
            ["cells"] = grid.Count,
            ["cells_in_set"] = tested.Cells.Count(cell => cell.IsInSet(set.Level)),
            ["least_statistic"] = tested.Cells.Append(tested.AtCentre).Min(cell => cell.Statistic).OrMissing(),
            ["largest_p_value"] = _best.PValue,
        };
        if (set.Exact is null)
            (values["df"], values["critical_value"]) = (set.Freedom, CriticalValue(set.Freedom));
        else
            values["draws"] = set.Draws;

        var pieces = new Table("pieces", "parameter", "lower", "upper");
        foreach (var (name, piece) in _names.Zip(_pieces).SelectMany(own => own.Second, (own, piece) => (own.First, piece)))
            pieces.Add(name, piece.Lower.OrMissing(), piece.Upper.OrMissing());
        var all = Cells("cells", _ => true);
        var shown = Enumerable.Range(0, grid.Count).All(IsShown) ? all : Cells("shown", IsShown);
        Figure? figure = shown.RowCount < 2 ? null : FigureOf(shown);
        List<Table> tables = [pieces, all];
        if (_names.Length > 1)
            tables.Add(Edges());
        if (figure is not null && shown != all)
            tables.Add(shown);
        return new Result
        {
            Findings = [.. Findings()],
            Values = values,
            Tables = tables,
            Figures = figure is null ? [] : [figure],
            Warnings = [.. Warnings(), .. set.Fit.Warnings()],
        };
    }

    private double CriticalValue(int freedom) => freedom * new FLaw(freedom, double.PositiveInfinity).CriticalValue(_size);

    /// <summary>An automatic axis reaches too far to draw, so it is shown as far as a little beyond the set's ends.</summary>
    private bool IsShown(int cell) => set.Options.Over.All.Index().All(axis =>
    {
        var (centre, scale) = (grid.Centre[set.Held[axis.Index]], grid.Scales[axis.Index]);
        var ends = _pieces[axis.Index].SelectMany(piece => new[] { piece.Lower, piece.Upper }).Where(double.IsFinite);
        var reach = 1.5 * ends.Select(end => Math.Abs(end - centre)).Append(scale).Max();
        return axis.Item.Grid is not null || Math.Abs(grid.ValueOn(axis.Index, cell) - centre) <= Math.Min(reach, 1000 * scale);
    });

    private Table Cells(string name, Func<int, bool> isWanted)
    {
        var table = new Table(name, [.. Columns, .. OwnColumns[..^1]]);
        foreach (var (index, cell) in tested.Cells.Index().Where(one => isWanted(one.Index)))
        {
            Datum[] own = [cell.Statistic.OrMissing(), (cell.Trouble == Cell.Undecided ? double.NaN : cell.PValue)
                .OrMissing(), cell.IsInSet(set.Level), cell.Trouble ?? ""];
            table.Add([.. _names.Select((_, axis) => (Datum)grid.ValueOn(axis, index)), .. own]);
        }

        return table;
    }

    private Table Edges()
    {
        var table = new Table("edges", [.. Columns, OwnColumns[^1]]);
        foreach (var edge in tested.Edges)
        {
            table.Add([.. _names.Select((_, axis) =>
                (Datum)(axis == edge.Axis ? edge.Value : grid.ValueOn(axis, edge.Inside))), _names[edge.Axis]]);
        }

        return table;
    }

    private Figure? FigureOf(Table shown)
    {
        int[] varied = [.. Enumerable.Range(0, _names.Length).Where(axis => shown.Column(Columns[axis]).Distinct().Count() > 1)];
        Plotted Axis(int k) => new(Columns[varied[k]], _names[varied[k]]);
        return varied.Length switch
        {
            1 => new LineFigure
            {
                Name = "p_values",
                Caption = $"The p-value of each value. Those above the dashed line, {_size}, form the {Name}.",
                Table = shown.Name,
                X = Axis(0),
                YLabel = "p-value",
                Lines = [new("p_value", "p-value")],
                Reference = _size,
            },
            2 => new HeatMapFigure
            {
                Name = "p_values",
                Caption = $"The p-value of each cell. Those above {_size} form the {Name}, which is outlined.",
                Table = shown.Name,
                X = Axis(0),
                Y = Axis(1),
                Value = new("p_value", "p-value"),
                Minimum = 0,
                Maximum = 1,
                Outline = new("in_set", Name),
            },
            _ => null,
        };
    }

    private IEnumerable<string> Findings()
    {
        foreach (var (name, pieces) in _names.Zip(_pieces).Take(_pieces[0].Count == 0 ? 1 : _names.Length))
        {
            var (subject, stretches) = (_names.Length == 1 ? $"The {Name} for {name}" : $"For {name}, the joint {Name}",
                Words.And([.. pieces.Select(SetPiece.Describe)]));
            yield return SetPiece.Shape(pieces) switch
            {
                "empty" when tested.AtCentre.IsInSet(set.Level) => $"The grid is too coarse to find the {Name}.",
                "empty" => $"The {Name} for {Words.And(_names)} is empty: every value on the grid is rejected.",
                "split" => $"{subject} is split into {pieces.Count} pieces: {stretches}.",
                "unbounded" when set.Options.Over.All.Any(axis => axis.Grid is not null) =>
                    $"{subject} has no bound within the grid: {stretches}.",
                "unbounded" => $"{subject} is unbounded: {stretches}.",
                _ => $"{subject} runs {stretches}.",
            };
        }

        var others = Words.And([.. set.Others.Select(i => set.Fit.Parameters[i].Name)]);
        var best = $"at {set.Fit.Describe(_best.Point)}";
        if (set.Exact is null)
        {
            yield return $"S is compared with {CriticalValue(set.Freedom):G4}, from χ² with {set.Freedom} degree{(set.Freedom == 1 ? "" : "s")} of freedom. "
                + (double.IsFinite(_best.Statistic) ? $"The least S is {_best.Statistic:G4}, {best}. " : "")
                + $"The set holds however weakly the moments determine {Words.And(_names)}"
                + (set.Others.Length, set.Options.Others) switch
                {
                    (0, _) => ".",
                    (_, OtherParameters.Project) => $", or {others}.",
                    _ => $", provided that they determine {others} well. If in doubt, set 'others: project'.",
                };
        }
        else
        {
            yield return $"Each value is tested against {set.Draws:N0} samples like the data. The largest p-value is {_best.PValue:G3}, {best}. "
                + (set.Others.Length == 0 ? "The test is exact at any sample size, if the model, its shocks' laws and its start are right." : "");
        }
    }

    private IEnumerable<ResultWarning> Warnings()
    {
        var isEmpty = _pieces[0].Count == 0;
        if (isEmpty && tested.AtCentre.IsInSet(set.Level))
        {
            yield return new(
                "grid-misses-set",
                "The grid misses the set: every cell is rejected, but the estimate is not, at "
                + $"{set.Fit.Describe(grid.Centre)}. Use a finer grid around it, or an automatic one.");
        }
        else if (isEmpty)
        {
            yield return new(
                "empty-set",
                "The set is empty, which is evidence against the model if the grid covers every sensible value. Do not "
                + "read it as a precise estimate.");
        }
        else if (IsNearlyRejected())
        {
            yield return new(
                "model-rejected",
                "Even the best value fails the J test, so a narrow set here is no sign of precision. A poor fit alone "
                + "makes the set smaller.");
        }

        if (_pieces.Any(pieces => pieces.Exists(piece => double.IsInfinity(piece.Upper - piece.Lower))))
        {
            var isAutomatic = set.Options.Over.All.All(axis => axis.Grid is null);
            yield return new("unbounded-set", isAutomatic
                ? "The set is unbounded on one side or both, so no Wald interval can be trusted here. Those ends are "
                  + "left empty."
                : "The set reaches the end of the grid and may go on beyond it, so those ends are left empty. "
                    + "Widen the grid, or list the parameters for an automatic one.");
        }

        foreach (var (trouble, count) in tested.Cells.Select(cell => cell.Trouble).OfType<string>().CountBy(trouble => trouble))
        {
            yield return trouble == Cell.Undecided
                ? new("undecided-cells",
                    $"In {count:N0} cells the search over the other parameters failed, so the set may be too large. "
                    + "They have no p-value, and are kept in it.")
                : new("cells-without-model",
                    $"In {count:N0} cells the model could not be tested ({trouble}), so they are left out of the set.");
        }

        if (set.Exact is not null && set.Others.Length > 0)
        {
            yield return new("not-exact", set.Options.Others == OtherParameters.Project
                ? "The test is not exact: each p-value is maximised over only some values of the other parameters, "
                  + "within three standard errors of their estimates."
                : "The other parameters are at their estimates for each value, "
                    + "so the test is a grid bootstrap and only approximate. To make it exact, "
                    + "fix them or add them to 'over'.");
        }
        else if (set.Exact is null && !set.Fit.HasModelCovariance && BootstrapChoice.IsSmall(set.Fit, autocorrelation: 0))
        {
            yield return new(
                "small-sample",
                "In a sample this short S rejects too often, which makes the set too small. "
                + "If the model makes all the data, use 'test: monte-carlo'.");
        }
    }

    /// <summary>By the J test, which is the least S with a degree of freedom for each spare moment.</summary>
    private bool IsNearlyRejected() =>
        set.Fit.Moments.Count - set.Fit.Parameters.Count is > 0 and var spare && _best.Statistic > CriticalValue(spare);
}
