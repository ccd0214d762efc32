namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>One life of one worker: a worker that restarts gets a new id.</summary>
internal readonly record struct WorkerId(string Value)
{
    public static WorkerId NewOn(string node) => new(NodeLife.NewOn(node));

    public override string ToString() => Value;
}

/// <summary>
/// A run of blocks of one stage. Its result depends on nothing else, so it needs no id of its own:
/// a result is as good from an attempt that was given up as from the latest.
/// </summary>
/// <param name="Job">The job's id.</param>
/// <param name="Stage">The stage's number in its design, from 0.</param>
/// <param name="First">The first block.</param>
/// <param name="Count">The number of blocks.</param>
/// <param name="Track">Tells apart the stages that a job has open at once. The lowest is served first.</param>
internal readonly record struct Unit(string Job, int Stage, long First, long Count, int Track = 0)
{
    public override string ToString() => $"stage {Stage + 1}, {(Count == 1 ? $"block {First}" : $"blocks {First} to {First + Count - 1}")}";
}
