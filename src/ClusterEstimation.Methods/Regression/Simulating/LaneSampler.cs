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
    private readonly PanelRunner<TLane> _runner = new(design.Plan, design.Seed);
    private readonly ColumnProgram<TLane>[] _programs = [.. design.Blocks.Select(block => new ColumnProgram<TLane>(design.Graph, block.Terms))];
    private readonly Equation<TLane>[] _equations = new Equation<TLane>[design.Blocks.Count];
    private RecordedPanel<TLane>? _panel;

    public int Capacity => TLane.Count;

    public Workspace<TLane> Workspace { get; } = new();

    /// <summary>The replication in the first lane.</summary>
    public long First { get; private set; }

    public Equation<TLane> this[int block] => _equations[block];

    public LaneSampler<TLane> Draw(long firstReplication, int count, CancellationToken cancellation)
    {
        Workspace.Clear();
        (Workspace.Cancellation, First) = (cancellation, firstReplication);
        _panel = new RecordedPanel<TLane>(design.Plan, _runner.Run(firstReplication, Workspace));
        for (var i = 0; i < _equations.Length; i++)
        {
            var (block, rows) = (design.Blocks[i], design.Rows[i]);
            var variables = Workspace.Take(block.Terms.Length, rows.Count);
            _programs[i].Run(_panel.Read, variables);
            _equations[i] = new Equation<TLane>(variables, block.Formula.Roles, rows, block.Wanted);
        }

        return this;
    }

    /// <summary>A sample that explodes fails in the fits that use what exploded, and in no others.</summary>
    public string? WhyMissing(int sample) => null;

    /// <summary>Beyond a unit's rows it has only what lags and leads reach, so that a fit keeps the same rows.</summary>
    public Table Describe(int sample)
    {
        var leaves = design.Graph.Leaves(Op.Variable, Enumerable.Range(0, design.Graph.Count)).ToLookup(leaf => leaf.A, leaf => leaf.B);
        return _panel!.Describe(
            sample, design.RecordedNames, (variable, beyond) => leaves[variable].Any(shift => beyond < 0 ? shift <= beyond : shift >= beyond));
    }

    public void Dispose()
    {
    }
}
