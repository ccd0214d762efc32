using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Jobs;

/// <summary>A method with checked settings, their data and a seed: all that a result depends on.</summary>
public sealed class Job
{
    /// <summary>The seed of a job that names none.</summary>
    public const long DefaultSeed = 1;

    /// <summary>2^53 − 1: R and JavaScript would read a larger seed back from a result as another number.</summary>
    internal const long MaxSeed = (1L << 53) - 1;

    internal Job(IReadOnlyList<Design> designs, IReadOnlyList<string> varied, ReplicationArchive? earlier = null) =>
        (Designs, Varied, Earlier) = (designs, varied, earlier);

    /// <summary>What a cluster's list of jobs and its logs call it; null for none. No result depends on it.</summary>
    public string? Name { get; private init; }

    /// <summary>The method to run.</summary>
    public Method Method => Designs[0].Method;

    /// <summary>The seed of every random stream in the job.</summary>
    public long Seed => JobSeed.Written(Designs[0].Seed);

    internal IReadOnlyList<Design> Designs { get; }

    /// <summary>The keys under <c>vary</c>; none unless this is a campaign.</summary>
    internal IReadOnlyList<string> Varied { get; }

    /// <summary>Replications that need not be computed again. They change the work, and not the result.</summary>
    internal ReplicationArchive? Earlier { get; }

    internal bool IsStudy => Method is IStudy;

    internal string Digest => Design.DigestOf(Describe());

    private ILookup<string, Replications>? EarlierByIdentity =>
        field ??= Earlier?.Designs.ToLookup(design => design.Identity, design => design.Replications);

    /// <summary>The same job under a name.</summary>
    /// <exception cref="SettingException">The name is empty or too long, or is not one line.</exception>
    public Job Named(string name) => new(Designs, Varied, Earlier) { Name = JobName.Checked(name) };

    internal string Label(Design design) => JobOutline.Label(Varied, design.Labels);

    /// <summary>This job with whatever it can use of an earlier one's replications.</summary>
    internal Job Extending(ReplicationArchive archive)
    {
        var matcher = new DesignMatcher(this);
        ArchivedDesign[] usable =
        [
            .. from earlier in archive.Designs
               from served in matcher.ServedBy(earlier.Kept)
               orderby served.Number
               group served.Usable by earlier.Identity into same
               select new ArchivedDesign(same.Key, [], same.MaxBy(earlier => earlier.Count)!),
        ];
        return usable.Length == 0
            ? this
            : new Job(Designs, Varied, archive with { Varied = [], Designs = usable }) { Name = Name };
    }

    internal DesignTask TaskOf(int design) =>
        new(Designs[design], design, EarlierByIdentity?[Designs[design].Identity].FirstOrDefault());

    /// <summary>Runs one design after another on the calling thread.</summary>
    /// <exception cref="JobFailedException">One of them failed.</exception>
    internal Result RunInline(CancellationToken cancellation = default)
    {
        if (Varied.Count == 0)
            return TaskOf(0).CreatePlan().RunInline(cancellation).WithNonFiniteNumbersFlagged();

        Result Run(Design design, int number) =>
            Naming(design, _ => TaskOf(number).CreatePlan().RunInline(cancellation));
        return CampaignResult.Of(Outline(), [.. Designs.Select(Run)]);
    }

    /// <summary>
    /// Does something with a design. If that fails in a campaign, the message says which design it was.
    /// </summary>
    internal T Naming<T>(Design design, Func<Design, T> act)
    {
        try
        {
            return act(design);
        }
        catch (JobFailedException error) when (Varied.Count > 0)
        {
            throw new JobFailedException($"With {Label(design)}: {error.Message}");
        }
    }

    internal JobOutline Outline() =>
        new(Method.Name, Fingerprints.Of(Method), IsStudy, Describe(), Varied,
            [.. Designs.Select(design => design.Labels)]);

    /// <summary>Every setting with its default filled in, and each data set as a digest.</summary>
    internal JsonObject Describe() => Varied.Count == 0 ? Designs[0].Describe() : CampaignDescription.Of(this);

    /// <summary>What to keep beside the result of this job; null unless it is a study.</summary>
    internal ReplicationArchive? Archive(Result result) => IsStudy
        ? new(Fingerprints.Of(Method), Digest, Varied, [.. Designs.Zip(result.Replications, (d, all) => new ArchivedDesign(d.Identity, d.Labels, all))])
        : null;
}
