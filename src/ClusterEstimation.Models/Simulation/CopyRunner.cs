using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Compiling;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Models.Simulation;

/// <summary>Simulates copies of a sample at any parameters, with a copy in each lane.</summary>
internal sealed class CopyRunner<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private readonly CopyPlan _plan;
    private readonly LaneMatrix<TLane> _record;
    private readonly int _columnLength, _substeps;

    /// <summary>For each recorded variable, its column of states and how its sub-steps make a date.</summary>
    private readonly (int Source, Aggregation Aggregation)[] _recorded;

    private readonly RowProgram<TLane> _equations;
    private readonly RowProgram<TLane>? _initialValues, _earlyEquations;

    /// <summary>Null where the equations write straight into the record.</summary>
    private readonly AlignedLanes<TLane>? _states;

    /// <param name="plan">What to simulate.</param>
    /// <param name="reused">How many copies are run again and again.</param>
    /// <param name="record">Each run fills a row of it for each recorded variable.</param>
    public CopyRunner(CopyPlan plan, int reused, LaneMatrix<TLane> record)
    {
        var (process, stored) = (plan.Process, plan.Stored);
        (_plan, _record, _substeps, Shocks) = (plan, record, process.Substeps, new CopyShocks<TLane>(plan, reused));
        _recorded = Array.ConvertAll(
            plan.Recorded, variable => (Array.IndexOf(stored, variable), process.Variables[variable].Aggregation));

        var isDirect = plan.LagsOnlyShocks && _substeps == 1;
        _columnLength = isDirect ? record.Stride : plan.History + plan.ChunkLength;
        int EquationOf(int variable) => process.Variables[variable].Equation!.Value;
        int ColumnOf(Term shock) => Array.IndexOf(Shocks.Columns, shock.A) * Shocks.ColumnLength;
        (Area, int, int) Locate(Term leaf) =>
            leaf.Op == Op.Shock ? (Area.Input, ColumnOf(leaf), 0)
            : isDirect ? (Area.Input, ColumnOf(process.Graph[EquationOf(leaf.A)]), leaf.B)
            : (Area.Output, Array.IndexOf(stored, leaf.A), leaf.B);
        RowProgram<TLane> Compiled(IReadOnlyList<int> terms) =>
            new(process.Graph, terms, groups: 1, inputWidth: 1, Locate, columnLength: _columnLength);

        _equations = Compiled(Array.ConvertAll(isDirect ? plan.Recorded : stored, EquationOf));
        if (isDirect)
            return;
        var initial = Array.ConvertAll(stored, variable => process.TermBeforeStart(variable) ?? process.Zero);
        _initialValues = plan.History == 0 ? null : Compiled(initial);
        _earlyEquations = plan.HasEarlySteps ? Compiled(Array.ConvertAll(plan.Lasting, EquationOf)) : null;
        _states = new(_columnLength * stored.Length);
    }

    public CopyShocks<TLane> Shocks { get; }

    /// <summary>What the last run recorded.</summary>
    public LaneMatrix<TLane> Sample => _record;

    public int History => _plan.History;

    /// <param name="values">The terms that do not vary.</param>
    /// <param name="firstCopy">That of the first lane, a multiple of the lanes.</param>
    /// <param name="cancellation">Stops it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(double[] values, int firstCopy, CancellationToken cancellation)
    {
        var before = 0L;
        foreach (var chunk in _plan.Chunks)
        {
            cancellation.ThrowIfCancellationRequested();
            var count = 0;
            foreach (var stretch in chunk)
                count += stretch.Count;
            var tape = Shocks.Of(firstCopy, chunk, before, count);
            if (_states is { } states)
                RunOnStates(chunk, tape, states.Span, values);
            else
                RunDirectly(chunk, tape, values);
            before += count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RunDirectly(Stretch[] chunk, Span<TLane> tape, double[] values)
    {
        var next = _plan.History;
        foreach (var (_, _, steps, row) in chunk)
        {
            if (row >= 0)
                _equations.Run(tape, next, _record.Extent, row, steps, values);
            next += steps;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunOnStates(Stretch[] chunk, Span<TLane> tape, Span<TLane> states, double[] values)
    {
        var (history, next) = (_plan.History, _plan.History);
        foreach (var (_, _, steps, row) in chunk)
        {
            var program = row switch { Stretch.Initial => _initialValues, Stretch.Early => _earlyEquations, _ => _equations };
            program!.Run(tape, next, states, next, steps, values);
            if (row >= 0)
                Record(states[next..], row, steps / _substeps);
            next += steps;
        }

        for (var column = 0; history > 0 && column < states.Length; column += _columnLength)
            states.Slice(column + next - history, history).CopyTo(states[column..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(Span<TLane> steps, int row, int dates)
    {
        for (var variable = 0; variable < _recorded.Length; variable++)
        {
            var (source, aggregation) = _recorded[variable];
            var to = _record.Row(variable).Slice(row, dates);
            var from = steps.Slice(source * _columnLength, dates * _substeps);
            if (_substeps == 1)
                from.CopyTo(to);
            else
                Aggregate(from, aggregation, to);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Aggregate(Span<TLane> steps, Aggregation aggregation, Span<TLane> dates)
    {
        var divisor = TLane.Of(aggregation == Aggregation.Average ? _substeps : 1);
        for (var date = 0; date < dates.Length; date++)
        {
            var own = steps.Slice(date * _substeps, _substeps);
            var total = own[^1];
            for (var step = _substeps - 2; aggregation != Aggregation.Last && step >= 0; step--)
                total += own[step];
            dates[date] = total / divisor;
        }
    }
}
