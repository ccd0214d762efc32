using ClusterEstimation.Cluster.Scheduling;

namespace ClusterEstimation.Tests.Cluster.Scheduling;

/// <summary>A job that insists on each block in order, and keeps a sum that shows whether each was counted once.</summary>
internal sealed record SimulatedJob(string Id, long[] Stages, int Priority, bool KillsWorkers)
{
    private (int Stage, long Merged, long Sum) _saved;

    public bool Submitted { get; set; }

    public int Stage { get; private set; }

    public long Merged { get; private set; }

    /// <summary>Of 1 + the number of every block merged.</summary>
    public long Sum { get; private set; }

    public Unit? KilledBy { get; set; }

    public bool HasEnded => Stage == Stages.Length || KilledBy is not null;

    public static byte[] PartialOf(Unit unit) => BitConverter.GetBytes(unit.Count * ((2 * unit.First) + unit.Count + 1) / 2);

    /// <summary>True if that ended a stage.</summary>
    public bool Merge(Instruction.Merge merge)
    {
        Assert.Equal((Stage, Merged), (merge.Unit.Stage, merge.Unit.First));
        (Merged, Sum) = (Merged + merge.Unit.Count, Sum + BitConverter.ToInt64(merge.Partial));
        if (Merged != Stages[Stage])
            return false;
        (Stage, Merged) = (Stage + 1, 0);
        Checkpoint();
        return true;
    }

    public void Checkpoint() => _saved = (Stage, Merged, Sum);

    public void RollBack() => (Stage, Merged, Sum) = _saved;
}
