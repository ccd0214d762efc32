using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Compiling;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Models.Simulation;

/// <summary>
/// Expressions of a panel in which nothing has a lag, with the numbers of a <see cref="PanelRunner{TLane}"/>. Shocks are
/// drawn, and expressions computed, straight into their places, since copying them would take as long as fitting them.
/// </summary>
internal sealed class RowwiseRunner<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>Not a power of two, at which the columns of the tape would crowd the same lines of the cache.</summary>
    private const int Chunk = 104;

    private readonly int _outputs;
    private readonly ulong[] _positions;
    private readonly PanelShocks<TLane> _shocks;

    /// <summary>For each shock, the output that it is; −1 if it is none, and lives in the tape.</summary>
    private readonly int[] _outputOfShock;

    private readonly double[] _values;
    private readonly CompiledSegment<TLane>[] _segments;
    private readonly AlignedLanes<TLane> _tape;
    private readonly AlignedLanes<TLane> _scratch;

    /// <param name="plan">One that this <see cref="Suits"/>.</param>
    /// <param name="seed">The job's.</param>
    /// <param name="expressions">Its variables are those that the plan records.</param>
    /// <param name="terms">What to compute of it.</param>
    public RowwiseRunner(PanelPlan plan, long seed, Graph expressions, IReadOnlyList<int> terms)
    {
        var (graph, shape) = (plan.Process.Graph.Copy(), plan.Shape);
        int Equation(Term variable) => plan.Process.Variables[plan.Recorded[variable.A]].Equation!.Value;
        int[] outputs = [.. terms.Select(term => graph.Import(expressions, term, Equation))];
        _positions = [.. Enumerable.Range(0, shape.Units)
            .SelectMany(unit => Enumerable.Range(1, shape.SizeOf(unit)).Select(date => PanelPosition.Of(unit, date)))];
        (_outputs, _shocks) =
            (outputs.Length, new PanelShocks<TLane>(plan, [.. graph.Leaves(Op.Shock, outputs).Select(shock => shock.A)],
                seed, firstDate: 1));
        _outputOfShock = Array.ConvertAll(_shocks.Columns, column => Array.IndexOf(outputs, graph.Leaf(Op.Shock, column)));

        int[] computed = [.. Enumerable.Range(0, outputs.Length).Except(_outputOfShock)];
        var needed = graph.Reach(computed.Select(output => outputs[output]));
        var places = needed.Where(id => !graph.Varies(id)).ToDictionary(id => id, id => new Address(Area.Uniform, id));
        foreach (var (shock, output) in _outputOfShock.Index())
        {
            places[graph.Leaf(Op.Shock, _shocks.Columns[shock])] =
                output < 0 ? new Address(Area.Input, shock * Chunk) : new Address(Area.Output, output * _positions.Length);
        }

        var writer = new SegmentWriter(graph, places, Array.ConvertAll(computed, output => outputs[output]), cumulates: false)
        {
            OffsetOf = column => computed[column] * _positions.Length,
        };
        var segments = writer.Write(needed);
        _segments = [.. segments.Select(
            instructions => Emitter<TLane>.Compile(new Segment(instructions, [1, 1, writer.ScratchWidth])))];
        _values = (plan.Process with { Graph = graph }).Hoisted(plan.Process.Start);
        (_tape, _scratch) = (new(Chunk * _shocks.Width), new((Chunk * writer.ScratchWidth) + 1));
    }

    public static bool Suits(PanelPlan plan) => plan.Margins.Depth == 0 && plan.History == 0;

    /// <summary>A row for each term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Run(long firstReplication, Workspace<TLane> workspace)
    {
        var outputs = workspace.Take(_outputs, _positions.Length);
        var tape = _tape.Span;
        _shocks.Start(firstReplication);
        for (var first = 0; first < _positions.Length; first += Chunk)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            var positions = _positions.AsSpan(first, Math.Min(Chunk, _positions.Length - first));
            for (var shock = 0; shock < _outputOfShock.Length; shock++)
            {
                var place = _outputOfShock[shock] is >= 0 and var output ? outputs.Row(output)[first..] : tape[(shock * Chunk)..];
                _shocks.Supply(shock, place[..positions.Length], positions);
            }

            foreach (var segment in _segments)
                segment(ref tape[0], ref outputs[0, first], ref _scratch.Span[0], ref _values[0], positions.Length);
        }

        return outputs;
    }
}
