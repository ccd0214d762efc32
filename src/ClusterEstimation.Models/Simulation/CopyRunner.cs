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
    private readonly int _columnLength, _substeps;

    /// <summary>For each recorded variable, its column of states and how its sub-steps make a date.</summary>
    private readonly (int Source, Aggregation Aggregation)[] _recorded;

    private readonly RowProgram<TLane> _equations;
    private readonly RowProgram<TLane>? _initialValues;
    private readonly AlignedLanes<TLane> _states;

    /// <param name="plan">What to simulate.</param>
    /// <param name="reused">How many copies are run again and again.</param>
    public CopyRunner(CopyPlan plan, int reused)
    {
        var (process, stored) = (plan.Process, plan.Stored);
        (_plan, _substeps, Shocks) = (plan, process.Substeps, new CopyShocks<TLane>(plan, reused));
        _columnLength = plan.History + plan.ChunkLength;
        _recorded = Array.ConvertAll(
            plan.Recorded, variable => (Array.IndexOf(stored, variable), process.Variables[variable].Aggregation));
        (Area, int, int) Locate(Term leaf) => leaf.Op == Op.Shock
            ? (Area.Input, Array.IndexOf(Shocks.Columns, leaf.A), 0)
            : (Area.Output, Array.IndexOf(stored, leaf.A), leaf.B);

        var initial = Array.ConvertAll(stored, variable => process.TermBeforeStart(variable) ?? process.Zero);
        RowProgram<TLane> Compiled(IReadOnlyList<int> terms) =>
            new(process.Graph, terms, groups: 1, Shocks.Width, Locate, columnLength: _columnLength);
        _initialValues = plan.History == 0 ? null : Compiled(initial);
        _equations = Compiled(process.StepTerms(stored));
        _states = new(_columnLength * stored.Length);
    }

    public CopyShocks<TLane> Shocks { get; }

    public int History => _plan.History;

    /// <param name="values">The terms that do not vary.</param>
    /// <param name="firstCopy">That of the first lane, a multiple of the lanes.</param>
    /// <param name="record">Receives a row for each recorded variable.</param>
    /// <param name="cancellation">Stops it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(double[] values, int firstCopy, in LaneMatrix<TLane> record, CancellationToken cancellation)
    {
        var states = _states.Span;
        var (history, before) = (_plan.History, 0L);
        foreach (var chunk in _plan.Chunks)
        {
            cancellation.ThrowIfCancellationRequested();
            var count = 0;
            foreach (var stretch in chunk)
                count += stretch.Count;
            var tape = Shocks.Of(firstCopy, chunk, before, count);

            var done = 0;
            foreach (var (_, _, steps, row) in chunk)
            {
                (row == Stretch.Initial ? _initialValues! : _equations).Run(tape, done, states, history + done, steps, values);
                if (row >= 0)
                    Record(states[(history + done)..], row, steps / _substeps, record);
                done += steps;
            }

            for (var column = 0; history > 0 && column < states.Length; column += _columnLength)
                states.Slice(column + count, history).CopyTo(states[column..]);
            before += count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(Span<TLane> steps, int row, int dates, in LaneMatrix<TLane> record)
    {
        for (var variable = 0; variable < _recorded.Length; variable++)
        {
            var (source, aggregation) = _recorded[variable];
            var to = record.Row(variable).Slice(row, dates);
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
