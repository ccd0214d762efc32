using System.Diagnostics;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods.SimulatedMoments.Language;

/// <summary>Writes the model that carries each variable's derivatives along with it, so that one run over the shocks gives the moments and D.</summary>
/// <remarks>Its moments are the first model's, and then their derivatives in each free parameter in turn.</remarks>
internal sealed class Differentiator
{
    /// <summary>Below the logarithm of any positive number.</summary>
    private const double LeastLog = -750;

    private readonly Model _model;
    private readonly Graph _graph;
    private readonly List<Variable> _variables;
    private readonly int _one;

    /// <summary>For each term, its partial derivative in each parameter and variable that it is made of, by the leaf's id.</summary>
    private readonly Dictionary<int, SortedDictionary<int, int>> _partials = [];

    /// <summary>The variable that holds each derivative that is not always zero.</summary>
    private readonly Dictionary<(int Variable, int Parameter), int> _carried = [];

    private Differentiator(Model model)
    {
        (_model, _graph, _variables) = (model, model.Graph.Copy(), [.. model.Variables]);
        _one = _graph.Number(1);
    }

    /// <summary>Null where the moments jump, or depend on parameters through more than the simulation, or where the result would be too large.</summary>
    public static Model? Of(Model model)
    {
        try
        {
            var isPlain = model.Solver is null && !model.HasJumps && !model.DataSideHasParameters && model.SimulatedTerms.Count == model.Moments.Count;
            return isPlain ? new Differentiator(model).Build() : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private Model Build()
    {
        IEnumerable<int> Terms(int[] variables) => variables.SelectMany(one => new[] { _variables[one].Equation, _variables[one].Initial }).OfType<int>();
        var stored = _model.Closure(_model.VariablesIn(_model.SimulatedTerms));
        foreach (var id in _graph.Reach([.. Terms(stored), .. _model.SimulatedTerms]))
            _partials[id] = Partials(id);

        foreach (var variable in stored)
        {
            foreach (var parameter in _graph.Leaves(Op.Parameter, Terms(_model.Closure([variable]))))
                _carried[(variable, parameter.A)] = _model.Variables.Count + _carried.Count;
        }

        foreach (var ((variable, parameter), _) in _carried.OrderBy(one => one.Value))
        {
            var own = _variables[variable];
            _variables.Add(own with { Equation = Slope(own.Equation!.Value, parameter), Initial = own.Initial is { } start ? Slope(start, parameter) : null });
        }

        var slopes = _model.Parameters.SelectMany((_, i) => _model.Moments.Select(moment => moment with { Model = Slope(moment.Model, i) }));
        return _model.With(_graph, _variables, [.. _model.Moments, .. slopes]);
    }

    /// <summary>The total derivative in a parameter: directly, and through every variable.</summary>
    private int Slope(int id, int parameter)
    {
        int? sum = null;
        foreach (var (leaf, partial) in _partials[id])
        {
            var term = _graph[leaf];
            int? moves = term.Op == Op.Parameter ? (term.A == parameter ? _one : null)
                : _carried.TryGetValue((term.A, parameter), out var carrier) ? _graph.Leaf(Op.Variable, carrier, term.B)
                : null;
            if (moves is { } by)
                sum = Plus(sum, Times(partial, by));
        }

        return sum ?? _graph.Number(0);
    }

    private SortedDictionary<int, int> Partials(int id)
    {
        var (term, partials) = (_graph[id], new SortedDictionary<int, int>());
        if (term.Op is Op.Parameter or Op.Variable)
            partials[id] = _one;

        // A power's third operand is only the way in which it is computed, and a square's two are one.
        var isSquare = term.Op == Op.Multiply && term.A == term.B;
        foreach (var (position, operand) in term.Operands.Take(isSquare ? 1 : 2).Index().Where(one => _partials[one.Item].Count > 0))
        {
            var local = isSquare ? Plus(operand, operand) : LocalSlope(id, isFirst: position == 0);
            foreach (var (leaf, inner) in _partials[operand])
                partials[leaf] = Plus(partials.TryGetValue(leaf, out var earlier) ? earlier : null, Times(local, inner));
        }

        return partials;
    }

    private int LocalSlope(int id, bool isFirst)
    {
        var (op, a, b) = (_graph[id].Op, _graph[id].A, _graph[id].B);
        int Inverse(int x) => _graph.Apply(Op.Inverse, x);
        int Chosen(int first) => isFirst ? first : _graph.Apply(Op.Subtract, _one, first);
        return op switch
        {
            Op.Negate => _graph.Number(-1),
            Op.Abs => _graph.Apply(Op.Sign, a),
            Op.Sqrt => Times(_graph.Number(0.5), Inverse(id)),
            Op.Exp => id,
            Op.Log => Inverse(a),
            Op.Add => _one,
            Op.Subtract => _graph.Number(isFirst ? 1 : -1),
            Op.Multiply => isFirst ? b : a,
            Op.Divide => isFirst ? Inverse(b) : Times(_graph.Apply(Op.Negate, Inverse(b)), id),
            Op.Min => Chosen(_graph.Apply(Op.Step, a, b)),
            Op.Max => Chosen(_graph.Apply(Op.Step, b, a)),
            Op.Power => Times(id, isFirst ? Times(b, Inverse(a)) : _graph.Apply(Op.Max, _graph.Apply(Op.Log, a), _graph.Number(LeastLog))),
            _ => throw new UnreachableException($"{op} has no derivative."),
        };
    }

    private int Plus(int? left, int right) => left is { } first ? _graph.Apply(Op.Add, first, right) : right;

    /// <summary>Factors that do not vary are gathered, so that their product is computed once.</summary>
    private int Times(int left, int right)
    {
        int Product(int a, int b) => a == _one ? b : b == _one ? a : _graph.Apply(Op.Multiply, a, b);
        (int Uniform, int Varying) Split(int id) => _graph[id] switch
        {
            _ when !_graph.Varies(id) => (id, _one),
            { Op: Op.Multiply } term when !_graph.Varies(term.A) => (term.A, term.B),
            { Op: Op.Multiply } term when !_graph.Varies(term.B) => (term.B, term.A),
            _ => (_one, id),
        };

        var (first, second) = (Split(left), Split(right));
        return Product(Product(first.Uniform, second.Uniform), Product(first.Varying, second.Varying));
    }
}
