using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Commands.Local;

/// <summary>
/// The designs of the result that is in an output folder: their own results, and a study's replications.
/// </summary>
internal sealed class FinishedWork(JobOutline? outline, StoredJob? designs, ReplicationArchive? archive)
{
    /// <summary>Null if there are none, or they are of this very job, which is run afresh.</summary>
    public static async Task<FinishedWork?> FindAsync(OutputFolder folder, Job job, NodeLog log)
    {
        var archive = Extension.ReplicationsIn(folder, job);
        var id = Directory.Exists(folder.DesignsPath)
            ? Directory.EnumerateFiles(folder.DesignsPath, $"*.{ValueNames.Outline}")
            .Select(Path.GetFileNameWithoutExtension).FirstOrDefault()
            : null;
        var designs = id is null ? null : new JobStore(new FolderStorage(folder.DesignsPath), log).Read(id);
        var outline = designs is not null && await designs.TryLoadAsync(ValueNames.Outline) is { } saved
            ? JobOutline.Decode(saved)
            : null;
        var fits = outline is not null && (job.IsStudy
            ? (outline.Digest, outline.Fingerprint) == (archive?.JobDigest, archive?.Fingerprint)
            : outline.Digest != job.Digest);
        return fits || archive is not null ? new FinishedWork(fits ? outline : null, designs, archive) : null;
    }

    /// <summary>
    /// Moves a campaign's designs out of the state of the run that has just ended, without their replications.
    /// </summary>
    public static void Keep(OutputFolder folder, string id, bool isCampaign) => folder.Guarded(() =>
    {
        if (Directory.Exists(folder.DesignsPath))
            Directory.Delete(folder.DesignsPath, recursive: true);
        if (!isCampaign)
            return;
        Directory.CreateDirectory(folder.DesignsPath);
        string[] patterns = ["designs-*", ValueNames.Checkpoint, ValueNames.Outline];
        foreach (var file in patterns.SelectMany(
            name => Directory.GetFiles(folder.StatePath, ValueNames.Key(id, name))))
            File.Move(file, Path.Combine(folder.DesignsPath, Path.GetFileName(file)));
    });

    public IAsyncEnumerable<Segment> ReadAsync() =>
        archive is null ? designs!.SalvageAsync() : WithResultsAsync(archive);

    private async IAsyncEnumerable<Segment> WithResultsAsync(ReplicationArchive replications)
    {
        var index = outline is null ? new Checkpoint("", []) : await designs!.IndexAsync(outline.Labels.Count);
        if (outline is not null)
            await designs!.DropDamagedAsync(index, withKept: false);
        await using var results =
            (designs?.Results(index)() ?? AsyncEnumerable.Empty<DesignRecord>()).GetAsyncEnumerator();
        foreach (var (number, segment) in Segment.Of(replications).Index())
        {
            var hasResult = number < index.Designs.Length && index.Designs[number].HasEnded
                && await results.MoveNextAsync();
            yield return hasResult
                ? new Segment(index.Fingerprint, [results.Current with { Kept = segment.Records[0].Kept }])
                : segment;
        }
    }
}
