namespace ClusterEstimation.Methods;

/// <summary>Every combination of some parameters' values. The last parameter changes fastest.</summary>
internal class ProductGrid(double[][] axes)
{
    public double[][] Axes { get; protected init; } = axes;

    public int Count => StrideOf(-1);

    public int IndexOn(int axis, int cell) => cell / StrideOf(axis) % Axes[axis].Length;

    public double ValueOn(int axis, int cell) => Axes[axis][IndexOn(axis, cell)];

    public double[] PointOf(int cell) => [.. Axes.Select((_, axis) => ValueOn(axis, cell))];

    public IEnumerable<(int Axis, int Cell)> Neighbours(int cell) =>
        from axis in Enumerable.Range(0, Axes.Length)
        from step in (int[])[-1, 1]
        where IndexOn(axis, cell) + step is var index && index >= 0 && index < Axes[axis].Length
        select (axis, cell + (step * StrideOf(axis)));

    private int StrideOf(int axis) => Axes.Skip(axis + 1).Aggregate(1, (stride, later) => stride * later.Length);
}
