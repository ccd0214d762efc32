using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>Gives each kernel of one fit its G. In a large simulation, searches that need not be exact use fewer copies.</summary>
internal sealed class GapSource(FitDesign design, double[][] columns, RandomStream shocks)
{
    private const int FewestCopies = 4;
    private const double RoughSteps = 2e6;

    /// <summary>Null where all the copies cost little more.</summary>
    private readonly int? _roughCopies = design.Targets is not null
        && Math.Max(FewestCopies, (int)(RoughSteps / Math.Max(1, design.Steps) * design.Copies)) is var copies
        && 2 * copies <= design.Copies
        ? copies
        : null;

    public IGaps Full() => design.CreateGaps().Load(columns, shocks);

    public SearchPlan Search() => new(design, Full) { Rough = _roughCopies is null ? null : () => Rough() };

    /// <summary>It is exact at the estimate, and close to that nearby.</summary>
    public IGaps Near(Estimate estimate)
    {
        if (_roughCopies is null)
            return Full();
        var rough = Rough();
        rough.Anchor(estimate.Point, estimate.Gaps, CancellationToken.None);
        return rough;
    }

    private TargetGaps Rough() => (TargetGaps)new TargetGaps(design, _roughCopies).Load(columns, shocks);
}
