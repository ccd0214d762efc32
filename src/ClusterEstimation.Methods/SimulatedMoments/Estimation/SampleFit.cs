using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>Fits simulated samples one after another on the calling thread, for a study or a bootstrap.</summary>
internal sealed class SampleFit
{
    public const string NotIdentified = "not identified";

    private readonly FitDesign _design;
    private readonly IGaps _gaps;
    private readonly SearchPlan _search;

    public SampleFit(FitDesign design)
    {
        (_design, _gaps) = (design, design.CreateGaps());
        _search = new SearchPlan(design, () => _gaps);
    }

    public IGaps Gaps => _gaps;

    /// <returns>The fit, or null if there is none; and why its errors and test do not hold, if they do not.</returns>
    public ((Estimate Estimate, Inference Inference)? Fit, string? Cause) Run(
        double[][] sample, RandomStream shocks, double[]? start, CancellationToken cancellation,
        Resampling? resampling = null)
    {
        try
        {
            _ = resampling is null ? _gaps.Load(sample, shocks) : ((MomentGaps)_gaps).Load(sample, shocks, resampling);
            var estimate = _search.Run(start).RunInline(cancellation).Estimate;
            if (!estimate.Minimum.Converged)
                return (null, "no convergence");
            var inference = new Inference(_design, estimate);
            var cause = inference switch
            {
                { OnBound.Length: > 0 } => "on a bound",
                { Identification.Inverse: null } => NotIdentified,
                _ => null,
            };
            return ((estimate, inference), cause);
        }
        catch (JobFailedException failure) when (failure.Cause is not null)
        {
            return (null, failure.Cause);
        }
    }
}
