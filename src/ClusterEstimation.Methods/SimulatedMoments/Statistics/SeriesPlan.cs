using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>A series as a column of numbers, read so many rows on.</summary>
internal readonly record struct View(int Column, int Shift)
{
    public View Later(int by) => this with { Shift = Shift + by };
}

/// <summary>How a column is made from earlier ones: by a term, or by a filter of its first input.</summary>
internal sealed record SeriesStep(int? Term, Filter? Filter, View[] Inputs);

/// <summary>The series that one side of the moments needs. The lags of one series share its column.</summary>
/// <remarks>Its first columns are variables. It adds terms to the process's graph while it is made, and is not changed after.</remarks>
internal sealed class SeriesPlan
{
    private readonly Definitions _definitions;
    private readonly Dictionary<int, View> _views = [];
    private readonly Dictionary<int, int> _columnOfVariable;
    private readonly Dictionary<int, int> _columnOfTerm = [];

    /// <param name="process">With its own copy of the graph.</param>
    /// <param name="definitions">The statistics and filters in that.</param>
    /// <param name="targets">Formulas of statistics.</param>
    public SeriesPlan(Process process, Definitions definitions, int[] targets)
    {
        (Process, _definitions, Targets) = (process, definitions, targets);
        Variables = process.VariablesIn(definitions.Expand(Graph, targets));
        _columnOfVariable = Variables.Index().ToDictionary(one => one.Item, one => one.Index);
        Leaves = [.. Graph.Reach(targets).Where(id => Graph[id].Op == Op.Statistic)];
        Statistics = Array.ConvertAll(Leaves, leaf => definitions.Statistics[Graph[leaf].A]);
        Arguments = Array.ConvertAll(Statistics, statistic => Array.ConvertAll(statistic.Series, ViewOf));
        Gradients = Array.ConvertAll(targets, target => Differentiator.InStatistics(process, target));
        Margin = Steps.SelectMany(step => step.Inputs).Select(input => Math.Abs(input.Shift)).DefaultIfEmpty().Max();
    }

    public Process Process { get; }

    public Graph Graph => Process.Graph;

    public int[] Targets { get; }

    /// <summary>Those of the process, a column for each.</summary>
    public int[] Variables { get; }

    /// <summary>One for each further column.</summary>
    public List<SeriesStep> Steps { get; } = [];

    public int Columns => Variables.Length + Steps.Count;

    /// <summary>How far beyond a column's ends a step reads.</summary>
    public int Margin { get; }

    /// <summary>Those that the targets use, with their leaves and their series.</summary>
    public Statistic[] Statistics { get; }

    public int[] Leaves { get; }

    public View[][] Arguments { get; }

    /// <summary>For each target, its derivative in each statistic, by the leaf's id.</summary>
    public IReadOnlyDictionary<int, int>[] Gradients { get; }

    /// <summary>Of a variable or a filtered series that a step reads.</summary>
    public View Locate(Term variable) => new(_columnOfVariable[variable.A], variable.B);

    private View ViewOf(int term)
    {
        if (_views.TryGetValue(term, out var known))
            return known;
        var leaves = Graph.Leaves(Op.Variable, term).ToList();
        foreach (var leaf in leaves.Where(leaf => !_columnOfVariable.ContainsKey(leaf.A)))
        {
            var filter = _definitions.FilterOf(leaf)!;
            _columnOfVariable[leaf.A] = Add(new(Term: null, filter, [ViewOf(filter.Input), .. filter.Companions.Select(ViewOf)]));
        }

        if (Graph[term].Op == Op.Variable)
            return _views[term] = Locate(Graph[term]);
        var latest = leaves.Max(leaf => leaf.B);
        var current = Graph.Shift(term, -latest);
        if (!_columnOfTerm.TryGetValue(current, out var column))
            column = _columnOfTerm[current] = Add(new(current, Filter: null, [.. Graph.Leaves(Op.Variable, current).Select(Locate)]));
        return _views[term] = new View(column, latest);
    }

    private int Add(SeriesStep step)
    {
        Steps.Add(step);
        return Columns - 1;
    }
}
