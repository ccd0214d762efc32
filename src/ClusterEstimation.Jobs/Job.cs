using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Jobs;

/// <summary>A method with checked settings, their data and a seed: all that a result depends on.</summary>
public sealed class Job
{
    /// <summary>The seed of a job that names none.</summary>
    public const long DefaultSeed = 1;

    /// <summary>2^53 − 1: R and JavaScript would read a larger seed back from a result as another number.</summary>
    internal const long MaxSeed = (1L << 53) - 1;

    /// <exception cref="SettingException">The designs together are too large.</exception>
    internal Job(IReadOnlyList<Design> designs, IReadOnlyList<string> varied, ReplicationArchive? earlier = null)
    {
        (Designs, Varied, Earlier) = (designs, varied, earlier);
        if (IsStudy)
            StudyRules.RefuseToKeepTooMuch(designs);
    }

    /// <summary>The method to run.</summary>
    public Method Method => Designs[0].Method;

    /// <summary>The seed of every random stream in the job.</summary>
    public long Seed => Designs[0].Seed;

    internal IReadOnlyList<Design> Designs { get; }

    /// <summary>The keys under <c>vary</c>; none unless this is a campaign.</summary>
    internal IReadOnlyList<string> Varied { get; }

    /// <summary>Replications that need not be computed again. They change the work, and not the result.</summary>
    internal ReplicationArchive? Earlier { get; }

    internal bool IsStudy => Method is IStudy;

    internal string Digest => Design.DigestOf(Describe());

    internal string Label(Design design) => string.Join(", ", Varied.Zip(design.Labels, (key, value) => $"{key} = {value}"));

    /// <summary>This job with whatever it can use of an earlier one's replications.</summary>
    internal Job Extending(ReplicationArchive archive)
    {
        var known = archive.Designs.ToLookup(design => design.Identity, design => design.Replications);
        ArchivedDesign[] usable =
        [
            .. from design in IsStudy ? Designs : []
               let identity = design.Identity
               let best = known[identity].Select(earlier => StudyRun.Usable(design, earlier)).MaxBy(earlier => earlier?.Count)
               where best is not null
               group best by identity into same
               select new ArchivedDesign(same.Key, [], same.MaxBy(earlier => earlier.Count)!),
        ];
        return usable.Length == 0 ? this : new Job(Designs, Varied, archive with { Varied = [], Designs = usable });
    }

    internal Plan<Result> CreatePlan()
    {
        var earlier = Earlier?.Designs.ToLookup(design => design.Identity, design => design.Replications);
        Plan<Result> PlanOf(Design design, int index) => (IsStudy
            ? StudyRun.CreatePlan(design, earlier?[design.Identity].FirstOrDefault(), illustrated: index < CampaignFigures.MostIllustrated)
            : Method.CreateUntypedPlan(design.Settings, design.Seed)).Select(design.WithDoubtsOfData);
        var plan = Varied.Count == 0
            ? PlanOf(Designs[0], 0)
            : SideBySideStage.Join([.. Designs.Select(PlanOf)], [.. Designs.Select(Label)]).Select(results => new CampaignResult(this, results).Describe());
        return plan.Select(result => result.WithNonFiniteNumbersFlagged());
    }

    /// <summary>Every setting with its default filled in, and each data set as a digest.</summary>
    internal JsonObject Describe() => Varied.Count == 0 ? Designs[0].Describe() : CampaignDescription.Of(this);

    /// <summary>What to keep beside the result of this job; null unless it is a study.</summary>
    internal ReplicationArchive? Archive(Result result) => IsStudy
        ? new(Fingerprints.Of(Method), Digest, Varied, [.. Designs.Zip(result.Replications, (d, all) => new ArchivedDesign(d.Identity, d.Labels, all))])
        : null;
}
