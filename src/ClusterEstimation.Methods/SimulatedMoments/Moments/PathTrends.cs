using System.Runtime.CompilerServices;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Moments;

/// <summary>Each path's own least-squares line, Duffie and Singleton (1990), eq. (2.11). A first run finds it, so that no path need be stored.</summary>
internal sealed class PathTrends<TLane>(bool[] isDetrended, int groups, int length)
    where TLane : unmanaged, ILane<TLane>
{
    private readonly int[] _cells = [.. Enumerable.Range(0, groups * isDetrended.Length).Where(cell => isDetrended[cell % isDetrended.Length])];
    private readonly (TLane Level, TLane Slope)[] _lines = new (TLane, TLane)[groups * isDetrended.Length];
    private readonly double _middle = (length - 1) / 2.0;

    /// <summary>Whether a path's lines have one slope. Least squares makes it the mean of their own.</summary>
    public bool IsCommon { get; init; }

    public bool Fit(PathRunner<TLane> runner, double[] values, int panel, CancellationToken cancellation)
    {
        if (_cells.Length == 0)
            return true;
        Array.Clear(_lines);
        if (!runner.Run(values, panel, Add, cancellation))
            return false;
        foreach (ref var line in _lines.AsSpan())
            line = (line.Level / TLane.Of(length), line.Slope / TLane.Of(length * (((double)length * length) - 1) / 12));
        foreach (var cells in IsCommon ? _cells.Chunk(_cells.Length / groups) : [])
        {
            var slope = cells.Aggregate(TLane.Of(0), (sum, cell) => sum + _lines[cell].Slope) / TLane.Of(cells.Length);
            foreach (var cell in cells)
                _lines[cell].Slope = slope;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(Span<TLane> rows, int first, int count)
    {
        foreach (var cell in _cells)
        {
            for (var row = 0; row < count; row++)
                rows[(row * _lines.Length) + cell] -= _lines[cell].Level + (_lines[cell].Slope * TLane.Of(first + row - _middle));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Span<TLane> rows, int first, int count)
    {
        foreach (var cell in _cells)
        {
            ref var line = ref _lines[cell];
            for (var row = 0; row < count; row++)
            {
                var value = rows[(row * _lines.Length) + cell];
                line = (line.Level + value, line.Slope + (value * TLane.Of(first + row - _middle)));
            }
        }
    }
}
