using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Models.Compiling;

/// <summary>Compiled code that fills the rows of one tape from the rows of another, and from its own earlier rows.</summary>
/// <remarks>
/// A tape is laid out as [row][group][column], a group being one vector of paths, so dates and groups make one flat loop and a lag is a fixed offset.
/// The groups of a row are independent, which lets the CPU overlap their long operations.
/// </remarks>
internal sealed class RowProgram<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private readonly CompiledSegment<TLane>[] _segments;
    private readonly AlignedLanes<TLane> _scratch;
    private readonly int _groups;
    private readonly int _terms;
    private readonly bool _cumulates;
    private readonly Extent _input;
    private readonly Extent _output;

    /// <param name="graph">The terms.</param>
    /// <param name="outputs">The term for each column of the output.</param>
    /// <param name="groups">Vectors of paths in a row.</param>
    /// <param name="inputWidth">Columns of the input.</param>
    /// <param name="locate">For a shock or variable, its tape, its column and its row relative to the current one.</param>
    /// <param name="cumulates">Whether every row is added to one row of the output, in place of filling its own.</param>
    /// <param name="columnLength">If given, there is one group, and the output holds column after column.</param>
    public RowProgram(
        Graph graph, IReadOnlyList<int> outputs, int groups, int inputWidth,
        Func<Term, (Area Tape, int Column, int Shift)> locate, bool cumulates = false, int? columnLength = null)
    {
        (_groups, _terms, _cumulates) = (groups, graph.Count, cumulates);
        var needed = graph.Reach(outputs);
        var leaves = needed.Where(id => graph.Varies(id) && graph[id].Arity == 0)
            .ToDictionary(id => id, id => locate(graph[id]));
        IEnumerable<int> ShiftsIn(Area tape) =>
            leaves.Values.Where(leaf => leaf.Tape == tape).Select(leaf => leaf.Shift).Append(0);
        _input = new Extent(groups * inputWidth, ShiftsIn(Area.Input));
        var (outputWidth, columnStep) = columnLength is { } length ? (1, length) : (outputs.Count, 1);
        _output = new Extent(groups * outputWidth, ShiftsIn(Area.Output).Append((outputs.Count - 1) * columnLength ?? 0));

        var places = needed.Where(id => !graph.Varies(id)).ToDictionary(id => id, id => new Address(Area.Uniform, id));
        foreach (var (id, (tape, column, shift)) in leaves)
        {
            places[id] = new Address(
                tape, tape == Area.Input ? (shift * _input.Row) + column : (shift * _output.Row) + (column * columnStep));
        }

        var writer = new SegmentWriter(graph, places, outputs, cumulates) { OffsetOf = column => column * columnStep };
        var segments = writer.Write(needed);

        // Sums that need one segment go through a group's rows in one call, and so stay in registers.
        int[] strides = cumulates && segments.Count == 1
            ? [_input.Row, 0, 0]
            : [inputWidth, outputWidth, writer.ScratchWidth];
        _segments = [.. segments.Select(instructions => Emitter<TLane>.Compile(new Segment(instructions, strides)))];
        _scratch = new AlignedLanes<TLane>((groups * writer.ScratchWidth) + 1);
    }

    /// <summary>Fills rows of the output. The rows that lags and leads reach must lie within both tapes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Span<TLane> input, int inputRow, Span<TLane> output, int outputRow, int rows, double[] uniform)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(rows, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(uniform.Length, _terms);
        _input.Check(input.Length, inputRow, rows);
        _output.Check(output.Length, outputRow, _cumulates ? 1 : rows);
        ref var scratch = ref _scratch.Span[0];
        if (_segments is [var only] && !_cumulates)
        {
            only(ref input[inputRow * _input.Row], ref output[outputRow * _output.Row], ref scratch, ref uniform[0], rows * _groups);
            return;
        }

        if (_segments is [var sums])
        {
            var (inputWidth, outputWidth) = (_input.Row / _groups, _output.Row / _groups);
            for (var group = 0; group < _groups; group++)
            {
                ref var first = ref input[(inputRow * _input.Row) + (group * inputWidth)];
                sums(ref first, ref output[(outputRow * _output.Row) + (group * outputWidth)], ref scratch, ref uniform[0], rows);
            }

            return;
        }

        for (var row = 0; row < rows; row++)
        {
            ref var filled = ref output[(outputRow + (_cumulates ? 0 : row)) * _output.Row];
            foreach (var segment in _segments)
                segment(ref input[(inputRow + row) * _input.Row], ref filled, ref scratch, ref uniform[0], _groups);
        }
    }

    /// <summary>The length of a tape's row, and how far from the current one the code reads.</summary>
    private readonly struct Extent(int row, IEnumerable<int> shifts)
    {
        private readonly int _earliest = shifts.Min();
        private readonly int _latest = shifts.Max();

        public int Row => row;

        public void Check(int length, int first, int rows)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(first + _earliest);
            ArgumentOutOfRangeException.ThrowIfGreaterThan((long)(first + rows + _latest) * row, length);
        }
    }
}
