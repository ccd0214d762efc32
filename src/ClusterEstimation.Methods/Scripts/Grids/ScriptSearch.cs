using System.Collections.Immutable;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Scripts.Interpreters;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Scripts.Grids;

internal sealed record ScriptSearchSettings : GridSettings
{
    [Setting("How many of the grid's lowest local minima to refine; 0 for the grid alone.", AtLeast = 0, AtMost = 100)]
    public int Starts { get; init; } = 3;

    [Setting("Refining ends when its step is below this share of the grid's spacing.", AtLeast = 1e-12, AtMost = 0.5)]
    public double Tolerance { get; init; } = 1e-4;

    public override ScriptCalls TrialCalls(long seed)
    {
        var grid = CreateGrid();
        return Calls(CreateDesign(), seed, call => grid.PointOf((int)(((grid.Count / 2) + call) % grid.Count)));
    }

    /// <summary>Every point has the same random numbers, so that a simulated criterion is a fixed function.</summary>
    public static ScriptCalls Calls(ScriptDesign design, long seed, Func<long, double[]> pointOf) =>
        new(design, Call.Criterion, _ => JobSeed.Stream(seed, RandomPurpose.Shocks), pointOf);
}

/// <summary>Minimises a user's criterion: over a grid, and then around its best points.</summary>
internal sealed class ScriptSearch : Method<ScriptSearchSettings>
{
    public override string Name => "script.search";

    public override string Description => "Minimise your own criterion, written in Python or R, over a grid and then around its best points.";

    internal override TableSize LongestTable(ScriptSearchSettings settings) => new(settings.CreateGrid().Count, settings.Names.Length + 1, "over");

    protected override void Validate(ScriptSearchSettings settings) => settings.Validate();

    protected override Plan<Result> CreatePlan(ScriptSearchSettings settings, long seed) => new Search(settings, seed).Run();

    private sealed class Search(ScriptSearchSettings settings, long seed)
    {
        private const int MostRounds = 150;

        private readonly ScriptDesign _design = settings.CreateDesign();
        private readonly ProductGrid _grid = settings.CreateGrid();

        public Plan<Result> Run() =>
            from cells in Evaluate("grid", _grid.Count, cell => _grid.PointOf((int)cell), settings.Starts * CallsLeft(share: 0.5))
            from ended in Refine(new State([.. Starts(cells)], []), settings.Starts == 0 ? MostRounds : 0)
            select Describe(cells, ended);

        private double CallsLeft(double share) =>
            2 * (1 + (settings.Names.Length * settings.Names.Length)) * Math.Max(0, -Math.ILogB(settings.Tolerance / share));

        private Plan<Valued[]> Evaluate(string stage, int count, Func<long, double[]> pointOf, double callsAfter) =>
            ValueStage.Run(stage, ScriptSearchSettings.Calls(_design, seed, pointOf), count, callsAfter);

        /// <summary>Each walker's values at its own points, from one stage.</summary>
        private Plan<Valued[][]> Evaluate(List<double[]>[] points, double callsAfter)
        {
            double[][] all = [.. points.SelectMany(own => own)];
            return Evaluate("refining", all.Length, point => all[point], callsAfter).Select(values => points
                .Select((own, i) => values.AsSpan(points.Take(i).Sum(earlier => earlier.Count), own.Count).ToArray()).ToArray());
        }

        /// <summary>The lowest cells with no lower neighbour. Of equal neighbours, only the first is one.</summary>
        private IEnumerable<Walker> Starts(Valued[] cells)
        {
            bool IsLowest(int cell) => double.IsFinite(cells[cell].Value) && !_grid.Neighbours(cell).Any(next =>
                double.IsFinite(cells[next.Cell].Value) && (cells[next.Cell].Value, next.Cell).CompareTo((cells[cell].Value, cell)) < 0);
            var starts = Enumerable.Range(0, _grid.Count).Where(IsLowest).OrderBy(cell => cells[cell].Value).Take(Math.Max(1, settings.Starts)).ToList();
            return starts.Count > 0
                ? starts.Select(cell => Walker.From(_grid, cell, cells[cell]))
                : throw new JobFailedException($"The criterion is finite at no point of the grid. {cells[0].Trouble?.Text}".TrimEnd());
        }

        private bool HasConverged(Walker walker) => walker.Share < settings.Tolerance || _grid.Count == 1;

        private Plan<State> Refine(State state, int round)
        {
            var walkers = state.Walkers;
            if (round == MostRounds || Array.TrueForAll(walkers, HasConverged))
                return Plan.Done(state);
            var callsAfter = walkers.Sum(walker => CallsLeft(walker.Share));
            return Evaluate(Array.ConvertAll(walkers, walker => HasConverged(walker) ? [] : walker.Around()), callsAfter).Then(around =>
                Evaluate([.. walkers.Zip(around, (walker, own) => own is [] ? [] : walker.Ahead(own))], callsAfter).Then(ahead =>
                {
                    var moved = walkers.Select((walker, i) => around[i] is [] ? walker : walker.After([.. around[i], .. ahead[i]]));
                    return Refine(new State([.. moved], state.Tried.AddRange(around.Concat(ahead).SelectMany(own => own))), round + 1);
                }));
        }

        private Result Describe(Valued[] cells, State ended)
        {
            var walkers = ended.Walkers.OrderBy(walker => walker.Best.Value).ToList();
            var distinct = walkers.Where((walker, i) => !walkers.Take(i).Any(walker.IsBeside)).ToList();
            var (best, failures) = (walkers[0].Best, new FailureLedger());
            foreach (var (point, _, trouble) in cells.Concat(ended.Tried))
                failures.Add(trouble, point);

            var estimates = new Table(EstimatesTable.Name, "parameter", "estimate");
            foreach (var (name, value) in settings.Names.Zip(best.Point))
                estimates.Add(name, value);
            var surface = TableOf("cells", cells);
            var refined = settings.Starts == 0 ? "" : $", and at {ended.Tried.Count:N0} more around the lowest";
            return new Result
            {
                Findings =
                [
                    $"The least criterion is {best.Value:G6}, at {settings.Describe(best.Point)}.",
                    $"{settings.Script.Name} was called at the grid's {cells.Length:N0} points{refined}, always with the same random numbers.",
                ],
                Values = new OrderedDictionary<string, Datum> { ["criterion"] = best.Value, ["evaluations"] = cells.Length + ended.Tried.Count },
                Tables = [estimates, TableOf("minima", distinct.Select(walker => walker.Best)), surface, failures.Describe(settings)],
                Figures = new GridFigure("criterion", "The criterion over the grid.", new("criterion", "Criterion")).Of(surface, _grid, settings.Names),
                Warnings =
                [
                    .. Warnings(distinct, cells),
                    .. failures.Warnings("Those points were passed over, and the minimum may lie among them."),
                    .. settings.Warnings(settings.Names),
                ],
            };
        }

        private Table TableOf(string name, IEnumerable<Valued> points)
        {
            var table = settings.CreateTable(name, "criterion");
            foreach (var (point, value, _) in points)
                table.Add([.. point.Select(coordinate => (Datum)coordinate), value.OrMissing()]);
            return table;
        }

        private IEnumerable<ResultWarning> Warnings(List<Walker> minima, Valued[] cells)
        {
            var best = minima[0].Best;
            bool IsOnEdge(string name, int axis) => _grid.Axes[axis] is [var least, .., var most] && (best.Point[axis] == least || best.Point[axis] == most);
            if (settings.Names.Where(IsOnEdge).ToArray() is [_, ..] names)
                yield return new("on-bound", $"The minimum is at the end of the grid for {Words.And(names)}, and may lie beyond it. Widen the grid.");
            if (settings.Starts > 0 && !HasConverged(minima[0]))
                yield return new("no-convergence", $"The criterion still fell after {MostRounds} rounds of refining. Search a finer grid around this point.");
            if (cells.Count(cell => cell.Value == best.Value) > 1)
                yield return new("flat-criterion", "Several points of the grid have the least criterion, so it does not determine the parameters.");
            if (minima.Count > 1)
                yield return new("several-minima", "The searches ended at different points, which the table 'minima' lists. A finer grid may find a lower one.");
        }

        /// <summary>It is never changed, since a plan may be taken up from any stage more than once.</summary>
        private sealed record State(Walker[] Walkers, ImmutableList<Valued> Tried);
    }
}
