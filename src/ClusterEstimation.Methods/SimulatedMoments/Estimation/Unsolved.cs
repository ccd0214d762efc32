using ClusterEstimation.Models.Solvers;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>Says why a model has no solution at some parameters.</summary>
internal static class Unsolved
{
    /// <summary>Every cause, in the order in which a stage numbers them.</summary>
    public static IReadOnlyList<string> Causes { get; } =
        [ForwardSolver.Indeterminate, ForwardSolver.Unstable, ForwardSolver.Undetermined, ForwardSolver.NoSteadyState, Root.NoRoot];

    public static string Explain(string cause) => cause switch
    {
        ForwardSolver.Indeterminate =>
            "There is indeterminacy: the system has too few unstable roots, and so many stable solutions. "
            + "A passive policy rule does that.",
        ForwardSolver.Unstable => "The system has no stable solution: it has too many unstable roots, or they fail the rank condition.",
        ForwardSolver.Undetermined =>
            "The system does not determine its variables. One equation follows from the others, "
            + "or a coefficient is not finite.",
        ForwardSolver.NoSteadyState => "The system has no steady state: it has a constant, and a unit root in its expectations.",
        _ => "A constant's equation has no root between its min and max.",
    };
}
