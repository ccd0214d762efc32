using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Solvers;

/// <summary>A solver within one model, whose numbers are found anew for each parameter value.</summary>
/// <param name="solver">The solver.</param>
/// <param name="inputs">The term for each of its inputs.</param>
/// <param name="graph">The model's terms.</param>
/// <param name="variables">The model's variables, to which each distinct call adds its states.</param>
internal sealed class SolverUse(ISolver solver, int[] inputs, Graph graph, List<Variable> variables) : IAddedFunctions
{
    private readonly List<int[]> _calls = [];

    /// <summary>Threads share it, so it is replaced whole and never changed.</summary>
    private Solved? _last;

    public ISolver Solver => solver;

    public IReadOnlyList<int> Inputs => inputs;

    /// <summary>
    /// Hidden variables that hold the states at which the equations call a function, call after call.
    /// </summary>
    public List<int> StateVariables { get; } = [];

    IReadOnlyList<string> IAddedFunctions.Names => solver.Functions;

    int IAddedFunctions.Arity => solver.States;

    public double[] InputValues(double[] values) => Array.ConvertAll(inputs, id => values[id]);

    /// <summary>
    /// The numbers that <see cref="Op.Solved"/> reads, which must not be changed; NaN where there is no solution.
    /// </summary>
    public double[] Solve(double[] values)
    {
        var given = InputValues(values);
        if (!given.All(double.IsFinite))
            return Unsolved();
        if (_last is { } last && last.Inputs.AsSpan().SequenceEqual(given))
            return last.Solution;

        var solution = solver.Solve(given) ?? Unsolved();
        _last = new Solved(given, solution);
        return solution;
    }

    int IAddedFunctions.Call(string name, int[] arguments)
    {
        if (!_calls.Exists(call => call.SequenceEqual(arguments)))
        {
            _calls.Add(arguments);
            StateVariables.AddRange(Enumerable.Range(variables.Count, arguments.Length));
            variables.AddRange(arguments.Select(state => new Variable("a solver's state") { Equation = state }));
        }

        return solver.Write(graph, name, arguments);
    }

    private double[] Unsolved() => [.. Enumerable.Repeat(double.NaN, solver.SolutionLength)];

    private sealed record Solved(double[] Inputs, double[] Solution);
}
