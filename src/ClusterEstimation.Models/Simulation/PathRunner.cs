using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Compiling;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Processes;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Models.Simulation;

/// <summary>Takes some observations as [row][group][variable], and the number of the first after the burn-in.</summary>
internal delegate void ObservationReader<TLane>(Span<TLane> rows, int first, int count);

/// <summary>Steps a model's equations along a panel of paths, in chunks that stay in the cache, and records some variables once a period.</summary>
internal sealed class PathRunner<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const int FewestStepsInChunk = 32;

    private readonly Process _process;
    private readonly Paths _paths;
    private readonly int[] _stored;
    private readonly int _history;
    private readonly int _margin;
    private readonly bool _recordsWholeRows;

    /// <summary>For each cell in a row of observations, its cell in a row of states.</summary>
    private readonly int[] _sources;

    /// <summary>The cells that are sums over a period's sub-steps, with what they are divided by.</summary>
    private readonly (int Cell, int Divisor)[] _aggregated;

    private readonly RowProgram<TLane> _equations;
    private readonly AlignedLanes<TLane> _states;
    private readonly AlignedLanes<TLane> _observations;

    /// <param name="process">The equations.</param>
    /// <param name="paths">What to simulate.</param>
    /// <param name="recorded">The variables to record, each with an equation.</param>
    /// <param name="margin">Rows of <see cref="Observations"/> that are left to the reader, before those that are recorded.</param>
    /// <param name="isReused">Whether the same shocks serve more than one run.</param>
    /// <param name="shocks">Those of a runner with the same chunks, to share.</param>
    public PathRunner(Process process, Paths paths, int[] recorded, int margin, bool isReused, ShockTape<TLane>? shocks = null)
    {
        (_process, _paths, _margin) = (process, paths, margin);
        _stored = process.Closure(recorded);
        _recordsWholeRows = recorded.SequenceEqual(_stored);
        Groups = (paths.InPanel(0) + TLane.Count - 1) / TLane.Count;
        _sources =
        [
            .. from lanes in Enumerable.Range(0, Groups)
               from variable in recorded
               select (lanes * _stored.Length) + Array.IndexOf(_stored, variable),
        ];
        _aggregated =
        [
            .. from cell in Enumerable.Range(0, _sources.Length)
               let aggregation = process.Variables[recorded[cell % recorded.Length]].Aggregation
               where aggregation != Aggregation.Last
               select (cell, aggregation == Aggregation.Average ? process.Substeps : 1),
        ];

        var terms = process.StepTerms(recorded);
        (Area, int, int) Locate(Term leaf) =>
            leaf.Op == Op.Shock ? (Area.Input, leaf.A, 0) : (Area.Output, Array.IndexOf(_stored, leaf.A), leaf.B);
        _equations = new RowProgram<TLane>(process.Graph, terms, Groups, ShockTape<TLane>.Width(process), Locate);
        _history = Window.Of(process.Graph, terms).Lags;

        // The tape of shocks takes a multiple of 4.
        var fewestPeriods = Math.Max(Math.Max(1, margin), Math.Max(FewestStepsInChunk, _history) / process.Substeps);
        ChunkLength = 4 * ((fewestPeriods + 3) / 4);
        var chunkSteps = ChunkLength * process.Substeps;
        Shocks = shocks ?? new ShockTape<TLane>(process, paths, Groups, chunkSteps, isReused);
        _states = new((_history + chunkSteps) * Groups * _stored.Length);
        _observations = new((margin + ChunkLength) * _sources.Length);
    }

    public int Groups { get; }

    /// <summary>The most observations that a reader gets at once.</summary>
    public int ChunkLength { get; }

    public ShockTape<TLane> Shocks { get; }

    public Span<TLane> Observations => _observations.Span;

    /// <summary>False if a path ceased to be finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(double[] values, int panel, ObservationReader<TLane> read, CancellationToken cancellation)
    {
        var states = _states.Span;
        var (row, substeps, total) = (Groups * _stored.Length, _process.Substeps, _paths.Burn + _paths.Length);
        for (var cell = 0; cell < _history * row; cell++)
            states[cell] = TLane.Of(_process.Variables[_stored[cell % _stored.Length]].Initial is { } initial ? values[initial] : 0);

        for (var (chunk, done) = (0, 0); done < total; chunk++, done += ChunkLength)
        {
            cancellation.ThrowIfCancellationRequested();
            var count = Math.Min(ChunkLength, total - done);
            _equations.Run(Shocks.Chunk(panel, chunk), 0, states, _history, count * substeps, values);
            if (!IsFinite(states.Slice((_history + (count * substeps) - 1) * row, row), _paths.InPanel(panel)))
                return false;
            if (Math.Max(0, _paths.Burn - done) is var burnt && burnt < count)
                read(Record(states[((_history + (burnt * substeps)) * row)..], count - burnt), done + burnt - _paths.Burn, count - burnt);
            states.Slice(count * substeps * row, _history * row).CopyTo(states);
        }

        return true;
    }

    /// <summary>Spare lanes are left out, since their number depends on the vector width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsFinite(ReadOnlySpan<TLane> row, int paths)
    {
        for (var group = 0; group * TLane.Count < paths; group++)
        {
            var live = (1u << Math.Min(TLane.Count, paths - (group * TLane.Count))) - 1;
            foreach (var state in row.Slice(group * _stored.Length, _stored.Length))
            {
                if ((TLane.TrueLanes(TLane.Less(TLane.Abs(state), TLane.Of(double.PositiveInfinity))) & live) != live)
                    return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<TLane> Record(ReadOnlySpan<TLane> steps, int count)
    {
        var (row, substeps, sources) = (Groups * _stored.Length, _process.Substeps, _sources);
        var observations = _observations.Span.Slice(_margin * sources.Length, count * sources.Length);
        if (sources is [var only] && substeps == 1)
        {
            for (var period = 0; period < observations.Length; period++)
                observations[period] = steps[(period * row) + only];
            return observations;
        }

        for (var period = 0; period < count; period++)
        {
            var own = steps.Slice(period * substeps * row, substeps * row);
            var last = own[^row..];
            var recorded = observations.Slice(period * sources.Length, sources.Length);
            if (_recordsWholeRows)
            {
                last.CopyTo(recorded);
            }
            else
            {
                for (var cell = 0; cell < sources.Length; cell++)
                    recorded[cell] = last[sources[cell]];
            }

            foreach (var (cell, divisor) in _aggregated)
            {
                for (var from = own.Length - (2 * row) + sources[cell]; from >= 0; from -= row)
                    recorded[cell] += own[from];
                recorded[cell] /= TLane.Of(divisor);
            }
        }

        return observations;
    }
}
