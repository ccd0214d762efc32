using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Compiling;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Models.Simulation;

/// <summary>Simulates a panel unit by unit, with a replication in each lane.</summary>
internal sealed class PanelRunner<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const int Chunk = PanelShocks<TLane>.Chunk;

    private readonly PanelPlan _plan;
    private readonly int _history;
    private readonly int _width;

    /// <summary>The dates at which a unit's initial values start, its equations do, and its record does.</summary>
    private readonly int _firstDate, _firstStep, _firstRecorded;

    /// <summary>Where each recorded variable stands in a row of states.</summary>
    private readonly int[] _sources;

    private readonly double[] _values;
    private readonly PanelShocks<TLane> _shocks;
    private readonly RowProgram<TLane> _equations;
    private readonly RowProgram<TLane> _initialValues;
    private readonly AlignedLanes<TLane> _tape;
    private readonly AlignedLanes<TLane> _states;
    private readonly ulong[] _positions = new ulong[Chunk];

    /// <summary>The next row to draw, and the next to record.</summary>
    private int _unit, _date, _row;

    /// <param name="plan">What to simulate.</param>
    /// <param name="seed">The job's.</param>
    /// <param name="nudge">Added to every initial value, to see whether the start is forgotten.</param>
    public PanelRunner(PanelPlan plan, long seed, double nudge = 0)
    {
        var (stored, graph) = (plan.Stored, plan.Process.Graph.Copy());
        (_plan, _history, _width) = (plan, plan.History, stored.Length);
        _sources = Array.ConvertAll(plan.Recorded, variable => Array.IndexOf(stored, variable));

        // Where nothing looks back or is given a start, every row is made alike, whatever its unit and date.
        var isStatic = _history == 0 && stored.All(variable => plan.Process.Variables[variable].Initial is null);
        _firstRecorded = 1 - plan.Margins.Lags;
        _firstStep = isStatic ? int.MinValue : 1 - plan.Burn;
        _firstDate = isStatic ? _firstRecorded : Math.Min(_firstRecorded, _firstStep - _history);
        _shocks = new PanelShocks<TLane>(plan, PanelPlan.ShocksOf(plan.Process, stored), seed, _firstDate);

        int BeforeStart(int variable)
        {
            var term = plan.Process.TermBeforeStart(variable) ?? graph.Number(0);
            return nudge == 0 ? term : graph.Apply(Op.Add, term, graph.Number(nudge));
        }

        (Area, int, int) Locate(Term leaf) => leaf.Op == Op.Shock
            ? (Area.Input, Array.IndexOf(_shocks.Columns, leaf.A), 0)
            : (Area.Output, Array.IndexOf(stored, leaf.A), leaf.B);
        _initialValues = new(graph, Array.ConvertAll(stored, BeforeStart), groups: 1, _shocks.Width, Locate);
        _equations = new(graph, plan.Process.StepTerms(stored), groups: 1, _shocks.Width, Locate);
        _values = (plan.Process with { Graph = graph }).Hoisted(plan.Process.Start);
        _tape = new(Chunk * _shocks.Width);
        _states = new((_history + Chunk) * _width);
    }

    /// <summary>A row for each recorded variable, with <see cref="PanelPlan.Rows"/> columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Run(long firstReplication, Workspace<TLane> workspace)
    {
        var record = workspace.Take(_sources.Length, (int)_plan.Rows);
        var states = _states.Span;
        _shocks.Start(firstReplication);
        (_unit, _date, _row) = (0, _firstDate, 0);
        while (NextPositions() is { Length: > 0 } positions)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            _shocks.Fill(_tape.Span, positions);
            Step(positions);
            Record(positions, record);
            states.Slice(positions.Length * _width, _history * _width).CopyTo(states);
        }

        return record;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<ulong> NextPositions()
    {
        var count = 0;
        while (count < Chunk && _unit < _plan.Shape.Units)
        {
            var (unit, date, lastDate) = (_unit, _date, _plan.Shape.SizeOf(_unit) + _plan.Margins.Leads);
            while (count < Chunk && date <= lastDate)
                _positions[count++] = PanelPosition.Of(unit, date++);
            (_unit, _date) = date > lastDate ? (unit + 1, _firstDate) : (unit, date);
        }

        return _positions.AsSpan(0, count);
    }

    /// <summary>A unit's initial values come just before its steps, so a lag never reaches the unit before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(ReadOnlySpan<ulong> positions)
    {
        for (int start = 0, end; start < positions.Length; start = end)
        {
            var isStep = PanelPosition.Date(positions[start]) >= _firstStep;
            for (end = start + 1; end < positions.Length && PanelPosition.Date(positions[end]) >= _firstStep == isStep;)
                end++;
            (isStep ? _equations : _initialValues).Run(_tape.Span, start, _states.Span, _history + start, end - start, _values);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(ReadOnlySpan<ulong> positions, LaneMatrix<TLane> record)
    {
        var (firstRecorded, width, next) = (_firstRecorded, _width, _row);
        for (var variable = 0; variable < _sources.Length; variable++)
        {
            Span<TLane> from = _states.Span[((_history * width) + _sources[variable])..], to = record.Row(variable);
            next = _row;
            for (var step = 0; step < positions.Length; step++)
            {
                if (PanelPosition.Date(positions[step]) >= firstRecorded)
                    to[next++] = from[step * width];
            }
        }

        _row = next;
    }
}
