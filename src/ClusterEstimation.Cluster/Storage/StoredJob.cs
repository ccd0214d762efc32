using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>Reads a job's stored designs, holding only a few at a time.</summary>
/// <param name="id">The job's id.</param>
/// <param name="load">
/// Gives a value by its name, or null. Damage is thrown as <see cref="ClusterProblem.Damaged"/>.
/// </param>
internal sealed class StoredJob(string id, Func<string, Task<byte[]?>> load)
{
    private const int MostBytesAhead = 48 << 20;

    public Task<byte[]?> LoadAsync(string name) => load(name);

    /// <summary>Null if the value is absent or damaged.</summary>
    public async Task<byte[]?> TryLoadAsync(string name)
    {
        try
        {
            return await load(name);
        }
        catch (ClusterException error) when (error.Problem == ClusterProblem.Damaged)
        {
            return null;
        }
    }

    public async Task<byte[]> RequireAsync(string name) => await load(name)
        ?? throw new ClusterException(
        ClusterProblem.Damaged, $"The stored value {ValueNames.Key(id, name)} is missing.");

    /// <summary>Where the records are: by its checkpoint or, failing that, by reading every segment.</summary>
    public async Task<Checkpoint> IndexAsync(int designs)
    {
        if (await TryLoadAsync(ValueNames.Checkpoint) is { } saved && Checkpoint.TryDecode(saved) is { } checkpoint)
            return checkpoint.Designs.Length == designs ? checkpoint : new Checkpoint("", new DesignEntry[designs]);
        return await RebuildIndexAsync(designs);
    }

    public async Task<Checkpoint> RebuildIndexAsync(int designs)
    {
        var index = new Checkpoint("", new DesignEntry[designs]);
        for (var number = 0; ; number++)
        {
            try
            {
                if (await load(ValueNames.Designs(number)) is not { } bytes)
                    return index with { Segments = number };
                var segment = Segment.Decode(bytes);
                index = index.Fingerprint == "" ? index with { Fingerprint = segment.Fingerprint } : index;
                foreach (var record in segment.Records.Where(_ => segment.Fingerprint == index.Fingerprint))
                    index.Designs[record.Number] = new DesignEntry(Segment.StateOf(record), number, Seconds: 0);
            }
            catch (ClusterException error) when (error.Problem == ClusterProblem.Damaged)
            {
                // Its designs count as missing.
            }
        }
    }

    /// <summary>Takes the designs out of an index whose results, or replications, are damaged or missing.</summary>
    /// <returns>Their numbers.</returns>
    public async Task<List<int>> DropDamagedAsync(Checkpoint index, bool withKept)
    {
        var dropped = new List<int>();
        foreach (var segment in Ended(index).GroupBy(design => index.Designs[design].Segment).ToList())
        {
            var finished = segment.Where(design => withKept && index.Designs[design].State == DesignState.Finished)
                .ToList();
            if (!await HoldsAsync(ValueNames.Designs(segment.Key), segment)
                || (finished.Count > 0 && !await HoldsAsync(ValueNames.Kept(segment.Key), finished)))
            {
                dropped.AddRange(segment);
            }
        }

        dropped.ForEach(design => index.Designs[design] = default);
        return dropped;
    }

    /// <summary>
    /// The results and failures in the order of the designs, as often as wanted. A few are read only once.
    /// </summary>
    public Func<IAsyncEnumerable<DesignRecord>> Results(Checkpoint index)
    {
        List<DesignRecord>? all = null;
        async IAsyncEnumerable<DesignRecord> ReadAsync()
        {
            var (seen, bytes) = (new List<DesignRecord>(), 0L);
            await foreach (var record in InOrderAsync(index, Ended(index), ValueNames.Designs))
            {
                seen = (bytes += record.Size) <= MostBytesAhead ? seen : null;
                seen?.Add(record);
                yield return record;
            }

            all = seen;
        }

        return () => all?.ToAsyncEnumerable() ?? ReadAsync();
    }

    /// <summary>The replications of the finished designs, in their order.</summary>
    public IAsyncEnumerable<DesignRecord> Replications(Checkpoint index) =>
        InOrderAsync(
            index, Ended(index).Where(design => index.Designs[design].State == DesignState.Finished), ValueNames.Kept);

    /// <summary>Every record that is intact, with its replications, in no order. Of format 1, only those.</summary>
    public async IAsyncEnumerable<Segment> SalvageAsync()
    {
        var index = await TryLoadAsync(ValueNames.Checkpoint) is { } saved ? Checkpoint.TryDecode(saved) : null;
        if (index is null && await TryLoadAsync(ValueNames.Replications) is { } archive)
        {
            foreach (var segment in Segment.Of(ReplicationArchive.Decode(archive)))
                yield return segment;
        }

        index ??= await RebuildIndexAsync(Variation.MaxDesigns);
        foreach (var number in index.Designs.Where(design => design.State != DesignState.Missing)
            .Select(design => design.Segment).Distinct())
        {
            if (await TryLoadAsync(ValueNames.Designs(number)) is not { } bytes)
                continue;
            var segment = Segment.Decode(bytes);
            var more = await TryLoadAsync(ValueNames.Kept(number));
            var kept = (more is null ? [] : Segment.Decode(more).Records)
                .ToLookup(record => record.Number, record => record.Kept);
            DesignRecord WithKept(DesignRecord record) => record with { Kept = kept[record.Number].LastOrDefault() };
            yield return segment with { Records = [.. segment.Records.Select(WithKept)] };
        }
    }

    private static IEnumerable<int> Ended(Checkpoint index) =>
        Enumerable.Range(0, index.Designs.Length).Where(design => index.Designs[design].HasEnded);

    private async Task<bool> HoldsAsync(string name, IEnumerable<int> designs) =>
        await TryLoadAsync(name) is { } bytes
            && !designs.Except(Segment.Decode(bytes).Records.Select(record => record.Number)).Any();

    /// <summary>
    /// Designs end out of order. Those that are read early are kept, and the furthest dropped if they are too many.
    /// </summary>
    private async IAsyncEnumerable<DesignRecord> InOrderAsync(
        Checkpoint index, IEnumerable<int> designs, Func<int, string> nameOf)
    {
        var (ahead, bytes) = (new SortedList<int, DesignRecord>(), 0L);
        foreach (var design in designs)
        {
            var segment = index.Designs[design].Segment;
            if (!ahead.ContainsKey(design))
            {
                var records = Segment.Decode(await RequireAsync(nameOf(segment))).Records;
                foreach (var record in records.Where(
                    one => one.Number >= design && index.Designs[one.Number].Segment == segment))
                {
                    bytes += record.Size - (ahead.GetValueOrDefault(record.Number)?.Size ?? 0);
                    ahead[record.Number] = record;
                }

                for (; bytes > MostBytesAhead && ahead.Keys[^1] > design; ahead.RemoveAt(ahead.Count - 1))
                    bytes -= ahead.Values[^1].Size;
            }

            if (!ahead.Remove(design, out var next))
                throw new ClusterException(ClusterProblem.Damaged,
                    $"The stored value {ValueNames.Key(id, nameOf(segment))} lacks design {design + 1}.");
            bytes -= next.Size;
            yield return next;
        }
    }
}
