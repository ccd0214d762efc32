using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Solvers;

/// <summary>
/// Finds, for each value of a model's parameters, the numbers of some functions that its equations call.
/// </summary>
/// <remarks>It keeps no state, so threads may share it.</remarks>
internal interface ISolver
{
    /// <summary>The names of the parameters or constants that it reads.</summary>
    IReadOnlyList<string> Inputs { get; }

    /// <summary>The names of the functions that it gives the equations.</summary>
    IReadOnlyList<string> Functions { get; }

    /// <summary>How many arguments each function takes.</summary>
    int States { get; }

    /// <summary>How many numbers a solution has.</summary>
    int SolutionLength { get; }

    /// <summary>The solution at finite inputs; null where there is none.</summary>
    double[]? Solve(double[] inputs);

    /// <summary>
    /// Writes a function of these terms, in which <see cref="Op.Solved"/> stands for the solution's numbers.
    /// </summary>
    int Write(Graph graph, string function, int[] states);

    /// <summary>The relative error in the model's Euler equation at a state.</summary>
    double EulerError(double[] inputs, double[] solution, double[] state);

    /// <summary>Whether a state lies beyond those for which the solution was found.</summary>
    bool IsOutside(double[] solution, double[] state);
}
