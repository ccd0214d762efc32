using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Cluster.Running;

/// <summary>Keeps on the shelf what workers need for a job's open tracks, and no more.</summary>
internal sealed class Briefings(string job, BlobShelf shelf) : IDisposable
{
    private readonly Dictionary<Series, Blob> _data = [];
    private readonly Dictionary<int, Briefing> _open = [];

    /// <summary>Replaces whatever was on the track.</summary>
    public JobNews.TrackOpened Open(
        int track, Errand errand, IReadOnlyList<DesignTask> tasks, IReadOnlyList<Blob> outcomes,
            double seconds = double.PositiveInfinity)
    {
        var before = _open.GetValueOrDefault(track);
        var designs = before is not null && before.Tasks.SequenceEqual(tasks)
            ? before.Designs
            : [.. tasks.Select(Describe)];
        var briefs = Array.ConvertAll(designs, design => design.Brief);
        var brief = new Blob(new Brief(errand, briefs, [.. outcomes.Select(blob => blob.Name)], seconds).Encode());
        var blobs = designs.SelectMany(design => design.Blobs).Concat(outcomes).Append(brief).Distinct();
        var opened = new JobNews.TrackOpened(job, track, outcomes.Count, Blocks: 1, Done: 0, brief.Name)
        {
            Brief = brief.Bytes.Length <= BlobServerActor.ChunkBytes ? brief.Bytes : null,
        };
        _open[track] = new Briefing(tasks, designs, [.. blobs.Select(shelf.Put)], opened);
        before?.Handles.ForEach(handle => handle.Dispose());
        return opened;
    }

    /// <summary>Null unless the track is at that stage.</summary>
    public BlobRef? InputsOf(int track, int stage) =>
        _open.GetValueOrDefault(track)?.Opened is { } opened && opened.Stage == stage ? opened.Inputs : null;

    public void Close(int track)
    {
        if (_open.Remove(track, out var briefing))
            briefing.Handles.ForEach(handle => handle.Dispose());
    }

    public void Dispose() => _open.Keys.ToList().ForEach(Close);

    private (BriefDesign Brief, Blob[] Blobs) Describe(DesignTask task)
    {
        var series = new OrderedDictionary<string, Series>();
        var settings = task.Design.Describe(series).ToJsonString();
        Blob[] data =
            [.. series.Values.Select(one => _data.GetValueOrDefault(one) ?? (_data[one] = new Blob(one.Encode())))];
        var earlier = task.Earlier is null ? null : new Blob(new KeptDesign("", task.Earlier).Encode());
        var brief =
            new BriefDesign(task.Number, settings, [.. series.Keys.Zip(data.Select(blob => blob.Name))], earlier?.Name);
        return (brief, earlier is null ? data : [.. data, earlier]);
    }

    private sealed record Briefing(
        IReadOnlyList<DesignTask> Tasks, (BriefDesign Brief, Blob[] Blobs)[] Designs, List<BlobShelf.Handle> Handles,
            JobNews.TrackOpened Opened);
}
