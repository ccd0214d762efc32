using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>The first release's checkpoint, which held all of a job's work so far.</summary>
/// <remarks>
/// A campaign's stage was the current stages of all its unfinished designs, block after block. Its bytes are, for each
/// of those that it had reached, the design's place among them and its own bytes with their length.
/// </remarks>
/// <param name="Fingerprint">Of the nodes that computed it.</param>
/// <param name="Outcomes">Of the stages that are finished.</param>
/// <param name="Done">The blocks of the current stage that are merged.</param>
/// <param name="Partial">Their partial result.</param>
/// <param name="Effort">What it took so far.</param>
internal sealed record Format1Checkpoint(
    string Fingerprint, IReadOnlyList<byte[]> Outcomes, long Done, byte[] Partial, Effort Effort)
{
    /// <summary>Null for a checkpoint of a later format.</summary>
    public static Format1Checkpoint? TryDecode(byte[] bytes)
    {
        using var reader = Bytes.Reader(bytes);
        return reader.ReadInt32() != 1
            ? null
            : new Format1Checkpoint(
                reader.ReadString(), reader.ReadList(reader.ReadBlock), reader.ReadInt64(), reader.ReadBlock(),
                new Effort(reader.ReadInt64(), reader.ReadInt64(), reader.ReadDouble()));
    }

    /// <summary>The same work, design by design.</summary>
    public List<SavedDesign> Split(Job job)
    {
        if (job.Varied.Count == 0)
            return [Save(0, [.. Outcomes], Done, Partial)];

        var stages = Outcomes.Select(PartsOf).ToList();
        var (current, blocksLeft) = (PartsOf(Partial), Done);
        var saved = new List<SavedDesign>();
        for (var number = 0; number < job.Designs.Count; number++)
        {
            var (plan, outcomes) = (job.TaskOf(number).CreatePlan(), new List<byte[]>());
            foreach (var parts in stages.TakeWhile(_ => plan.Stage is not null))
            {
                outcomes.Add(parts.Dequeue());
                plan = plan.After(outcomes[^1]);
            }

            var done = Math.Min(blocksLeft, plan.Stage?.Blocks ?? 0);
            blocksLeft -= done;
            if (done > 0 || outcomes.Count > 0)
                saved.Add(Save(number, outcomes, done, done > 0 ? current.Dequeue() : []));
        }

        return saved;
    }

    private static SavedDesign Save(int number, List<byte[]> outcomes, long done, byte[] partial)
    {
        Piece[][] finished = [.. outcomes.Select(outcome => (Piece[])[new([outcome])])];
        Piece[] current = done > 0 ? [new([partial])] : [];
        return new(number, IsModel: false, finished, current, done, Seconds: 0);
    }

    private static Queue<byte[]> PartsOf(byte[] joined)
    {
        var parts = new Queue<byte[]>();
        using var reader = Bytes.Reader(joined);
        while (reader.BaseStream.Position < joined.Length)
        {
            reader.ReadInt32();
            parts.Enqueue(reader.ReadBlock());
        }

        return parts;
    }
}
