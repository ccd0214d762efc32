using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Cluster.Running;

/// <summary>Where a stored job goes on from.</summary>
/// <param name="Start">Its checkpoint, in today's format.</param>
/// <param name="What">Says so to the user.</param>
/// <param name="WhyDiscarded">Why the stored checkpoint was not used, if there was one.</param>
internal sealed record Resumption(Checkpoint Start, string What, string? WhyDiscarded = null)
{
    private const string Afresh = "Started again from the beginning, as";

    /// <summary>Of the first design that is under way.</summary>
    public (long Block, int StageNumber) Place =>
        Start.UnderWay is [var first, ..] ? (first.Done, first.Finished.Length + 1) : (0, 1);

    public bool HasWork => Start.UnderWay.Count > 0 || Start.Designs.Any(design => design.HasEnded);

    public static Checkpoint Beginning(Job job, string fingerprint) =>
        new(fingerprint, new DesignEntry[job.Designs.Count]);

    /// <exception cref="ClusterException">The store cannot be used. Nothing is lost by calling again.</exception>
    public static async Task<Resumption> FindAsync(string id, Job job, JobStore store, string fingerprint)
    {
        var (checkpoint, first, whyNot) = await ReadAsync(id, job, store);
        var former = first?.Fingerprint ?? checkpoint!.Fingerprint;
        if (former != "" && !Fingerprints.NodesAgree(job.Method, former, fingerprint))
        {
            await store.DiscardWorkAsync(id);
            whyNot = $"its numerics fingerprint is {former}, and this build's is {fingerprint}";
            return new(Beginning(job, fingerprint), $"{Afresh} the checkpoint cannot be used: {whyNot}.", whyNot);
        }

        if (first is not null)
        {
            var migrated = await MigrateAsync(id, job, store, first, fingerprint);
            return new(
                migrated, $"Resumed from the checkpoint at block {first.Done:N0} of stage {first.Outcomes.Count + 1}.");
        }

        var start = checkpoint!.Designs.Length == 0
            ? Beginning(job, fingerprint)
            : checkpoint with { Fingerprint = fingerprint };
        var found = new Resumption(start, "", whyNot);
        return found with { What = found.Describe(job) };
    }

    private static async Task<(Checkpoint?, Format1Checkpoint?, string? WhyNot)> ReadAsync(
        string id, Job job, JobStore store)
    {
        string? whyNot = null;
        try
        {
            if (await store.LoadAsync(id, ValueNames.Checkpoint) is { } saved)
                return (Checkpoint.TryDecode(saved), Format1Checkpoint.TryDecode(saved), null);
        }
        catch (ClusterException error) when (error.Problem == ClusterProblem.Damaged)
        {
            whyNot = "it is damaged";
        }

        return (await store.Read(id).RebuildIndexAsync(job.Designs.Count), null, whyNot);
    }

    /// <summary>The old checkpoint is replaced in one write, after all that the new one points to.</summary>
    private static async Task<Checkpoint> MigrateAsync(
        string id, Job job, JobStore store, Format1Checkpoint first, string fingerprint)
    {
        var (log, underWay) = (new ProgressLog(Beginning(job, fingerprint)), first.Split(job));
        await store.PutAsync(id, log.Prepare(underWay, first.Effort, progress: 0).Values);
        return log.Index with { UnderWay = underWay, Effort = first.Effort };
    }

    private string Describe(Job job)
    {
        var finished = $"{Start.Count(DesignState.Finished):N0} of {job.Designs.Count:N0} designs finished";
        return (HasWork, WhyDiscarded) switch
        {
            (false, null) => $"{Afresh} no checkpoint had been written yet.",
            (false, _) => $"{Afresh} the checkpoint cannot be used: {WhyDiscarded}.",
            (true, not null) => $"Resumed with {finished}, although the checkpoint cannot be used: {WhyDiscarded}.",
            _ when job.Varied.Count == 0 && Start.UnderWay.Count > 0 =>
                $"Resumed from the checkpoint at block {Place.Block:N0} of stage {Place.StageNumber}.",
            _ => $"Resumed from the checkpoint with {finished}.",
        };
    }
}
