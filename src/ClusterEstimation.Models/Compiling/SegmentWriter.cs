using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Compiling;

/// <summary>Cuts some terms into segments, passing what a later one needs through the scratch area.</summary>
/// <param name="graph">The terms.</param>
/// <param name="places">Where the terms that are already in memory lie.</param>
/// <param name="outputs">The term for each column of the output.</param>
/// <param name="cumulates">Whether each output is added to what is already there.</param>
internal sealed class SegmentWriter(Graph graph, Dictionary<int, Address> places, IReadOnlyList<int> outputs, bool cumulates)
{
    /// <summary>Few enough for the runtime to inline every operation. It also keeps the time to compile linear in the model's size.</summary>
    private const int MostOperations = 40;

    private readonly List<List<Instruction>> _code = [[]];
    private readonly Dictionary<int, int> _inSegment = [];
    private readonly Dictionary<int, Instruction> _computedBy = [];
    private int _operations;
    private bool _hasLongOperation;

    public int ScratchWidth { get; private set; }

    /// <summary>Where each column of the output lies; by default side by side.</summary>
    public Func<int, int> OffsetOf { get; init; } = column => column;

    /// <param name="needed">All that the outputs are made of, in order.</param>
    public List<List<Instruction>> Write(List<int> needed)
    {
        foreach (var id in needed.FindAll(id => !places.ContainsKey(id)))
        {
            var term = graph[id];
            var op = term.Op == Op.Max && graph.NumberAt(term.B) is { } floor && !double.IsNaN(floor) ? Op.AtLeast : term.Op;
            MakeRoom(term.IsLong);
            _inSegment[id] = Add(_computedBy[id] = new Instruction(null, op, Array.ConvertAll(term.Operands, Fetch)));
        }

        foreach (var (column, id) in outputs.Index())
        {
            var result = cumulates ? Cumulate(id, new Address(Area.Output, OffsetOf(column))) : _computedBy.GetValueOrDefault(id) ?? Copy(id);
            result.Stores.Add(new Address(Area.Output, OffsetOf(column)));
        }

        return _code;
    }

    /// <summary>With one long operation in a loop, the CPU can overlap it with the same one on the next paths.</summary>
    private void MakeRoom(bool isLong)
    {
        if (_operations == MostOperations || (isLong && _hasLongOperation))
        {
            _code.Add([]);
            _inSegment.Clear();
            (_operations, _hasLongOperation) = (0, false);
        }

        (_operations, _hasLongOperation) = (_operations + 1, _hasLongOperation || isLong);
    }

    private Instruction Copy(int id) => _code[^1][Fetch(id)];

    private Instruction Cumulate(int id, Address earlier)
    {
        MakeRoom(isLong: false);
        return _code[^1][Add(new Instruction(null, Op.Add, [Add(new Instruction(earlier, default, [])), Fetch(id)]))];
    }

    private int Add(Instruction instruction)
    {
        _code[^1].Add(instruction);
        return _code[^1].Count - 1;
    }

    private int Fetch(int id)
    {
        if (_inSegment.TryGetValue(id, out var index))
            return index;
        if (!places.ContainsKey(id))
            _computedBy[id].Stores.Add(places[id] = new Address(Area.Scratch, ScratchWidth++));
        return _inSegment[id] = Add(new Instruction(places[id], default, []));
    }
}
