namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>A stage's accepted results, which wait here until all earlier blocks are merged.</summary>
internal sealed class MergeQueue(long merged)
{
    private readonly Dictionary<long, Entry> _waiting = [];
    private long _merged = merged;

    public long Bytes { get; private set; }

    /// <summary>Adds a result, and the merges that no earlier unit now holds up.</summary>
    /// <param name="merge">The result.</param>
    /// <param name="trusted">The worker on whose word alone it rests; null if it was checked.</param>
    /// <param name="instructions">Receives the merges.</param>
    public void Add(Instruction.Merge merge, Standing? trusted, List<Instruction> instructions)
    {
        var added = new Entry(merge, trusted);
        _waiting.Add(merge.Unit.First, added);
        Bytes += added.Bytes;
        while (_waiting.Remove(_merged, out var next))
        {
            _merged += next.Merge.Unit.Count;
            Bytes -= next.Bytes;
            next.Trusted?.Jobs.Add(next.Merge.Unit.Job);
            instructions.Add(next.Merge);
        }
    }

    /// <summary>Drops the results that rest on a worker's word, and gives their units.</summary>
    public List<Unit> Withdraw(WorkerId worker)
    {
        var withdrawn = _waiting.Values.Where(entry => entry.Trusted?.Worker == worker).ToList();
        foreach (var entry in withdrawn)
        {
            _waiting.Remove(entry.Merge.Unit.First);
            Bytes -= entry.Bytes;
        }

        return withdrawn.ConvertAll(entry => entry.Merge.Unit);
    }

    private readonly record struct Entry(Instruction.Merge Merge, Standing? Trusted)
    {
        // With its bookkeeping, so that even empty results cannot pile up without limit.
        public long Bytes => Merge.Partial.Length + 200;
    }
}
