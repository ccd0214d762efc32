using ClusterEstimation.Methods.SimulatedMoments.Language;

namespace ClusterEstimation.Methods.SimulatedMoments.Brock;

/// <summary>A solver within one model: it writes the policy functions as terms, whose coefficients are found anew for each parameter value.</summary>
internal sealed class SolverUse(BrockSolver solver, Graph graph, Func<string, int> input)
{
    private double[] _last = [];

    public BrockSolver Solver => solver;

    public int[] Inputs { get; } = [.. solver.Inputs.Select(input)];

    /// <summary>Hidden variables that hold the states at which the equations call a policy function, a set for each distinct call.</summary>
    public List<int> Arguments { get; } = [];

    public double[] InputValues(double[] values) => Array.ConvertAll(Inputs, id => values[id]);

    /// <summary>The numbers that <see cref="Op.Solved"/> reads; NaN where there is no solution.</summary>
    public double[] Solve(double[] values)
    {
        var (inputs, last) = (InputValues(values), _last);
        if (!inputs.All(double.IsFinite))
            return solver.Layout.Unsolved();
        if (!last.AsSpan().StartsWith(inputs))
            _last = last = [.. inputs, .. solver.Solve(inputs) ?? solver.Layout.Unsolved()];
        return last[inputs.Length..];
    }

    public int Call(string function, int[] states, List<Variable> variables)
    {
        if (!Arguments.Chunk(states.Length).Any(call => call.Select(variable => variables[variable].Equation!.Value).SequenceEqual(states)))
        {
            Arguments.AddRange(Enumerable.Range(variables.Count, states.Length));
            variables.AddRange(states.Select(state => new Variable("a solver's state") { Equation = state }));
        }

        var layout = solver.Layout;
        var isSaving = function == BrockSolver.Functions[0];
        var bases = states.Select((state, i) => Chebyshev(
            graph.Apply(Op.Divide, graph.Apply(Op.Subtract, state, Solved(PolicyLayout.Centre(i))), Solved(PolicyLayout.HalfWidth(i))), layout.Degree))
                .ToList();
        var value = Sum(bases, [.. layout.Powers.Index()], axis: 0, isSaving ? layout.FirstSaving : layout.FirstPrice);
        if (solver.FitsLogarithms)
            return value;
        return isSaving
            ? graph.Apply(Op.Negate, graph.Apply(Op.Log, graph.Apply(Op.Add, graph.Number(1), graph.Apply(Op.Exp, graph.Apply(Op.Negate, value)))))
            : graph.Apply(Op.Log, value);
    }

    private int Solved(int index) => graph.Leaf(Op.Solved, index);

    private List<int> Chebyshev(int x, int degree)
    {
        List<int> basis = [graph.Number(1), x];
        var twice = graph.Apply(Op.Add, x, x);
        while (basis.Count <= degree)
            basis.Add(graph.Apply(Op.Subtract, graph.Apply(Op.Multiply, twice, basis[^1]), basis[^2]));
        return basis;
    }

    /// <summary>The polynomial nested axis by axis, which takes one product for each coefficient.</summary>
    private int Sum(List<List<int>> bases, (int Index, int[] Powers)[] terms, int axis, int first) => axis == bases.Count
        ? Solved(first + terms[0].Index)
        : terms.GroupBy(term => term.Powers[axis])
            .Select(same =>
                Sum(bases, [.. same], axis + 1, first) is var inner && same.Key == 0 ? inner : graph.Apply(Op.Multiply, bases[axis][same.Key], inner))
            .Aggregate((left, right) => graph.Apply(Op.Add, left, right));
}
