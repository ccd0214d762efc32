using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>The samples of a regression study, one in each lane, as each of its formulas sees them.</summary>
internal sealed class LaneSampler<TLane>(StudyDesign design) : ISampler<LaneSampler<TLane>>, ISamples
    where TLane : unmanaged, ILane<TLane>
{
    private readonly int[] _terms = [.. design.Blocks.SelectMany(block => block.Terms)];
    private readonly Equation<TLane>[] _equations = new Equation<TLane>[design.Blocks.Count];
    private readonly bool _isRowwise = RowwiseRunner<TLane>.Suits(design.Plan);

    public int Capacity => TLane.Count;

    public Workspace<TLane> Workspace { get; } = new();

    /// <summary>The replication in the first lane.</summary>
    public long First { get; private set; }

    private RowwiseRunner<TLane> Rowwise => field ??= new(design.Plan, design.Seed, design.Graph, _terms);

    private PanelRunner<TLane> Runner => field ??= new(design.Plan, design.Seed);

    private ColumnProgram<TLane> Program => field ??= new(design.Graph, _terms);

    public Equation<TLane> this[int block] => _equations[block];

    public LaneSampler<TLane> Draw(long firstReplication, int count, CancellationToken cancellation)
    {
        Workspace.Clear();
        (Workspace.Cancellation, First) = (cancellation, firstReplication);
        var variables = _isRowwise ? Rowwise.Run(First, Workspace) : Workspace.Take(_terms.Length, design.Rows[0].Count);
        if (!_isRowwise)
        {
            using var borrowed = Workspace.Borrow();
            Program.Run(Record().Read, variables);
        }

        for (int i = 0, first = 0; i < _equations.Length; first += design.Blocks[i++].Terms.Length)
        {
            var block = design.Blocks[i];
            _equations[i] = new Equation<TLane>(variables.RowsFrom(first, block.Terms.Length), block.Roles,
                design.Rows[i], block.Wanted);
        }

        return this;
    }

    /// <summary>A sample that explodes fails in the fits that use what exploded, and in no others.</summary>
    public string? WhyMissing(int sample) => null;

    /// <summary>Beyond a unit's rows it has only what lags and leads reach, so that a fit keeps the same rows.</summary>
    public Table Describe(int sample)
    {
        var leaves = design.Graph.Leaves(Op.Variable, Enumerable.Range(0, design.Graph.Count)).ToLookup(leaf => leaf.A, leaf => leaf.B);
        return Record().Describe(
            sample, design.RecordedNames, (variable, beyond) =>
                leaves[variable].Any(shift => beyond < 0 ? shift <= beyond : shift >= beyond));
    }

    public void Dispose()
    {
    }

    private RecordedPanel<TLane> Record() => new(design.Plan, Runner.Run(First, Workspace));
}
