using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Scripts.Interpreters;

namespace ClusterEstimation.Methods.Scripts.Grids;

/// <summary>The draws of one cell: those at least and at most the observed statistic, and those that gave none.</summary>
internal readonly record struct DrawCount(int AtLeast, int AtMost, int Failed)
{
    public static DrawCount operator +(DrawCount a, DrawCount b) => new(a.AtLeast + b.AtLeast, a.AtMost + b.AtMost, a.Failed + b.Failed);
}

/// <summary>What some draws of some cells came to.</summary>
internal sealed class DrawTally : IReducer
{
    public SortedDictionary<int, DrawCount> Counts { get; } = [];

    public FailureLedger Failures { get; } = new();

    public bool HasNegative { get; set; }

    public void Add(int cell, DrawCount more) => Counts[cell] = Counts.GetValueOrDefault(cell) + more;

    public void Merge(byte[] partial)
    {
        using var reader = Bytes.Reader(partial);
        HasNegative |= reader.ReadBoolean();
        for (var left = reader.ReadCount(); left > 0; left--)
            Add(reader.ReadInt32(), new DrawCount(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32()));
        Failures.Merge(reader);
    }

    public byte[] Save() => Bytes.Of(writer =>
    {
        writer.Write(HasNegative);
        writer.WriteList(Counts, cell =>
        {
            foreach (var number in (int[])[cell.Key, cell.Value.AtLeast, cell.Value.AtMost, cell.Value.Failed])
                writer.Write(number);
        });
        Failures.Write(writer);
    });
}

/// <summary>Simulates the statistic in each cell. A block is one draw, and a cell's draws are consecutive.</summary>
internal sealed class DrawStage(ScriptCalls calls, Valued[] observed, int draws) : Stage("draws", (long)observed.Length * draws)
{
    public override long ExpectedBytes => 4L * sizeof(int) * observed.Length;

    public static DrawTally Read(byte[] outcome)
    {
        var tally = new DrawTally();
        tally.Merge(outcome);
        return tally;
    }

    public override IUnit StartUnit() => new Unit(new ScriptRunner(calls), observed, draws);

    public override IReducer StartReducer() => new DrawTally();

    private sealed class Unit(ScriptRunner runner, Valued[] observed, int draws) : IUnit
    {
        private readonly DrawTally _tally = new();

        public void Expect(long end) => runner.End = end;

        public void Run(long block, CancellationToken cancellation)
        {
            var (cell, (value, trouble)) = ((int)(block / draws), Valued.In(runner.Get(block, cancellation)));
            var (point, actual, _) = observed[cell];
            _tally.Add(cell, new DrawCount(value >= actual ? 1 : 0, value <= actual ? 1 : 0, double.IsNaN(value) ? 1 : 0));
            _tally.Failures.Add(trouble, point);
            _tally.HasNegative |= value < 0;
        }

        public byte[] Finish() => _tally.Save();

        public void Dispose() => runner.Dispose();
    }
}
