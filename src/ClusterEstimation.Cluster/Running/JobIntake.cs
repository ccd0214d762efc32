using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Cluster.Running;

/// <summary>Puts a submitted job into the store, and takes a stored one out.</summary>
internal sealed class JobIntake(string id, NodeContext node, JobStore store)
{
    /// <param name="request">The submission.</param>
    /// <param name="package">Its bytes.</param>
    /// <param name="sources">Earlier jobs to take work from.</param>
    /// <param name="mustShareWith">One of those, if it is a mistake to have nothing in common with it.</param>
    /// <param name="whyNoScripts">The refusal, if the job has a script; null to take one.</param>
    public async Task<(Job Job, JobStatus Status, Checkpoint Start)> AcceptAsync(
        SubmitJob request, byte[] package, IReadOnlyList<string> sources, string? mustShareWith, string? whyNoScripts)
    {
        var job = JobPackage.Unpack(package, node.Catalogue);
        if (ScriptNeeds.Of(job) is [_, ..] needs && (whyNoScripts ?? Admission.WhyNot(needs)) is { } refusal)
            throw new InputException(refusal);
        if (mustShareWith is not null && !await new Adoption(job, node, store).FindsAnyAsync(mustShareWith))
        {
            var exempt = job.IsStudy ? " but replications, stop, quantiles, hypothesis and keep" : "";
            throw new InputException(
                $"--extend: the job {mustShareWith} has no design in common with this one. " +
                $"The method, the seed, the generator, the data and all settings{exempt} must be the same.");
        }

        var status = new JobStatus
        {
            Id = id,
            Name = request.Name is null ? null : JobName.Checked(request.Name),
            Key = request.Key,
            Method = job.Method.Name,
            Priority = request.Priority,
            SubmittedAt = DateTimeOffset.UtcNow,
            Designs = job.Designs.Count,
            Fingerprint = node.Fingerprint,
        };
        var start = Resumption.Beginning(job, node.Fingerprint) with { Sources = sources };
        StoredValue[] values = [new(ValueNames.Package, package), new(ValueNames.Outline, job.Outline().Encode())];
        await store.AcceptAsync(status, sources.Count == 0 ? values : [.. values, start.ToValue()]);
        return (job, status, start);
    }

    /// <exception cref="JobFailedException">Its package is damaged or gone.</exception>
    /// <exception cref="ClusterException">The store cannot be used.</exception>
    public async Task<(Job Job, int PackageBytes)> LoadAsync(JobStatus status)
    {
        var stored = store.Read(id);
        var package = await stored.TryLoadAsync(ValueNames.Package) ?? throw new JobFailedException(
            $"Its stored settings and data, {ValueNames.Key(id, ValueNames.Package)}, are damaged or missing. " +
            "Submit it again; the designs that it has finished are used.");
        var job = JobPackage.Unpack(package, node.Catalogue);
        var outline = job.Outline().Encode();

        // A job of format 1 has no count of designs, no outline and no checksum. An upgrade may change any job's
        // outline.
        if (status.Designs == 0)
            await store.PutAsync(id, [new(ValueNames.Package, package), new(ValueNames.Outline, outline)],
                status with { Designs = job.Designs.Count });
        else if (await stored.TryLoadAsync(ValueNames.Outline) is not { } saved || !saved.SequenceEqual(outline))
            await store.PutAsync(id, [new(ValueNames.Outline, outline)]);
        return (job, package.Length);
    }
}
