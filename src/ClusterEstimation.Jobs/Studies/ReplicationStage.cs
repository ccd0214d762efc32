using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>The replications of a design from <paramref name="first"/> up to <paramref name="end"/>.</summary>
/// <param name="layout">Their rows.</param>
/// <param name="experiment">The design.</param>
/// <param name="first">The first replication.</param>
/// <param name="end">One more than the last.</param>
/// <param name="pilot">Null to give <see cref="KeptRows"/>; otherwise the kept rows' tally, whose bins they are counted in.</param>
internal sealed class ReplicationStage(StudyLayout layout, Experiment experiment, long first, long end, Lazy<Tally>? pilot)
    : Stage("replications", Parts(end - first, experiment.BlockSize))
{
    public override long ExpectedBytes => pilot is null ? (end - first) * sizeof(double) * layout.Width : 0;

    /// <summary>Of a kept replication that did not fail.</summary>
    private int BytesOfRow => (sizeof(double) * layout.Width) + layout.Estimators.Count;

    public override IUnit StartUnit() => new Unit(this, pilot?.Value.StartBinned(), new Replicator(layout, experiment));

    public override IReducer StartReducer() => pilot is null ? new JoiningReducer() : new Reducer(pilot.Value.StartBinned());

    private (long First, long End) Span(long block) => (first + (block * experiment.BlockSize), Math.Min(end, first + ((block + 1) * experiment.BlockSize)));

    private sealed class Unit(ReplicationStage stage, Tally? tally, Replicator replicator) : IUnit
    {
        private readonly JoiningReducer _rows = new();

        public void Expect(long end) => replicator.Expect(stage.Span(end - 1).End);

        public void Run(long block, CancellationToken cancellation)
        {
            var (first, end) = stage.Span(block);
            var room = tally is null ? (int)(end - first) * stage.BytesOfRow : 0;
            _rows.Merge(Bytes.Of(writer => Replicate(first, end, writer, cancellation), room));
        }

        public byte[] Finish() => tally?.Save() ?? _rows.Save();

        public void Dispose() => replicator.Dispose();

        private void Replicate(long next, long end, BinaryWriter writer, CancellationToken cancellation)
        {
            while (next < end)
            {
                var batch = replicator.Run(next, end, cancellation);
                foreach (var replication in batch)
                {
                    if (tally is null)
                        KeptRows.Write(replication, writer);
                    else
                        tally.Add(replication.Number, replication.Row, replication.Causes);
                }

                next += batch.Length;
            }
        }
    }

    private sealed class Reducer(Tally tally) : IReducer
    {
        public void Merge(byte[] partial) => tally.Merge(partial);

        public byte[] Save() => tally.Save();
    }
}
