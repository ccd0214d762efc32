using System.Diagnostics;
using ClusterEstimation.Jobs;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Models.Processes;

/// <summary>A process that carries its variables' derivatives along with them.</summary>
/// <param name="Process">The first process's terms and variables under the same numbers, and more.</param>
/// <param name="Slopes">
/// The derivative of every expression in the first free parameter, then in the second, and so on.
/// </param>
/// <param name="Origins">For each variable, the one whose derivative it is, or else itself.</param>
internal sealed record Derivatives(Process Process, IReadOnlyList<int> Slopes, IReadOnlyList<int> Origins);

/// <summary>
/// Differentiates a simulation, so that one run over the shocks gives some expressions and their derivatives.
/// </summary>
internal sealed class Differentiator
{
    /// <summary>Below the logarithm of any positive number.</summary>
    private const double LeastLog = -750;

    private readonly Process _process;
    private readonly Graph _graph;
    private readonly int _one;

    /// <summary>For each term, its partial derivative in each parameter and variable in it, by the leaf's id.</summary>
    private readonly Dictionary<int, SortedDictionary<int, int>> _partials = [];

    /// <summary>The variable that holds each derivative that is not always zero.</summary>
    private readonly OrderedDictionary<(int Variable, int Parameter), int> _carriers = [];

    /// <summary>The kinds of leaf that derivatives are taken in.</summary>
    private readonly Op[] _leaves;

    private Differentiator(Process process, Graph graph, params Op[] leaves)
    {
        (_process, _graph, _leaves) = (process, graph, leaves);
        _one = _graph.Number(1);
    }

    /// <summary>Null where there is a solver or a jump, or where the result would have too many terms.</summary>
    public static Derivatives? Of(Process process, IReadOnlyList<int> expressions)
    {
        var equations = process.StepTerms(process.VariablesIn(expressions));
        if (process.Solver is not null || process.Implicit.Count > 0 || process.Graph.HasJumps([.. expressions, .. equations]))
            return null;
        try
        {
            return new Differentiator(process, process.Graph.Copy(), Op.Parameter, Op.Variable).Build(expressions);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Adds to a process's graph the derivative of a smooth formula in each statistic, by the leaf's id.</summary>
    public static IReadOnlyDictionary<int, int> InStatistics(Process process, int formula)
    {
        var own = new Differentiator(process, process.Graph, Op.Statistic);
        foreach (var id in process.Graph.Reach(formula))
            own._partials[id] = own.Partials(id);
        return own._partials[formula];
    }

    private Derivatives Build(IReadOnlyList<int> expressions)
    {
        var stored = _process.Closure(_process.VariablesIn(expressions));
        foreach (var id in _graph.Reach([.. Definitions(stored), .. expressions]))
            _partials[id] = Partials(id);

        foreach (var variable in stored)
        {
            foreach (var parameter in _graph.Leaves(Op.Parameter, Definitions(_process.Closure([variable]))))
                _carriers[(variable, parameter.A)] = _process.Variables.Count + _carriers.Count;
        }

        List<Variable> carriers = [.. _carriers.Keys.Select(one => Carrier(one.Variable, one.Parameter))];
        List<int> slopes =
        [
            .. from parameter in Enumerable.Range(0, _process.Parameters.Count)
               from expression in expressions
               select Slope(expression, parameter),
        ];
        int[] origins = [.. Enumerable.Range(0, _process.Variables.Count), .. _carriers.Keys.Select(one => one.Variable)];
        return new(_process with { Graph = _graph, Variables = [.. _process.Variables, .. carriers] }, slopes, origins);
    }

    /// <summary>The equations and initial values of some variables.</summary>
    private IEnumerable<int> Definitions(int[] variables) => variables
        .Select(variable => _process.Variables[variable])
        .SelectMany(variable => new[] { variable.Equation, variable.Initial })
        .OfType<int>();

    private Variable Carrier(int variable, int parameter)
    {
        var origin = _process.Variables[variable];
        return origin with
        {
            Equation = Slope(origin.Equation!.Value, parameter),
            Initial = origin.Initial is { } initial ? Slope(initial, parameter) : null,
        };
    }

    /// <summary>The total derivative in a parameter: directly, and through every variable.</summary>
    private int Slope(int id, int parameter)
    {
        int? sum = null;
        foreach (var (leaf, partial) in _partials[id])
        {
            if (SlopeOfLeaf(_graph[leaf], parameter) is { } slope)
                sum = Plus(sum, Times(partial, slope));
        }

        return sum ?? _graph.Number(0);
    }

    /// <summary>Null where it is always zero.</summary>
    private int? SlopeOfLeaf(Term leaf, int parameter)
    {
        if (leaf.Op == Op.Parameter)
            return leaf.A == parameter ? _one : null;
        return _carriers.TryGetValue((leaf.A, parameter), out var carrier)
            ? _graph.Leaf(Op.Variable, carrier, leaf.B)
            : null;
    }

    private SortedDictionary<int, int> Partials(int id)
    {
        var term = _graph[id];
        var partials = new SortedDictionary<int, int>();
        if (_leaves.Contains(term.Op))
            partials[id] = _one;

        // A power's third operand is only the way in which it is computed, and a square's two are one.
        var isSquare = term.Op == Op.Multiply && term.A == term.B;
        foreach (var (position, operand) in term.Operands.Take(isSquare ? 1 : 2).Index())
        {
            if (_partials[operand].Count == 0)
                continue;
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
            Op.Tanh => _graph.Apply(Op.Subtract, _one, _graph.Apply(Op.Multiply, id, id)),
            Op.NormalCdf => NormalDensity(a),
            Op.NormalQuantile => Inverse(NormalDensity(id)),
            Op.Add => _one,
            Op.Subtract => _graph.Number(isFirst ? 1 : -1),
            Op.Multiply => isFirst ? b : a,
            Op.Divide => isFirst ? Inverse(b) : Times(_graph.Apply(Op.Negate, Inverse(b)), id),
            Op.Min => Chosen(_graph.Apply(Op.Step, a, b)),
            Op.Max => Chosen(_graph.Apply(Op.Step, b, a)),
            Op.Power when isFirst => Times(id, Times(b, Inverse(a))),
            Op.Power => Times(id, _graph.Apply(Op.Max, _graph.Apply(Op.Log, a), _graph.Number(LeastLog))),
            _ => throw new UnreachableException($"{op} has no derivative."),
        };
    }

    private int NormalDensity(int x)
    {
        var exponent = Times(_graph.Number(-0.5), _graph.Apply(Op.Multiply, x, x));
        return Times(_graph.Number(1 / NormalLaw.RootOfTwoPi), _graph.Apply(Op.Exp, exponent));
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
