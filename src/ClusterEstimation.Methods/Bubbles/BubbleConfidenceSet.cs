using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Bubbles.ConfidenceSets;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>
/// The (φ, λ) that a test of ρ̂ − E[ρ] does not reject, in y_t = ρ_t y_{t−1} + η_t with ln ρ_t ~ N(φ/T^α, λ²/T^α):
/// Banerjee, Chevillon and Kratz (2012), section 4.1.
/// </summary>
public sealed class BubbleConfidenceSet : Method<BubbleConfidenceSetSettings>
{
    private const int MaxCells = 1_000_000;

    /// <inheritdoc/>
    public override string Name => "bubbles.confidence-set";

    /// <inheritdoc/>
    public override string Description => "A grid-bootstrap confidence set for the drift and randomness of a near-explosive root.";

    /// <inheritdoc/>
    protected override void Validate(BubbleConfidenceSetSettings settings)
    {
        var length = new ObservedSeries(settings.Data).Length;
        var (phi, lambda) = (settings.Phi.Points, settings.Lambda.Points);
        if ((long)phi.Length * lambda.Length is var cells and > MaxCells)
            throw new SettingException(phi.Length > lambda.Length ? "phi" : "lambda", $"phi by lambda makes {cells:N0} cells; the limit is {MaxCells:N0}.");

        var furthestPhi = -phi[0] > phi[^1] ? phi[0] : phi[^1];
        var scale = PortableMath.Pow(length, settings.Alpha);
        RootLaw.RefuseExtreme(furthestPhi, lambda[^1], scale);
        if (settings.Test == BubbleTest.Asymptotic)
            RootLaw.RefuseExtreme(furthestPhi, lambda[^1], NullDistributions.DiffusionScale(scale, length));

        if (TailCounts.RejectionRank(settings.Draws, settings.Level, settings.Tail) < 1)
        {
            throw new SettingException(
                "draws",
                $"with {settings.Draws} no cell could ever be rejected at level {settings.Level}; " +
                $"that takes at least {TailCounts.FewestDraws(settings.Level, settings.Tail)}.");
        }
    }

    /// <inheritdoc/>
    protected override Plan<Result> CreatePlan(BubbleConfidenceSetSettings settings, long seed)
    {
        var observed = new ObservedSeries(settings.Data);
        var grid = new CellGrid(settings.Phi, settings.Lambda, PortableMath.Pow(observed.Length, settings.Alpha));
        return NullDistributions.Simulate(settings, observed, grid, seed)
            .Select(tests => ConfidenceSetResult.Describe(new ConfidenceSet(settings, observed, grid, tests)));
    }
}
