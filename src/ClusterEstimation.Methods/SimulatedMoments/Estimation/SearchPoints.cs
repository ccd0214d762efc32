using ClusterEstimation.Numerics.Optimisers;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>The points at which the criterion is screened: the user's grid, or else Sobol points.</summary>
internal sealed class SearchPoints(FitDesign design)
{
    private readonly double[] _start = design.Start;

    public int Count { get; } = design.Options.Grid is { Count: > 0 } grid
        ? grid.Values.Aggregate(1, (n, axis) => n * axis.Points.Length)
        : design.Options.Points;

    public double[] this[int point] => design.Options.Grid is { Count: > 0 } ? OnGrid(point) : [.. _start.Select((_, i) => FromSobol(point, i))];

    /// <summary>The last parameter changes fastest, and one that the grid leaves out stays at its start.</summary>
    private double[] OnGrid(int point)
    {
        double[] values = [.. _start];
        for (var i = values.Length - 1; i >= 0; i--)
        {
            if (design.Options.Grid!.GetValueOrDefault(design.Parameters[i].Name)?.Points is { } axis)
                (values[i], point) = (axis[point % axis.Length], point / axis.Length);
        }

        return values;
    }

    /// <summary>Half of the points fill the bounds, where there are any. The rest stay near the start, which very wide bounds would leave unexplored.</summary>
    private double FromSobol(int point, int i)
    {
        var (parameter, reach) = (design.Parameters[i], 1.5 * Math.Max(Math.Abs(_start[i]), 0.1));
        var (low, high) = (Math.Max(parameter.Min, _start[i] - reach), Math.Min(parameter.Max, _start[i] + reach));
        if (point >= Count / 2)
            (low, high) = (double.IsFinite(parameter.Min) ? parameter.Min : low, double.IsFinite(parameter.Max) ? parameter.Max : high);
        var share = Sobol.Coordinate(point + 1, i);
        return Math.Clamp((low * (1 - share)) + (high * share), low, high);
    }
}
