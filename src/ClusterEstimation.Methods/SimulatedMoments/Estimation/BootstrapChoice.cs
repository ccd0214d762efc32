using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>When a fit has a bootstrap although its job asks for none.</summary>
internal static class BootstrapChoice
{
    /// <summary>With fewer independent rows for each moment, Wald's 95% intervals can cover under 91%.</summary>
    public const int RowsForEachMoment = 150;

    /// <summary>The t-ratio allows for the simulation, so draws can do with a shorter one.</summary>
    private const double MostRatio = 10;

    private const int DrawsInEachTail = 10;

    /// <summary>Steps times parameters, over all draws: about ten seconds.</summary>
    private const double MostWork = 4e8;

    /// <summary>Statistics have no exact derivatives, so a search takes so many times the steps.</summary>
    private const double WithoutSlopes = 3;

    /// <summary>Solving a model counts as so many steps.</summary>
    private const double StepsForSolving = 1e5;

    /// <summary>The independent rows that a series with this first autocorrelation is worth, as for an AR(1).</summary>
    public static double EffectiveRows(FitDesign design, double autocorrelation) =>
        design.Rows * Math.Min(1, (1 - autocorrelation) / (1 + autocorrelation));

    public static bool IsSmall(FitDesign design, double autocorrelation) =>
        !design.Conditions.IsPublished && EffectiveRows(design, autocorrelation) < RowsForEachMoment * design.Moments.Count;

    /// <summary>How to fit the draws; null if that would take too long.</summary>
    public static FitDesign? Affordable(FitDesign design)
    {
        if (design is { Targets: not null, SimulatesAllData: false })
            return null;
        var tail = (decimal)Significance.Size(design.Options.Level) / 2;
        var count = Math.Max(399, Math.Ceiling(DrawsInEachTail / tail) - 1);
        var drawn = design with
        {
            Options = design.Options with
            {
                Draws = (int)Math.Min(count, int.MaxValue),
                Ratio = Math.Min(design.Options.Ratio, MostRatio),
            },
        };
        var steps = (design.Targets is null ? drawn.Steps : WithoutSlopes * drawn.Steps)
            + (10.0 * design.Rows * design.Moments.Count)
            + (design.Process is { Solver: null, Implicit: [] } ? 0 : StepsForSolving);
        return steps * design.Parameters.Count * (double)count <= MostWork ? drawn : null;
    }
}
