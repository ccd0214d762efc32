using ClusterEstimation.Models.Processes;

namespace ClusterEstimation.Models.Simulation;

/// <summary>So many independent paths, each with its own burn-in and then so many observations.</summary>
internal readonly record struct Paths(int Count, int Burn, int Length)
{
    /// <summary>Paths that are stepped together.</summary>
    public const int Panel = 32;

    /// <summary>The most steps in one simulation, over all its paths.</summary>
    public const double MostSteps = 1e10;

    public int Panels => (Count + Panel - 1) / Panel;

    public int InPanel(int panel) => Math.Min(Panel, Count - (panel * Panel));

    public double Steps(Process process) => (double)Count * ((double)Burn + Length) * process.Substeps;
}
