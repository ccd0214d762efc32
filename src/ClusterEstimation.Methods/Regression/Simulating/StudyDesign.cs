using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>One design of a regression study: the process, the fits, and the rows that all its samples share.</summary>
internal sealed class StudyDesign
{
    private const int MostBlocks = 50;
    private const long MostNumbers = 1L << 27;

    private readonly TermBinder _binder;
    private readonly TermBinder _groups;
    private readonly Dictionary<Factor, int[]> _groupTerms = [];
    private readonly Lazy<RegressionRows[]> _rows;

    /// <param name="process">The true model.</param>
    /// <param name="coefficients">Its true coefficients.</param>
    /// <param name="fits">The blocks under <c>fit</c>.</param>
    /// <param name="seed">The job's, on which groups depend if they are drawn once and held fixed.</param>
    public StudyDesign(TrueProcess process, IReadOnlyDictionary<string, Phrase>? coefficients, IReadOnlyList<StudyFit> fits, long seed)
    {
        if (fits.Count is 0 or > MostBlocks)
            throw new SettingException("fit", $"give from 1 to {MostBlocks} blocks.");
        var source = fits[0].Formula.Source;
        (Process, Seed, _binder, _groups) = (process, seed, new TermBinder(source, process), new TermBinder(source, process));
        Blocks = [.. fits.Select(fit => new FittedBlock(fit, coefficients, process, _binder))];
        foreach (var (name, value) in coefficients ?? new Dictionary<string, Phrase>())
        {
            process.Evaluate(value.Source);
            if (Blocks.All(block => block.IndexOf(name, value) < 0))
                throw FittedBlock.NoSuchCoefficient(name, value, Blocks);
        }

        Cases = [.. from block in Blocks.Index() from one in block.Item.Specification.Procedures
            select new StudyCase(block.Index, block.Item, one)];
        foreach (var factor in Blocks.SelectMany(block => block.Formula.Effects.Concat(block.Specification.Clusters)))
            _groupTerms[factor] = [.. factor.Parts.Select(BindGroup)];

        // The groups are recorded too, so that a replayed sample has them.
        foreach (var part in _groupTerms.Keys.SelectMany(factor => factor.Parts))
            _binder.Bind(part);
        Plan = PlanOf(_binder, Enumerable.Range(0, _binder.Graph.Count));
        process.RefuseUnused();
        Check();
        _rows = new(FindRows);
    }

    public TrueProcess Process { get; }

    public long Seed { get; }

    public IReadOnlyList<FittedBlock> Blocks { get; }

    public IReadOnlyList<StudyCase> Cases { get; }

    /// <summary>It records the variables of <see cref="Graph"/>.</summary>
    public PanelPlan Plan { get; }

    /// <summary>The terms of all formulas.</summary>
    public Graph Graph => _binder.Graph;

    public IReadOnlyList<string> RecordedNames => [.. _binder.Columns.Select(column => column.Name)];

    /// <summary>For each block.</summary>
    public IReadOnlyList<RegressionRows> Rows => _rows.Value;

    /// <summary>About how many numbers one replication holds in memory, without any dummies.</summary>
    public long Numbers => (Plan.Rows * Plan.Recorded.Length) + (Plan.Shape.Rows * Blocks.Sum(block => 3L * block.Terms.Length));

    private int BindGroup(FormulaTerm part)
    {
        var term = _groups.Bind(part);
        var variables = _groups.Graph.Leaves(Op.Variable, term).Select(leaf => Process.Variable(_groups.Columns[leaf.A]));
        return !Process.IsRandom([.. variables]) ? term : throw part.Source.Error(
            0, $"effects and clusters must be the same in every sample, but '{part.Name}' is random. "
            + "Make it from unit and time, as in floor((unit - 1) / 5), or list it under the model's 'fixed'.");
    }

    private PanelPlan PlanOf(TermBinder binder, IEnumerable<int> terms) =>
        Process.Plan([.. binder.Columns.Select(Process.Variable)], Window.Of(binder.Graph, terms));

    private void Check()
    {
        if (Cases.GroupBy(one => one.Name).FirstOrDefault(same => same.Count() > 1) is { } twins)
            throw twins.Last().Block.Formula.Source.Error($"two fits are called '{twins.Key}'. Give each block its own 'name'.");
        if (Blocks.FirstOrDefault(block => block.Specification.Level != Blocks[0].Specification.Level) is { } other)
            throw other.Formula.Source.Error("every block under fit must have the same level.");
        if (Blocks.FirstOrDefault(block => block.Options.Name?.Length is 0 or > ModelLimits.NameLength) is { } unnamed)
            throw unnamed.Formula.Source.Error($"the name of a fit has from 1 to {ModelLimits.NameLength} characters.");
        foreach (var leaf in Graph.Leaves(Op.Variable, Enumerable.Range(0, Graph.Count)).OrderBy(leaf => leaf.B))
            Process.RequireStarted(_binder.Columns[leaf.A], lag: -leaf.B, Plan);
        if (!Process.IsRandom(Plan.Recorded))
        {
            throw Blocks[0].Formula.Source.Error(
                "nothing in the formula is drawn anew in each replication, so every sample would be the same.");
        }

        if (Numbers > MostNumbers)
        {
            throw new SettingException(
                "sample_size", $"fitting one sample would take {Numbers:N0} numbers, and the limit is {MostNumbers:N0}. Use fewer rows, terms or fits.");
        }
    }

    private RegressionRows[] FindRows()
    {
        var shape = Plan.Shape;
        long[] dates =
        [
            .. Enumerable.Range(0, shape.Units)
                .SelectMany(unit => Enumerable.Range(1, shape.SizeOf(unit)).Select(date => RegressionRows.DateOf(unit, date))),
        ];
        var groupings = _groupTerms.Count == 0 ? [] : FindGroupings(dates.Length);
        return
        [
            .. Blocks.Select(block => new RegressionRows(
                dates.Length, [.. block.Formula.Effects.Select(effect => groupings[effect])],
                [.. block.Specification.Clusters.Select(cluster => groupings[cluster])], dates)),
        ];
    }

    private Dictionary<Factor, Grouping> FindGroupings(int rows)
    {
        int[] terms = [.. _groupTerms.Values.SelectMany(parts => parts).Distinct()];
        var (plan, workspace) = (PlanOf(_groups, terms), new Workspace<Lane64>());
        if (plan.Recorded.Length == 0)
            plan = plan with { Recorded = Plan.Recorded[..1] };
        var values = workspace.Take(terms.Length, rows);
        var recorded = new RecordedPanel<Lane64>(plan, new PanelRunner<Lane64>(plan, Seed).Run(0, workspace));
        new ColumnProgram<Lane64>(_groups.Graph, terms).Run(recorded.Read, values);

        Grouping GroupsOf(int term, FormulaTerm part)
        {
            var labels = Array.ConvertAll(values.Row(Array.IndexOf(terms, term)).ToArray(), label => label.Value);
            return Array.TrueForAll(labels, double.IsFinite)
                ? Grouping.Of(labels)
                : throw part.Source.Error(0, $"'{part.Name}' is not finite in every row.");
        }

        return _groupTerms.ToDictionary(
            factor => factor.Key, factor => factor.Value.Zip(factor.Key.Parts, GroupsOf).Aggregate((cells, next) => cells.Cross(next)));
    }
}
