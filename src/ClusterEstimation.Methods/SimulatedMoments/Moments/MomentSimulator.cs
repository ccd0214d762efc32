using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Compiling;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Moments;

/// <summary>The simulated moments of a model, path by path, with the same shocks at every parameter value. One thread uses it at a time.</summary>
internal abstract class MomentSimulator
{
    /// <param name="conditions">With at least one simulated moment.</param>
    /// <param name="paths">What to simulate.</param>
    /// <param name="isReused">Whether to keep the shocks.</param>
    /// <param name="bits">The vector width, which changes no number; by default the widest.</param>
    public static MomentSimulator For(MomentConditions conditions, Paths paths, bool isReused, int? bits = null) =>
        LaneWidth.At(bits ?? LaneWidth.Bits, new Factory(conditions, paths, isReused));

    /// <summary>A simulator that shares this one's shocks, for a model with the same shocks, lags and sub-steps.</summary>
    public abstract MomentSimulator Alongside(MomentConditions conditions);

    public abstract void Use(RandomStream shocks);

    /// <summary>For each path, the sum of each moment over its rows. Null if a path ceased to be finite.</summary>
    public abstract double[][]? Sums(double[] values, CancellationToken cancellation);

    /// <summary>For each path, its moments row by row. Null if a path ceased to be finite.</summary>
    public abstract double[][]? Rows(double[] values, CancellationToken cancellation);

    private sealed record Factory(MomentConditions Conditions, Paths Paths, bool IsReused) : ILaneWork<MomentSimulator>
    {
        public MomentSimulator With<TLane>()
            where TLane : unmanaged, ILane<TLane> => new MomentSimulator<TLane>(Conditions, Paths, IsReused);
    }
}

internal sealed class MomentSimulator<TLane> : MomentSimulator
    where TLane : unmanaged, ILane<TLane>
{
    private readonly Paths _paths;
    private readonly Window _window;
    private readonly int _width;
    private readonly int _observedRow;
    private readonly int _momentRow;
    private readonly PathRunner<TLane> _runner;
    private readonly Lazy<RowProgram<TLane>> _rowByRow;
    private readonly Lazy<RowProgram<TLane>> _summed;
    private readonly PathTrends<TLane> _trends;
    private readonly AlignedLanes<TLane> _moments;

    public MomentSimulator(MomentConditions conditions, Paths paths, bool isReused, ShockTape<TLane>? shocks = null)
    {
        var variables = conditions.SimulatedVariables;
        (_paths, _window, _width) = (paths, conditions.Window, conditions.SimulatedTerms.Count);
        _runner = new PathRunner<TLane>(conditions.Process, paths, variables, margin: _window.Depth, isReused, shocks);
        Lazy<RowProgram<TLane>> Program(bool cumulates) => new(() => new(
            conditions.Process.Graph, conditions.SimulatedTerms, _runner.Groups, variables.Length,
            leaf => (Area.Input, Array.IndexOf(variables, leaf.A), leaf.B), cumulates));
        (_rowByRow, _summed) = (Program(cumulates: false), Program(cumulates: true));
        _trends = new PathTrends<TLane>([.. variables.Select(conditions.Detrended.Contains)], _runner.Groups, paths.Length)
        {
            IsCommon = conditions.HasCommonTrend,
        };
        (_observedRow, _momentRow) = (_runner.Groups * variables.Length, _runner.Groups * _width);
        _moments = new(_runner.ChunkLength * _momentRow);
    }

    public override MomentSimulator Alongside(MomentConditions conditions) =>
        new MomentSimulator<TLane>(conditions, _paths, isReused: true, _runner.Shocks);

    public override void Use(RandomStream shocks) => _runner.Shocks.Use(shocks);

    /// <summary>Each path's sum runs in the order of its dates, at any width.</summary>
    public override double[][]? Sums(double[] values, CancellationToken cancellation)
    {
        var sums = ByPath(rows: 1);
        for (var panel = 0; panel < _paths.Panels; panel++)
        {
            _moments.Span[.._momentRow].Clear();
            if (!Run(_summed.Value, values, panel, readMoments: null, cancellation))
                return null;
            Scatter(_moments.Span, panel, firstRow: 0, count: 1, sums);
        }

        return sums;
    }

    public override double[][]? Rows(double[] values, CancellationToken cancellation)
    {
        var rows = ByPath(_paths.Length - _window.Depth);
        bool RunPanel(int panel) => Run(
            _rowByRow.Value, values, panel, (cells, first, count) => Scatter(cells, panel, first, count, rows), cancellation);
        return Enumerable.Range(0, _paths.Panels).All(RunPanel) ? rows : null;
    }

    private double[][] ByPath(int rows) => [.. Enumerable.Range(0, _paths.Count).Select(_ => new double[rows * _width])];

    private bool Run(RowProgram<TLane> program, double[] values, int panel, ObservationReader<TLane>? readMoments, CancellationToken cancellation)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Read(Span<TLane> observations, int first, int count)
        {
            // The margin ends with the earlier observations that these rows reach back to.
            var (depth, held) = (_window.Depth, Math.Min(first, _window.Depth));
            var observed = _runner.Observations;
            _trends.Remove(observations, first, count);
            if (held + count - depth is var rows and > 0)
            {
                program.Run(observed, depth - held + _window.Lags, _moments.Span, 0, rows, values);
                readMoments?.Invoke(_moments.Span, first - held, rows);
            }

            observed.Slice(count * _observedRow, depth * _observedRow).CopyTo(observed);
        }

        return _trends.Fit(_runner, values, panel, cancellation) && _runner.Run(values, panel, Read, cancellation);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(ReadOnlySpan<TLane> cells, int panel, int firstRow, int count, double[][] byPath)
    {
        for (var path = 0; path < _paths.InPanel(panel); path++)
        {
            var ((group, lane), own) = (Math.DivRem(path, TLane.Count), byPath[(panel * Paths.Panel) + path]);
            for (var row = 0; row < count; row++)
            {
                for (var moment = 0; moment < _width; moment++)
                    own[((firstRow + row) * _width) + moment] = cells[(((row * _runner.Groups) + group) * _width) + moment][lane];
            }
        }
    }
}
