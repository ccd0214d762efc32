using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Scripts.Interpreters;

namespace ClusterEstimation.Methods.Scripts.Grids;

/// <summary>The number that a script gave at a point.</summary>
/// <param name="Point">The grid's parameters.</param>
/// <param name="Value">NaN if it failed.</param>
/// <param name="Trouble">Why, or else its first warning.</param>
internal sealed record Valued(double[] Point, double Value, Cause? Trouble)
{
    public static (double Value, Cause? Trouble) In(Answer answer) => answer.Numbers is [var value] && !double.IsNaN(value)
        ? (value, answer.Trouble)
        : (double.NaN, answer.HasFailed ? answer.Trouble : Cause.Unexplained);
}

/// <summary>One call at each of some points. A partial result is each call's number and cause in turn.</summary>
internal sealed class ValueStage(string name, ScriptCalls calls, int points) : Stage(name, points)
{
    public override long ExpectedBytes => Blocks * (1 + sizeof(double));

    /// <param name="name">What progress reports call the stage.</param>
    /// <param name="calls">One for each point.</param>
    /// <param name="points">How many; there may be none.</param>
    /// <param name="callsAfter">About how many the design makes after these.</param>
    public static Plan<Valued[]> Run(string name, ScriptCalls calls, int points, double callsAfter) => points == 0
        ? Plan.Done<Valued[]>([])
        : Plan.Of(new ValueStage(name, calls, points) { WorkAfter = callsAfter / points }, Valued[] (outcome) =>
        {
            using var reader = Bytes.Reader(outcome);
            return [.. Enumerable.Range(0, points).Select(point => new Valued(calls.PointOf(point), reader.ReadDouble(), Cause.Read(reader)))];
        });

    public override IUnit StartUnit() => new Unit(new ScriptRunner(calls));

    public override IReducer StartReducer() => new JoiningReducer();

    public override byte[] StandIn(byte[] firstBlock, CancellationToken cancellation) =>
        [.. Enumerable.Repeat(firstBlock, points).SelectMany(bytes => bytes)];

    private sealed class Unit(ScriptRunner runner) : IUnit
    {
        private readonly List<(double Value, Cause? Trouble)> _found = [];

        public void Expect(long end) => runner.End = end;

        public void Run(long block, CancellationToken cancellation) => _found.Add(Valued.In(runner.Get(block, cancellation)));

        public byte[] Finish() => Bytes.Of(writer =>
        {
            foreach (var (value, trouble) in _found)
            {
                writer.Write(value);
                Cause.Write(trouble, writer);
            }
        });

        public void Dispose() => runner.Dispose();
    }
}
