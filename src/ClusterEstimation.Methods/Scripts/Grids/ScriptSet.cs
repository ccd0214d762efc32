using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Scripts.Interpreters;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Scripts.Grids;

internal enum RejectingTail
{
    Auto,
    TwoSided,
    Upper,
    Lower,
}

internal sealed record ScriptSetSettings : GridSettings
{
    [Setting("Simulated samples for each cell.", AtLeast = 1, AtMost = 1e8)]
    public int Draws { get; init; } = 999;

    [Setting("The confidence level.", Above = 0, Below = 1)]
    public double Level { get; init; } = 0.95;

    [Setting("Which values of the statistic reject. Auto is upper if no simulated one is negative, and otherwise two-sided.")]
    public RejectingTail Tail { get; init; }

    public override ScriptCalls TrialCalls(long seed)
    {
        var grid = CreateGrid();
        return new(CreateDesign(), Call.Draw, draw => StreamOf(seed, draw), _ => grid.PointOf(grid.Count / 2));
    }

    /// <summary>The cell is not in the key, so that all share their shocks and the p-values vary smoothly.</summary>
    public static RandomStream StreamOf(long seed, long draw) => JobSeed.Stream(seed, RandomPurpose.Bootstrap, draw: draw);
}

/// <summary>Inverts a Monte Carlo test with a user's own statistic: Dufour (2006), or Hansen's (1999) grid bootstrap.</summary>
internal sealed class ScriptSet : Method<ScriptSetSettings>
{
    private const int Bisections = 6;

    public override string Name => "script.confidence-set";

    public override string Description => "Invert a Monte Carlo test of your own statistic, written in Python or R: a grid bootstrap for any model.";

    internal override TableSize LongestTable(ScriptSetSettings settings) => new(settings.CreateGrid().Count, settings.Names.Length + 5, "over");

    protected override void Validate(ScriptSetSettings settings)
    {
        settings.Validate();
        if (settings.Data is null)
            throw new SettingException("data", $"is missing; expected {SeriesType.Block}.");
        var fewest = TailCounts.FewestDraws(settings.Level, settings.Tail is RejectingTail.Upper or RejectingTail.Lower ? Tail.Upper : Tail.TwoSided);
        if (settings.Draws < fewest)
            throw new SettingException("draws", $"at this level a test needs at least {fewest:N0} draws to reject anything.");
    }

    protected override Plan<Result> CreatePlan(ScriptSetSettings settings, long seed)
    {
        var (design, grid) = (settings.CreateDesign(), settings.CreateGrid());
        var bisections = grid.Axes.Length == 1 ? Bisections : 0;

        Plan<TestedCells> Test(int count, Func<long, double[]> pointOf, int cellsAfter)
        {
            var observing = new ScriptCalls(design, Call.Observe, _ => JobSeed.Stream(seed, RandomPurpose.Data), pointOf);
            return ValueStage.Run("statistics", observing, count, (double)(count + cellsAfter) * settings.Draws).Then(observed =>
            {
                if (count == grid.Count && Array.TrueForAll(observed, cell => double.IsNaN(cell.Value)))
                    throw new JobFailedException($"On the data, the statistic failed in every cell. {observed[0].Trouble!.Text}.");
                var drawing = new ScriptCalls(
                    design, Call.Draw, call => ScriptSetSettings.StreamOf(seed, call % settings.Draws), call => observed[call / settings.Draws].Point);
                var stage = new DrawStage(drawing, observed, settings.Draws) { WorkAfter = (double)cellsAfter / count };
                return Plan.Of(stage, outcome => new TestedCells(settings, observed, DrawStage.Read(outcome)));
            });
        }

        Plan<Edge[]> Bisect(Edge[] edges, Tail tail, int left) => left == 0 || edges is []
            ? Plan.Done(edges)
            : Test(edges.Length, edge => [edges[edge].Middle], (left - 1) * edges.Length).Then(middles =>
                Bisect([.. edges.Select((edge, i) => edge.Halved(middles.IsInSet(i, tail)))], tail, left - 1));

        return
            from cells in Test(grid.Count, cell => grid.PointOf((int)cell), 2 * bisections)
            from edges in Bisect(bisections == 0 ? [] : Edge.AllOf(grid.Axes[0], cell => cells.IsInSet(cell, cells.Tail)), cells.Tail, bisections)
            select new SetReport(settings, grid, cells, edges).Describe();
    }
}

/// <summary>Two values of a set's one parameter, between which it ends.</summary>
/// <param name="Cell">The accepted cell of the grid beside it.</param>
/// <param name="Inside">An accepted value.</param>
/// <param name="Outside">A rejected one.</param>
internal sealed record Edge(int Cell, double Inside, double Outside)
{
    public double Middle => (Inside / 2) + (Outside / 2);

    public static Edge[] AllOf(double[] values, Func<int, bool> isInSet) =>
    [
        .. from cell in Enumerable.Range(0, values.Length).Where(isInSet)
           from next in (int[])[cell - 1, cell + 1]
           where next >= 0 && next < values.Length && !isInSet(next)
           select new Edge(cell, values[cell], values[next]),
    ];

    public Edge Halved(bool isMiddleInside) => isMiddleInside ? this with { Inside = Middle } : this with { Outside = Middle };
}
