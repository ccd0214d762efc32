using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Compiling;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Models.Simulation;

/// <summary>Writes the values that a variable has, so many dates from each row.</summary>
internal delegate void ColumnReader<TLane>(int variable, int shift, Span<TLane> values);

/// <summary>Computes expressions of variables and their lags on every row of a sample.</summary>
internal sealed class ColumnProgram<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const int Chunk = 64;

    /// <summary>The terms that are a variable alone, which need no computing, with their places.</summary>
    private readonly (int Place, Term Term)[] _copied;

    private readonly int[] _computedPlaces;
    private readonly Term[] _inputs;
    private readonly double[] _values;
    private readonly RowProgram<TLane>? _program;
    private readonly AlignedLanes<TLane> _input;
    private readonly AlignedLanes<TLane> _output;

    /// <param name="graph">Its leaves are numbers and variables, so all that does not vary is folded.</param>
    /// <param name="terms">The expressions.</param>
    public ColumnProgram(Graph graph, IReadOnlyList<int> terms)
    {
        var byIsVariable = terms.Index().ToLookup(term => graph[term.Item].Op == Op.Variable);
        int[] computed = [.. byIsVariable[false].Select(term => term.Item)];
        _copied = [.. byIsVariable[true].Select(term => (term.Index, graph[term.Item]))];
        _computedPlaces = [.. byIsVariable[false].Select(term => term.Index)];
        _inputs = [.. graph.Leaves(Op.Variable, computed)];
        _values = [.. Enumerable.Range(0, graph.Count).Select(id => graph.NumberAt(id) ?? 0)];

        var width = Math.Max(1, _inputs.Length);
        (Area, int, int) Locate(Term leaf) => (Area.Input, Array.IndexOf(_inputs, leaf), 0);
        _program = computed.Length == 0 ? null : new RowProgram<TLane>(graph, computed, groups: 1, width, Locate);
        (_input, _output) = (new(Chunk * width), new(Chunk * computed.Length));
    }

    /// <summary>Fills a row of the matrix for each term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ColumnReader<TLane> read, LaneMatrix<TLane> columns)
    {
        foreach (var (place, variable) in _copied)
            read(variable.A, variable.B, columns.Row(place));
        if (_program is null)
            return;

        using var borrowed = columns.Workspace.Borrow();
        var inputs = columns.Workspace.Take(_inputs.Length, columns.Columns);
        for (var i = 0; i < _inputs.Length; i++)
            read(_inputs[i].A, _inputs[i].B, inputs.Row(i));
        for (var first = 0; first < columns.Columns; first += Chunk)
        {
            var count = Math.Min(Chunk, columns.Columns - first);
            for (var i = 0; i < _inputs.Length; i++)
                Copy(inputs.Row(i)[first..], 1, _input.Span[i..], _inputs.Length, count);
            _program.Run(_input.Span, 0, _output.Span, 0, count, _values);
            for (var i = 0; i < _computedPlaces.Length; i++)
                Copy(_output.Span[i..], _computedPlaces.Length, columns.Row(_computedPlaces[i])[first..], 1, count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(ReadOnlySpan<TLane> from, int fromStride, Span<TLane> to, int toStride, int count)
    {
        for (var i = 0; i < count; i++)
            to[i * toStride] = from[i * fromStride];
    }
}
