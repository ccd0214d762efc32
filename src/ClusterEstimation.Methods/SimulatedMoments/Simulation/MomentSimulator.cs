using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.SimulatedMoments.Compiling;
using ClusterEstimation.Methods.SimulatedMoments.Language;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Simulation;

/// <summary>The simulated moments of a model, path by path, with the same shocks at every parameter value. One thread uses it at a time.</summary>
internal abstract class MomentSimulator
{
    /// <param name="model">A model with at least one simulated moment.</param>
    /// <param name="paths">What to simulate.</param>
    /// <param name="isReused">Whether to keep the shocks.</param>
    /// <param name="bits">The vector width, which changes no number; by default the widest.</param>
    public static MomentSimulator For(Model model, Paths paths, bool isReused, int? bits = null) =>
        LaneWidth.At(bits ?? LaneWidth.Bits, new Factory(model, paths, isReused));

    public abstract void Use(RandomStream shocks);

    /// <summary>For each path, the sum of each moment over its rows. Null if a path ceased to be finite.</summary>
    public abstract double[][]? Sums(double[] values, CancellationToken cancellation);

    /// <summary>For each path, its moments row by row. Null if a path ceased to be finite.</summary>
    public abstract double[][]? Rows(double[] values, CancellationToken cancellation);

    private sealed record Factory(Model Model, Paths Paths, bool IsReused) : ILaneWork<MomentSimulator>
    {
        public MomentSimulator With<TLane>()
            where TLane : unmanaged, ILane<TLane> => new MomentSimulator<TLane>(Model, Paths, IsReused);
    }
}

internal sealed class MomentSimulator<TLane> : MomentSimulator
    where TLane : unmanaged, ILane<TLane>
{
    private readonly Paths _paths;
    private readonly Window _window;
    private readonly int _width;
    private readonly int _observedRow;
    private readonly PathRunner<TLane> _runner;
    private readonly RowProgram<TLane> _program;
    private readonly PathTrends<TLane> _trends;
    private readonly AlignedLanes<TLane> _observed;
    private readonly AlignedLanes<TLane> _moments;
    private readonly AlignedLanes<TLane> _sums;

    public MomentSimulator(Model model, Paths paths, bool isReused)
    {
        var variables = model.VariablesIn(model.SimulatedTerms);
        (_paths, _window, _width) = (paths, model.Window, model.SimulatedTerms.Count);
        _runner = new PathRunner<TLane>(model, paths, variables, fewestInChunk: Math.Max(1, _window.Depth), isReused);
        _program = new RowProgram<TLane>(
            model.Graph, model.SimulatedTerms, _runner.Groups, variables.Length, leaf => (Area.Input, Array.IndexOf(variables, leaf.A), leaf.B));
        _trends = new PathTrends<TLane>([.. variables.Select(variable => model.Variables[variable].IsDetrended)], _runner.Groups, paths.Length);
        _observedRow = _runner.Groups * variables.Length;
        _observed = new((_window.Depth + _runner.ChunkLength) * _observedRow);
        (_moments, _sums) = (new(_runner.ChunkLength * _runner.Groups * _width), new(_runner.Groups * _width));
    }

    public override void Use(RandomStream shocks) => _runner.Shocks.Use(shocks);

    public override double[][]? Sums(double[] values, CancellationToken cancellation)
    {
        double[][] sums = [.. Enumerable.Range(0, _paths.Count).Select(_ => new double[_width])];
        for (var panel = 0; panel < _paths.Panels; panel++)
        {
            _sums.Span.Clear();
            if (!Run(values, panel, Accumulate, cancellation))
                return null;
            Scatter(_sums.Span, panel, firstRow: 0, count: 1, sums);
        }

        return sums;
    }

    public override double[][]? Rows(double[] values, CancellationToken cancellation)
    {
        double[][] rows = [.. Enumerable.Range(0, _paths.Count).Select(_ => new double[(_paths.Length - _window.Depth) * _width])];
        return Enumerable.Range(0, _paths.Panels).All(panel => Run(values, panel, (cells, first, count) => Scatter(cells, panel, first, count, rows), cancellation))
            ? rows
            : null;
    }

    private bool Run(double[] values, int panel, ObservationReader<TLane> readMoments, CancellationToken cancellation)
    {
        var (held, done) = (0, 0);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Read(Span<TLane> observations, int first, int count)
        {
            var observed = _observed.Span;
            _trends.Remove(observations, first, count);
            observations.CopyTo(observed[(held * _observedRow)..]);
            held += count;
            if (held - _window.Depth is var rows and > 0)
            {
                _program.Run(observed, _window.Lags, _moments.Span, 0, rows, values);
                readMoments(_moments.Span, done, rows);
                observed.Slice(rows * _observedRow, _window.Depth * _observedRow).CopyTo(observed);
                (held, done) = (_window.Depth, done + rows);
            }
        }

        return _trends.Fit(_runner, values, panel, cancellation) && _runner.Run(values, panel, Read, cancellation);
    }

    /// <summary>Each path's sum runs in the order of its dates, at any width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(Span<TLane> rows, int first, int count)
    {
        var sums = _sums.Span;
        var cells = rows[..(count * sums.Length)];
        for (var column = 0; column < sums.Length; column++)
        {
            var sum = sums[column];
            for (var cell = column; (uint)cell < (uint)cells.Length; cell += sums.Length)
                sum += cells[cell];
            sums[column] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(ReadOnlySpan<TLane> cells, int panel, int firstRow, int count, double[][] byPath)
    {
        for (var path = 0; path < _paths.InPanel(panel); path++)
        {
            var (group, lane) = Math.DivRem(path, TLane.Count);
            for (var row = 0; row < count; row++)
            {
                for (var moment = 0; moment < _width; moment++)
                    byPath[(panel * Paths.Panel) + path][((firstRow + row) * _width) + moment] = cells[(((row * _runner.Groups) + group) * _width) + moment][lane];
            }
        }
    }
}
