namespace ClusterEstimation.Methods.SimulatedMoments.Sets;

/// <summary>The values that a set allows for each of its parameters, whatever the others are.</summary>
internal static class Pieces
{
    public static List<SetPiece> Of(SetDesign set, SetGrid grid, TestedGrid tested, int axis)
    {
        var (values, parameter) = (grid.Axes[axis], set.Fit.Parameters[set.Held[axis]]);
        var inside = Enumerable.Range(0, grid.Count).Where(cell => tested.Cells[cell].IsInSet(set.Level))
            .Select(cell => grid.IndexOn(axis, cell)).ToHashSet();
        IEnumerable<double> Crossings(int from, int to) =>
            tested.Edges.Where(
                edge => (grid.IndexOn(axis, edge.Inside), grid.IndexOn(axis, edge.Outside)) == (from, to)).Select(edge => edge.Value);

        // An accepted end of the grid is a limit only if it is the parameter's own bound.
        double Lower(int first) => first > 0 ? Crossings(first, first - 1)
            .Min() : values[0] <= parameter.Min ? values[0] : double.NegativeInfinity;
        double Upper(int last) => last < values.Length - 1 ? Crossings(last, last + 1).Max()
            : values[last] >= parameter.Max ? values[last] : double.PositiveInfinity;

        return SetPiece.Runs(inside, Lower, Upper);
    }
}
