namespace ClusterEstimation.Methods.SimulatedMoments.Sets;

/// <summary>The values that a set tests.</summary>
internal sealed class SetGrid : ProductGrid
{
    /// <summary>An automatic axis ends so many of its scales away, which stands for infinity.</summary>
    private const double Farthest = 1e6;

    private readonly SetDesign _set;
    private readonly double[] _errors;

    /// <param name="set">The test.</param>
    /// <param name="centre">The estimate.</param>
    /// <param name="errors">Its standard errors; NaN where there are none.</param>
    /// <param name="more">Values to add to an automatic axis.</param>
    public SetGrid(SetDesign set, double[] centre, double[] errors, params double[] more)
        : base([])
    {
        (_set, _errors, Centre) = (set, errors, centre);
        Scales = Array.ConvertAll(set.Held,
            i => errors[i] is > 0 and < double.PositiveInfinity ? 3 * errors[i] : Math.Max(1, Math.Abs(centre[i])));
        Axes = [.. set.Options.Over.All.Select(
            (axis, k) => axis.Grid is { } grid ? grid.Points.Distinct() : Automatic(k).Union(more).Order())
            .Select(values => values.ToArray())];
    }

    public double[] Centre { get; }

    /// <summary>Three standard errors of each of the set's parameters.</summary>
    public double[] Scales { get; }

    public static int AutomaticPoints(int dimensions) => dimensions switch { 1 => 61, 2 => 31, _ => 11 };

    public SetGrid With(double[] more) => new(_set, Centre, _errors, more);

    /// <summary>A point, with the set's parameters moved to a cell.</summary>
    public double[] At(int cell, double[] point)
    {
        double[] moved = [.. point];
        foreach (var (axis, i) in _set.Held.Index())
            moved[i] = ValueOn(axis, cell);
        return moved;
    }

    /// <summary>Close together near the estimate, and out to the bounds or as good as infinity.</summary>
    private IEnumerable<double> Automatic(int axis)
    {
        var (i, half) = (_set.Held[axis], AutomaticPoints(_set.Held.Length) / 2);
        IEnumerable<double> Towards(double bound)
        {
            var reach = Math.Clamp((bound - Centre[i]) / Scales[axis], -Farthest, Farthest);
            var last = reach / (1 + Math.Sqrt(1 + (reach * reach)));
            for (var step = 1; step < half; step++)
            {
                // tan a = 2t/(1 − t²) with t = tan(a/2). Even steps in t are nearly even in a, and need no library.
                var t = last * step / half;
                yield return Centre[i] + (Scales[axis] * 2 * t / (1 - (t * t)));
            }

            yield return Math.Abs(reach) < Farthest ? bound : Centre[i] + (reach * Scales[axis]);
        }

        var parameter = _set.Fit.Parameters[i];
        return [.. Towards(parameter.Min), Centre[i], .. Towards(parameter.Max)];
    }
}
