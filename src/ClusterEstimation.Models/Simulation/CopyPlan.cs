using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Simulation;

/// <summary>Consecutive steps of one unit that are treated alike.</summary>
/// <param name="Unit">From 0.</param>
/// <param name="FirstStep">Date d ends with step d times the sub-steps.</param>
/// <param name="Count">Whole dates, unless they are initial values.</param>
/// <param name="Row">Where the first date is recorded, or one of the constants.</param>
internal readonly record struct Stretch(int Unit, int FirstStep, int Count, int Row)
{
    public const int Burnt = -1, Initial = -2;

    /// <summary>So early in the burn-in that only <see cref="CopyPlan.Lasting"/> variables leave any trace.</summary>
    public const int Early = -3;
}

/// <summary>What to simulate in each copy of a sample, cut into chunks that stay in the cache.</summary>
internal sealed class CopyPlan
{
    private const int UsualChunk = 256;

    private readonly Lazy<Stretch[][]> _chunks;
    private readonly int _earlyDates;

    /// <param name="process">The equations.</param>
    /// <param name="layout">The sample's rows.</param>
    /// <param name="recorded">The variables to record.</param>
    /// <param name="burn">Dates to discard before each unit's first.</param>
    public CopyPlan(Process process, Layout layout, int[] recorded, int burn)
    {
        (Process, Layout, Recorded) = (process, layout, recorded);
        var (needed, lagged) = (process.Closure(recorded), process.VariablesIn(process.StepTerms(recorded)));
        var memories = FiniteMemories(needed);
        var longest = memories.Values.DefaultIfEmpty().Max();
        History = Window.Of(process.Graph, process.StepTerms(recorded)).Lags;
        Memory = memories.Count == needed.Length ? longest : null;
        Lasting = process.Closure(lagged.Except(memories.Keys));
        Stored = [.. Lasting, .. needed.Except(Lasting)];

        // Shocks are keyed by date, so those that are forgotten by the first row need not be drawn.
        Burn = Math.Min(burn, Memory is { } steps ? (steps + process.Substeps - 1) / process.Substeps : burn);
        var lateDates = (longest + History + process.Substeps - 1) / process.Substeps;
        _earlyDates = Lasting.Length == 0 ? 0 : Math.Max(0, Burn - lateDates);

        bool IsShock(int variable) => process.Variables[variable] is { Initial: null, Equation: { } equation }
            && process.Graph[equation].Op == Op.Shock;
        LagsOnlyShocks = Array.TrueForAll(lagged, IsShock);
        ChunkLength = Math.Max(1, UsualChunk / process.Substeps) * process.Substeps;
        Steps = ((layout.Rows + ((long)layout.Units * Burn)) * process.Substeps) + ((long)layout.Units * History);
        _chunks = new(() => [.. Cut()]);
    }

    public Process Process { get; }

    public Layout Layout { get; }

    public int[] Recorded { get; }

    /// <summary>Those, and all whose past they depend on. The lasting ones come first.</summary>
    public int[] Stored { get; }

    /// <summary>Those that carry the distant past forward, and all that they need.</summary>
    public int[] Lasting { get; }

    /// <summary>The longest lag in their equations.</summary>
    public int History { get; }

    /// <summary>How many steps back a variable depends on anything; null if it depends on its own past.</summary>
    public int? Memory { get; }

    /// <summary>Whether nothing but shocks is lagged, so that a step can be computed from the shocks alone.</summary>
    public bool LagsOnlyShocks { get; }

    public int Burn { get; }

    public bool HasEarlySteps => _earlyDates > 0;

    /// <summary>The most steps in a chunk.</summary>
    public int ChunkLength { get; }

    public long Steps { get; }

    public Stretch[][] Chunks => _chunks.Value;

    /// <summary>How many steps back each variable depends on anything, for those where that is finite.</summary>
    private Dictionary<int, int> FiniteMemories(int[] variables)
    {
        var lags = variables.ToDictionary(
            variable => variable, variable => Process.Graph.Leaves(Op.Variable, Process.Variables[variable].Equation!.Value).ToList());
        var memories = new Dictionary<int, int>();
        List<int> Settled() =>
            [.. variables.Where(variable => !memories.ContainsKey(variable)
                && lags[variable].TrueForAll(lag => memories.ContainsKey(lag.A)))];
        while (Settled() is [_, ..] next)
        {
            foreach (var variable in next)
                memories[variable] = lags[variable].Select(lag => memories[lag.A] - lag.B).DefaultIfEmpty().Max();
        }

        return memories;
    }

    private IEnumerable<Stretch> Stretches(int unit)
    {
        var substeps = Process.Substeps;
        var firstRecorded = ((Layout.FirstDate(unit) - 1) * substeps) + 1;
        var firstBurnt = firstRecorded - (Burn * substeps);
        yield return new(unit, firstBurnt - History, History, Stretch.Initial);
        yield return new(unit, firstBurnt, _earlyDates * substeps, Stretch.Early);
        yield return new(unit, firstBurnt + (_earlyDates * substeps), (Burn - _earlyDates) * substeps, Stretch.Burnt);
        yield return new(unit, firstRecorded, (Layout.End(unit) - Layout.Start(unit)) * substeps, Layout.Start(unit));
    }

    private IEnumerable<Stretch[]> Cut()
    {
        var (chunk, room) = (new List<Stretch>(), ChunkLength);
        foreach (var whole in Enumerable.Range(0, Layout.Units).SelectMany(Stretches))
        {
            var together = whole.Row == Stretch.Initial ? 1 : Process.Substeps;
            for (var done = 0; done < whole.Count;)
            {
                if (room < together)
                {
                    yield return [.. chunk];
                    (chunk, room) = ([], ChunkLength);
                }

                var count = Math.Min(whole.Count - done, room / together * together);
                chunk.Add(new(whole.Unit, whole.FirstStep + done, count, whole.Row < 0 ? whole.Row : whole.Row + (done / together)));
                (done, room) = (done + count, room - count);
            }
        }

        yield return [.. chunk];
    }
}
