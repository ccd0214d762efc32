using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.SimulatedMoments.Compiling;
using ClusterEstimation.Methods.SimulatedMoments.Language;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Simulation;

/// <summary>Takes some observations as [row][group][variable], and the number of the first after the burn-in.</summary>
internal delegate void ObservationReader<TLane>(Span<TLane> rows, int first, int count);

/// <summary>Steps a model's equations along a panel of paths, in chunks that stay in the cache, and records some variables once a period.</summary>
internal sealed class PathRunner<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const int FewestStepsInChunk = 32;

    private readonly Model _model;
    private readonly Paths _paths;
    private readonly int[] _stored;
    private readonly (int Column, Aggregation Aggregation)[] _recorded;
    private readonly int _history;
    private readonly RowProgram<TLane> _equations;
    private readonly AlignedLanes<TLane> _states;
    private readonly AlignedLanes<TLane> _observations;

    /// <param name="model">The equations.</param>
    /// <param name="paths">What to simulate.</param>
    /// <param name="recorded">The variables to record, each with an equation.</param>
    /// <param name="fewestInChunk">The fewest observations to record at once, except at the ends.</param>
    /// <param name="isReused">Whether the same shocks serve more than one run.</param>
    public PathRunner(Model model, Paths paths, int[] recorded, int fewestInChunk, bool isReused)
    {
        (_model, _paths, _stored) = (model, paths, model.Closure(recorded));
        _recorded = Array.ConvertAll(recorded, variable => (Array.IndexOf(_stored, variable), model.Variables[variable].Aggregation));
        var terms = model.StepTerms(recorded);
        _history = Window.Of(model.Graph, terms).Lags;
        Groups = (paths.InPanel(0) + TLane.Count - 1) / TLane.Count;
        ChunkLength = 4 * ((Math.Max(fewestInChunk, Math.Max(FewestStepsInChunk, _history) / model.Substeps) + 3) / 4);
        _equations = new RowProgram<TLane>(model.Graph, terms, Groups, ShockTape<TLane>.Width(model), leaf =>
            leaf.Op == Op.Shock ? (Area.Input, leaf.A, 0) : (Area.Output, Array.IndexOf(_stored, leaf.A), leaf.B));
        Shocks = new ShockTape<TLane>(model, paths, Groups, ChunkLength * model.Substeps, isReused);
        _states = new((_history + (ChunkLength * model.Substeps)) * Groups * _stored.Length);
        _observations = new(ChunkLength * Groups * recorded.Length);
    }

    public int Groups { get; }

    /// <summary>The most observations that a reader gets at once.</summary>
    public int ChunkLength { get; }

    public ShockTape<TLane> Shocks { get; }

    /// <summary>False if a path ceased to be finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(double[] values, int panel, ObservationReader<TLane> read, CancellationToken cancellation)
    {
        var states = _states.Span;
        var (row, substeps, total) = (Groups * _stored.Length, _model.Substeps, _paths.Burn + _paths.Length);
        for (var cell = 0; cell < _history * row; cell++)
            states[cell] = TLane.Of(_model.Variables[_stored[cell % _stored.Length]].Initial is { } initial ? values[initial] : 0);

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
        var (row, substeps, width) = (Groups * _stored.Length, _model.Substeps, Groups * _recorded.Length);
        var observations = _observations.Span[..(count * width)];
        for (var cell = 0; cell < width; cell++)
        {
            var (group, variable) = Math.DivRem(cell, _recorded.Length);
            var (column, aggregation) = _recorded[variable];
            for (var (to, from) = (cell, ((substeps - 1) * row) + (group * _stored.Length) + column); to < observations.Length; to += width, from += substeps * row)
            {
                var value = steps[from];
                for (var back = 1; aggregation != Aggregation.Last && back < substeps; back++)
                    value += steps[from - (back * row)];
                observations[to] = aggregation == Aggregation.Average ? value / TLane.Of(substeps) : value;
            }
        }

        return observations;
    }
}
