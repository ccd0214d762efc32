using System.Collections.Concurrent;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.SimulatedMoments.Targets;

/// <summary>Which rows of a sample are independent of one another.</summary>
internal enum Structure
{
    /// <summary>None need be.</summary>
    Series,

    /// <summary>All are.</summary>
    CrossSection,

    /// <summary>Those of different units.</summary>
    Panel,
}

/// <summary>The rows that each statistic uses, in the data and in copies that are shaped like them. Threads may share it.</summary>
internal sealed class TargetDesign
{
    private readonly MomentConditions _conditions;
    private readonly Lazy<Sides> _sides;
    private readonly ConcurrentDictionary<int, Side> _longSides = new();
    private readonly ConcurrentDictionary<(Side, int), CopyPlan> _plans = new();

    /// <param name="conditions">The moments.</param>
    /// <param name="observations">Only its shape and its gaps matter.</param>
    /// <param name="hasOwnLag">Whether the user asks for a Newey–West lag, and so takes the rows for a series.</param>
    public TargetDesign(MomentConditions conditions, Observations observations, bool hasOwnLag)
    {
        (_conditions, Observations, _sides) = (conditions, observations, new(FindSides));
        var process = conditions.Process;
        var isStatic = Window.Of(process.Graph, process.StepTerms(Terms.Model.Variables)).Lags == 0 && !Terms.HasLags
            && !Terms.HasFilter(filter => filter.Smoothing is not null) && !conditions.UsesTime;
        (int, int) DatesOf(int unit) => (Layout.FirstDate(unit), Layout.End(unit) - Layout.Start(unit));
        IsUneven = Enumerable.Range(0, Layout.Units).Any(unit => DatesOf(unit) != DatesOf(0))
            || observations.Columns.Any(column => column.Contains(double.NaN));
        Structure = observations.IsPanel ? Structure.Panel
            : isStatic && observations.Periods.Count == 0 && !hasOwnLag ? Structure.CrossSection
            : Structure.Series;
    }

    public Observations Observations { get; }

    public Layout Layout => Observations.Layout;

    public Structure Structure { get; }

    /// <summary>Whether its units differ in their dates or have gaps.</summary>
    public bool IsUneven { get; }

    public TargetTerms Terms => _conditions.Targets;

    public Side Data => _sides.Value.Data;

    /// <summary>In a copy of the data's own shape.</summary>
    public Side Model => _sides.Value.Model;

    public IReadOnlyList<Side> Means => _sides.Value.Means;

    /// <summary>The rows of every statistic; null in a panel, where each has its own.</summary>
    public int[]? CommonRows => _sides.Value.Common;

    /// <summary>The units of a panel that have a row in any statistic.</summary>
    public int[] Units => _sides.Value.Units;

    /// <summary>T: the rows of a series or cross-section, or the units of a panel.</summary>
    public int Rows => CommonRows?.Length ?? Units.Length;

    /// <summary>The model's side on a path on which every statistic has so many rows.</summary>
    public Side LongModel(int rows) => _longSides.GetOrAdd(rows, _ =>
    {
        var layout = Layout.Balanced(1, rows + Layout.Rows - Rows);
        bool[] everywhere = [.. Enumerable.Repeat(true, layout.Rows)];
        return Side.Of(Terms.Model, layout, new Presence(Terms.Model, layout, _ => everywhere),
            [.. Enumerable.Range(CommonRows![0], rows)]);
    });

    public CopyPlan PlanOf(Side side, int burn) =>
        _plans.GetOrAdd((side, burn), _ => new CopyPlan(Terms.Process, side.Layout, side.Series.Variables, burn));

    private Sides FindSides()
    {
        var exists = Existence();
        Presence PresenceOf(SeriesPlan plan) => new(plan, Layout, variable => exists[Math.Min(variable, exists.Length - 1)]);
        var (inData, inModel) = (PresenceOf(Terms.Data), PresenceOf(Terms.Model));

        int[]? common = null;
        if (Structure != Structure.Panel)
        {
            bool[] Everywhere(Presence presence, SeriesPlan plan) => presence.Of(plan.Arguments.SelectMany(views => views));
            common = Presence.RowsOf([.. Everywhere(inData, Terms.Data).Zip(Everywhere(inModel, Terms.Model), (a, b) => a && b)]);
        }

        var (data, model) = (Side.Of(Terms.Data, Layout, inData, common), Side.Of(Terms.Model, Layout, inModel, common));
        var isUsed = new bool[Layout.Rows];
        foreach (var row in data.Sums.Groups.Concat(model.Sums.Groups).SelectMany(group => group.Rows))
            isUsed[row] = true;
        bool HasRows(int unit) => isUsed.AsSpan(Layout.Start(unit)..Layout.End(unit)).Contains(true);
        return new(
            data, model, Array.ConvertAll(Terms.Means, plan => Side.Of(plan, Layout, PresenceOf(plan), common: null)), common,
            [.. Enumerable.Range(0, Layout.Units).Where(HasRows)]);
    }

    /// <summary>For each observed variable, and then for all latent ones. None is simulated without its regressors.</summary>
    private bool[][] Existence()
    {
        var (process, columns) = (_conditions.Process, Observations.Columns);
        bool IsThere(int variable, int row) => columns.Length == 0 || !double.IsNaN(columns[variable][row]);
        var equations = process.Variables.Select(variable => variable.Equation).OfType<int>();
        var depth = process.Graph.Leaves(Op.Variable, equations).Where(leaf => process.Given.Contains(leaf.A))
            .Select(leaf => -leaf.B).DefaultIfEmpty().Max();

        var isDriven = new bool[Layout.Rows];
        for (var unit = 0; unit < Layout.Units; unit++)
        {
            for (int row = Layout.Start(unit), unbroken = 0; row < Layout.End(unit); row++)
            {
                unbroken = process.Given.All(variable => IsThere(variable, row)) ? unbroken + 1 : 0;
                isDriven[row] = unbroken > depth;
            }
        }

        bool[] Observed(int variable) => process.Given.Contains(variable)
            ? [.. isDriven.Select((_, row) => IsThere(variable, row))]
            : [.. isDriven.Select((driven, row) => driven && IsThere(variable, row))];
        return [.. Enumerable.Range(0, process.ObservedCount).Select(Observed), isDriven];
    }

    private sealed record Sides(Side Data, Side Model, Side[] Means, int[]? Common, int[] Units);
}
