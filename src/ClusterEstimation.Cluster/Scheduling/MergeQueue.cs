namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>A stage's accepted results, which wait here until all earlier blocks are merged.</summary>
internal sealed class MergeQueue(long merged, long blocks)
{
    private readonly Dictionary<long, Entry> _waiting = [];
    private long _merged = merged;

    public long Bytes { get; private set; }

    public bool IsComplete => _merged == blocks;

    /// <summary>Adds a result, and the merges that no earlier unit now holds up.</summary>
    public void Add(Unit unit, Answer answer, bool isChecked, List<Instruction> instructions)
    {
        var added = new Entry(unit, answer, Trusted: isChecked ? null : answer.From);
        _waiting.Add(unit.First, added);
        Bytes += added.Bytes;
        while (_waiting.Remove(_merged, out var next))
        {
            _merged += next.Unit.Count;
            Bytes -= next.Bytes;
            next.Trusted?.Jobs.Add(next.Unit.Job);
            instructions.Add(new Instruction.Merge(next.Unit, next.Answer.Partial, next.Answer.Seconds, IsComplete));
        }
    }

    /// <summary>Drops the results that rest on a worker's word, and gives their units.</summary>
    public List<Unit> Withdraw(WorkerId worker)
    {
        var withdrawn = _waiting.Values.Where(entry => entry.Trusted?.Worker == worker).ToList();
        foreach (var entry in withdrawn)
        {
            _waiting.Remove(entry.Unit.First);
            Bytes -= entry.Bytes;
        }

        return withdrawn.ConvertAll(entry => entry.Unit);
    }

    private readonly record struct Entry(Unit Unit, Answer Answer, Standing? Trusted)
    {
        // With its bookkeeping, so that even empty results cannot pile up without limit.
        public long Bytes => Answer.Partial.Length + 200;
    }
}
