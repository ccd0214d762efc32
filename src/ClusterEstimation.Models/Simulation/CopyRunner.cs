using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
    private readonly int _width, _substeps;

    /// <summary>For each recorded variable, its place in a row of states and how its sub-steps make a date.</summary>
    private readonly (int Source, Aggregation Aggregation)[] _recorded;

    private readonly RowProgram<TLane> _equations;
    private readonly RowProgram<TLane>? _initialValues;
    private readonly AlignedLanes<TLane> _states;

    /// <param name="plan">What to simulate.</param>
    /// <param name="reused">How many copies are run again and again.</param>
    public CopyRunner(CopyPlan plan, int reused)
    {
        var (process, stored) = (plan.Process, plan.Stored);
        (_plan, _width, _substeps, Shocks) = (plan, stored.Length, process.Substeps, new CopyShocks<TLane>(plan, reused));
        _recorded = Array.ConvertAll(plan.Recorded, variable => (Array.IndexOf(stored, variable), process.Variables[variable].Aggregation));
        (Area, int, int) Locate(Term leaf) => leaf.Op == Op.Shock
            ? (Area.Input, Array.IndexOf(Shocks.Columns, leaf.A), 0)
            : (Area.Output, Array.IndexOf(stored, leaf.A), leaf.B);

        var initial = Array.ConvertAll(stored, variable => process.TermBeforeStart(variable) ?? process.Zero);
        _initialValues = plan.History == 0 ? null : new(process.Graph, initial, groups: 1, Shocks.Width, Locate);
        _equations = new(process.Graph, process.StepTerms(stored), groups: 1, Shocks.Width, Locate);
        _states = new((plan.History + plan.ChunkLength) * _width);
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
                    Record(states.Slice((history + done) * _width, steps * _width), row, steps / _substeps, record);
                done += steps;
            }

            states.Slice(count * _width, history * _width).CopyTo(states);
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
            ref var from = ref steps[((_substeps - 1) * _width) + source];
            ref var next = ref MemoryMarshal.GetReference(to);
            for (nint left = dates, at = 0, stride = _substeps * _width; left > 0; left--, at += stride)
            {
                next = Unsafe.Add(ref from, at);
                next = ref Unsafe.Add(ref next, 1);
            }

            for (var date = 0; aggregation != Aggregation.Last && date < dates; date++)
            {
                for (var step = _substeps - 2; step >= 0; step--)
                    to[date] += steps[(((date * _substeps) + step) * _width) + source];
                to[date] /= TLane.Of(aggregation == Aggregation.Average ? _substeps : 1);
            }
        }
    }
}
