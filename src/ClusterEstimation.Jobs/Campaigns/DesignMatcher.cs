using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>Finds the designs of a job that an earlier job's work can serve.</summary>
internal sealed class DesignMatcher(Job job)
{
    private ILookup<string, int> ByKey =>
        field ??= Numbers.ToLookup(number => new DesignTask(job.Designs[number], number).Key);

    private ILookup<string, int> ByIdentity =>
        field ??= Numbers.Where(_ => job.IsStudy).ToLookup(number => job.Designs[number].Identity);

    private IEnumerable<int> Numbers => Enumerable.Range(0, job.Designs.Count);

    /// <summary>Those whose result this is.</summary>
    public IEnumerable<int> SameAs(DesignRecord earlier) => earlier.Result is null ? [] : ByKey[earlier.Key];

    /// <summary>Those that can use some of these replications, each with the part that it can use.</summary>
    public IEnumerable<(int Number, Replications Usable)> ServedBy(KeptDesign earlier) =>
        from number in ByIdentity[earlier.Identity]
        let usable = StudyRun.Usable(job.Designs[number], earlier.Replications)
        where usable is not null
        select (number, usable);
}
