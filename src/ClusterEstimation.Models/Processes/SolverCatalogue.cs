using System.Diagnostics;
using ClusterEstimation.Models.Solvers;
using ClusterEstimation.Models.Solvers.Brock;

namespace ClusterEstimation.Models.Processes;

/// <summary>What a model may write under <c>solver</c>.</summary>
internal enum SolverName
{
    Brock,
    BrockTaste,
    BrockTasteClosedForm,
}

/// <summary>The one place that knows every solver.</summary>
internal static class SolverCatalogue
{
    public static ISolver Get(SolverName name) => name switch
    {
        SolverName.Brock => new ProjectionSolver(hasTaste: false),
        SolverName.BrockTaste => new ProjectionSolver(hasTaste: true),
        SolverName.BrockTasteClosedForm => new ClosedFormSolver(),
        _ => throw new UnreachableException($"Unhandled solver {name}."),
    };

    /// <summary>What to say of a solver's function where it has no meaning; null for any other name.</summary>
    public static string? ExplainMisplaced(string name) =>
        Enum.GetValues<SolverName>().Any(solver => Get(solver).Functions.Contains(name))
            ? $"{name} can stand only in the equations of a model that has a 'solver'."
            : null;
}
