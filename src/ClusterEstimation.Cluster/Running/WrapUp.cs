using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;

namespace ClusterEstimation.Cluster.Running;

/// <summary>Ends a job whose designs are all stored: writes its result from them, or says which failed.</summary>
internal static class WrapUp
{
    /// <returns>The job's error; null if its result is stored.</returns>
    /// <exception cref="ClusterException">The store cannot be used, or a design in it is damaged.</exception>
    public static async Task<string?> RunAsync(string id, Job job, Checkpoint index, JobStore store)
    {
        var (stored, failed) = (store.Read(id), index.Count(DesignState.Failed));
        var records = stored.Results(index);
        if (failed > 0)
        {
            var first = await records().FirstAsync(record => record.Failure is not null);
            var share = $"{failed:N0} of its {job.Designs.Count:N0} designs failed.";
            return job.Varied.Count == 0
                ? first.Failure
                : $"{share} With {job.Label(job.Designs[first.Number])}: {first.Failure}";
        }

        var outline = await stored.TryLoadAsync(ValueNames.Outline) is { } saved ? JobOutline.Decode(saved) : null;
        if (outline is null)
            await store.PutAsync(id, [new(ValueNames.Outline, (outline = job.Outline()).Encode())]);
        await foreach (var (number, page) in ResultPages.WriteAsync(outline, records).Index())
            await store.PutAsync(id, [new(ValueNames.Result(number), page)]);
        return null;
    }
}
