using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>A design as its job runs it.</summary>
/// <param name="Design">Its settings.</param>
/// <param name="Number">Its place in the job, from 0.</param>
/// <param name="Earlier">
/// Replications that need not be computed again. They change its stages, and not its result.
/// </param>
internal sealed record DesignTask(Design Design, int Number, Replications? Earlier = null)
{
    /// <summary>Tasks with the same key have the same result, in whichever job.</summary>
    public string Key =>
        Design.Method is IStudy && IsIllustrated ? $"{Design.FullIdentity} with figures" : Design.FullIdentity;

    private bool IsIllustrated => Number < CampaignFigures.FewDesigns;

    public Plan<Result> CreatePlan()
    {
        var plan = Design.Method is IStudy
            ? StudyRun.CreatePlan(Design, Earlier, IsIllustrated)
            : Design.Method.CreateUntypedPlan(Design.Settings, Design.Seed);
        return plan.Select(Design.WithDoubtsOfData);
    }

    public DesignRecord Record(Result result) => new(Number)
    {
        Key = Key,
        Result = ResultCodec.Encode(result),
        Kept = result.Replications is [var all] ? new KeptDesign(Design.Identity, all).Encode() : null,
    };
}
