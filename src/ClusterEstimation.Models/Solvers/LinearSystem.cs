using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Models.Solvers;

/// <summary>Which matrix of <see cref="LinearEquations"/> a coefficient is in.</summary>
internal enum Part
{
    Lead,
    Current,
    Lag,
    Constant,
    Shock,
}

/// <summary>A term of the model's graph, and its place in the equations.</summary>
internal sealed record Coefficient(int Equation, Part Part, int Column, int Term);

/// <summary>A variable of a linear system: one of the model's, or one that holds a longer lag or lead of that.</summary>
internal sealed record SystemVariable(string Name, int Shift = 0, bool IsAuxiliary = false);

/// <summary>Simultaneous linear equations, whose coefficients depend on the parameters.</summary>
/// <remarks>Its solution has a row for each variable: its steady state, its constant, and then P and Q.</remarks>
internal sealed class LinearSystem(
    IReadOnlyList<SystemVariable> variables, IReadOnlyList<string> shocks, IReadOnlyList<Coefficient> coefficients) : IImplicitPart
{
    /// <summary>Threads share it, so it is replaced whole and never changed.</summary>
    private Solved? _last;

    public IReadOnlyList<SystemVariable> Variables => variables;

    public IReadOnlyList<string> Shocks => shocks;

    /// <summary>The variables whose lags appear.</summary>
    public IReadOnlyList<int> States { get; } =
        [.. coefficients.Where(one => one.Part == Part.Lag).Select(one => one.Column).Distinct().Order()];

    public bool HasConstants { get; } = coefficients.Any(one => one.Part == Part.Constant);

    private int Width => 2 + variables.Count + shocks.Count;

    public int SteadyState(int variable) => variable * Width;

    public int Constant(int variable) => SteadyState(variable) + 1;

    public int OnLag(int variable, int state) => Constant(variable) + 1 + state;

    public int OnShock(int variable, int shock) => OnLag(variable, variables.Count + shock);

    public Solution Solve(double[] values)
    {
        double[] inputs = [.. coefficients.Select(one => values[one.Term])];
        if (_last is not { } last || !last.Inputs.AsSpan().SequenceEqual(inputs))
            _last = last = new Solved(inputs, SolveAt(inputs));
        return last.Solution;
    }

    private Solution SolveAt(double[] inputs)
    {
        var n = variables.Count;
        Matrix<double> Of(Part part, int columns)
        {
            var matrix = Matrices.Build.Dense(n, columns);
            foreach (var (one, value) in coefficients.Zip(inputs).Where(pair => pair.First.Part == part))
                matrix[one.Equation, one.Column] += value;
            return matrix;
        }

        var equations = new LinearEquations(
            Of(Part.Lead, n), Of(Part.Current, n), Of(Part.Lag, n), Of(Part.Constant, 1).Column(0), Of(Part.Shock, shocks.Count));
        var (policy, failure) = ForwardSolver.Solve(equations);
        if (policy is null)
            return Solution.None(n * Width, failure!);

        // With a unit root there is no steady state, and the start is 0.
        var returning = Matrices.Build.DenseIdentity(n) - policy.OnLags;
        var steady = HasConstants && returning.ConditionNumber() < 1e9 ? returning.Solve(policy.Constant) : 0 * policy.Constant;
        var rows = Matrices.Build.DenseOfColumnVectors(steady, policy.Constant).Append(policy.OnLags).Append(policy.OnShocks);
        return new Solution(rows.ToRowMajorArray());
    }

    private sealed record Solved(double[] Inputs, Solution Solution);
}
