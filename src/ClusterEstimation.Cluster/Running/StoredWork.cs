using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Cluster.Running;

/// <summary>What the store holds for a job's unfinished designs. It is read only when each is opened.</summary>
/// <param name="job">The job.</param>
/// <param name="start">Its checkpoint.</param>
/// <param name="stored">Its values.</param>
/// <param name="noteDamage">Told what has to be computed again.</param>
internal sealed class StoredWork(Job job, Checkpoint start, StoredJob stored, Action<string> noteDamage)
{
    private readonly Dictionary<(int Number, bool IsModel), SavedDesign> _underWay =
        start.UnderWay.ToDictionary(design => (design.Number, design.IsModel));

    private (string Name, byte[]? Bytes) _lastRead = ("", null);

    /// <summary>Those that have not been opened again, and so stay in each checkpoint.</summary>
    public IEnumerable<SavedDesign> UnderWay => _underWay.Values;

    public bool IsUnderWay(int design) => _underWay.ContainsKey((design, false));

    public void Forget(int design, bool isModel) => _underWay.Remove((design, isModel));

    /// <summary>A design with any replications that an earlier job has given it.</summary>
    public async Task<DesignTask> TaskOfAsync(int design)
    {
        if (start.Designs[design] is not { State: DesignState.HasEarlier, Segment: var segment })
            return job.TaskOf(design);
        if (await ReadAsync(ValueNames.Kept(segment)) is { } bytes
            && Segment.Decode(bytes).Records.LastOrDefault(record => record.Number == design)?.Kept is { } kept)
        {
            return new DesignTask(job.Designs[design], design, KeptDesign.Decode(kept).Replications);
        }

        // Without those replications it has other stages.
        start.Designs[design] = default;
        Discard(design, isModel: false, ValueNames.Kept(segment));
        return job.TaskOf(design);
    }

    /// <summary>
    /// A design's checkpoint with the partial results of its pieces; null if it has none that is whole.
    /// </summary>
    public async Task<(SavedDesign Saved, Dictionary<Guid, List<byte[]>> Partials)?> LoadAsync(int design, bool isModel)
    {
        if (!_underWay.TryGetValue((design, isModel), out var saved))
            return null;
        var partials = new Dictionary<Guid, List<byte[]>>();
        foreach (var pieces in saved.Pieces.GroupBy(piece => ValueNames.Pieces(piece.Slot!.Value)))
        {
            var slot = await ReadAsync(pieces.Key) is { } bytes ? Piece.ReadSlot(bytes) : [];
            if (!pieces.All(piece => slot.ContainsKey(piece.Id)))
            {
                Discard(design, isModel, pieces.Key);
                return null;
            }

            foreach (var piece in pieces)
                partials[piece.Id] = slot[piece.Id];
        }

        return (saved, partials);
    }

    private void Discard(int design, bool isModel, string name)
    {
        Forget(design, isModel);
        var which = job.Varied.Count == 0 ? "The job" : $"The design with {job.Label(job.Designs[design])}";
        noteDamage($"{which} starts again from the beginning, as its stored value '{name}' is damaged or missing.");
    }

    private async Task<byte[]?> ReadAsync(string name)
    {
        const int MostBytesKept = 16 << 20;
        if (_lastRead.Name == name)
            return _lastRead.Bytes;
        var bytes = await stored.TryLoadAsync(name);
        _lastRead = bytes?.Length > MostBytesKept ? ("", null) : (name, bytes);
        return bytes;
    }
}
