namespace ClusterEstimation.Methods.SimulatedMoments.Sets;

/// <summary>A stretch of one parameter's values in a set. An end is infinite where the set goes on to the end of the grid.</summary>
internal sealed record Piece(double Lower, double Upper);

/// <summary>The values that a set allows for each of its parameters, whatever the others are.</summary>
internal static class Pieces
{
    public static List<Piece> Of(SetDesign set, SetGrid grid, TestedGrid tested, int axis)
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

        var firsts = inside.Where(index => !inside.Contains(index - 1)).Order();
        var lasts = inside.Where(index => !inside.Contains(index + 1)).Order();
        return [.. firsts.Zip(lasts, (first, last) => new Piece(Lower(first), Upper(last)))];
    }

    public static string Shape(List<Piece> pieces) => pieces switch
    {
        [] => "empty",
        [_, _, ..] => "split",
        [var only] => double.IsFinite(only.Upper - only.Lower) ? "interval" : "unbounded",
    };

    public static string Describe(Piece piece) => (double.IsFinite(piece.Lower), double.IsFinite(piece.Upper)) switch
    {
        (true, true) => $"from {piece.Lower:G4} to {piece.Upper:G4}",
        (true, false) => $"from {piece.Lower:G4} up",
        (false, true) => $"up to {piece.Upper:G4}",
        _ => "every value that was tried",
    };
}
