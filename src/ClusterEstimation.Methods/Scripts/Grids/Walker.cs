using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Methods.Scripts.Grids;

/// <summary>
/// A local search within the grid's range. Each round tries the points one step away along every axis and diagonal, and
/// then the minimum of the parabola through those. So it is quick on a smooth criterion, and needs no smoothness.
/// </summary>
/// <param name="Grid">Gives the bounds.</param>
/// <param name="Best">Where it stands.</param>
/// <param name="Spacings">The grid's, where it began; 0 for a parameter with one value.</param>
/// <param name="Share">Its step, as a share of those.</param>
internal sealed record Walker(ProductGrid Grid, Valued Best, double[] Spacings, double Share)
{
    private int[] Free => [.. Enumerable.Range(0, Spacings.Length).Where(axis => Spacings[axis] > 0)];

    public static Walker From(ProductGrid grid, int cell, Valued value)
    {
        double Spacing(double[] values, int axis) => grid.Neighbours(cell).Where(next => next.Axis == axis)
            .Select(next => Math.Abs(grid.ValueOn(axis, next.Cell) - value.Point[axis])).DefaultIfEmpty().Max();
        return new(grid, value, [.. grid.Axes.Select(Spacing)], Share: 0.5);
    }

    public List<double[]> Around() => [.. Directions().Select(direction => Moved(direction, by: 1))];

    /// <summary>Along Newton's step, if the criterion curves upwards.</summary>
    /// <param name="around">The values at <see cref="Around"/>.</param>
    public List<double[]> Ahead(Valued[] around)
    {
        var found = Directions().Zip(around).ToDictionary(pair => string.Join(' ', pair.First), pair => pair.Second.Value);
        double At(int i, int along, int j = 0, int across = 0) => found[string.Join(' ', Direction(i, along, j, across))];
        double Curvature(int i, int j) => i == j
            ? At(i, 1) + At(i, -1) - (2 * Best.Value)
            : (At(i, 1, j, 1) + At(i, -1, j, -1) - At(i, 1, j, -1) - At(i, -1, j, 1)) / 4;

        int[] axes = [.. Free.Where(HasRoom)];
        var curvatures = axes.Length == 0 ? null : Matrices.Build.Dense(axes.Length, axes.Length, (i, j) => Curvature(axes[i], axes[j]));
        if (curvatures is null || !curvatures.IsFinite() || !(curvatures.Eigen().Values[0] > 0))
            return [];
        var step = curvatures.LU().Solve(Matrices.Vector(axes.Select(axis => (At(axis, -1) - At(axis, 1)) / 2)));
        var direction = new double[Spacings.Length];
        foreach (var (i, axis) in axes.Index())
            direction[axis] = step[i];
        return Array.TrueForAll(direction, double.IsFinite) ? [Moved(direction, by: 1), Moved(direction, by: 0.25)] : [];
    }

    /// <summary>The step stays while it leads somewhere lower, and shrinks otherwise.</summary>
    public Walker After(IEnumerable<Valued> tried)
    {
        if (tried.Where(one => one.Value < Best.Value && double.IsFinite(one.Value)).MinBy(one => one.Value) is not { } lower)
            return this with { Share = Share / 2 };
        var isFar = Free.Any(axis => Math.Abs(lower.Point[axis] - Best.Point[axis]) > 0.99 * Share * Spacings[axis]);
        return this with { Best = lower, Share = isFar ? Share : Share / 2 };
    }

    public bool IsBeside(Walker other) =>
        Free.All(axis => Math.Abs(other.Best.Point[axis] - Best.Point[axis]) <= Spacings[axis] / 10);

    private bool HasRoom(int axis) =>
        Math.Min(Best.Point[axis] - Grid.Axes[axis][0], Grid.Axes[axis][^1] - Best.Point[axis]) >= Share * Spacings[axis];

    private IEnumerable<double[]> Directions() =>
        from i in Free
        from along in (int[])[-1, 1]
        from other in Free.Where(j => j > i).SelectMany(j => (int[])[-1, 1], (j, across) => (j, across)).Prepend((j: 0, across: 0))
        select Direction(i, along, other.j, other.across);

    private double[] Direction(int i, int along, int j, int across)
    {
        var direction = new double[Spacings.Length];
        direction[i] += along;
        direction[j] += across;
        return direction;
    }

    private double[] Moved(double[] direction, double by) =>
    [
        .. Best.Point.Select((value, axis) =>
            Math.Clamp(value + (by * direction[axis] * Share * Spacings[axis]), Grid.Axes[axis][0], Grid.Axes[axis][^1])),
    ];
}
