namespace ClusterEstimation.Methods;

/// <summary>A stretch of one parameter's values in a set. An end is infinite where the set goes on to the end of the grid.</summary>
internal sealed record SetPiece(double Lower, double Upper)
{
    private static readonly string[] Shapes = ["interval", "unbounded", "split", "empty"];

    /// <summary>One for each run of consecutive places on an axis, given the ends beside its first and its last.</summary>
    public static List<SetPiece> Runs(HashSet<int> inside, Func<int, double> lower, Func<int, double> upper)
    {
        var firsts = inside.Where(index => !inside.Contains(index - 1)).Order();
        var lasts = inside.Where(index => !inside.Contains(index + 1)).Order();
        return [.. firsts.Zip(lasts, (first, last) => new SetPiece(lower(first), upper(last)))];
    }

    public static string Shape(List<SetPiece> pieces) => pieces switch
    {
        [] => "empty",
        [_, _, ..] => "split",
        [var only] => double.IsFinite(only.Upper - only.Lower) ? "interval" : "unbounded",
    };

    /// <summary>Of several parameters' shapes, the least like an interval.</summary>
    public static string WorstShape(IEnumerable<List<SetPiece>> byParameter) => byParameter.Select(Shape).MaxBy(shape => Array.IndexOf(Shapes, shape))!;

    public static string Describe(SetPiece piece) => (double.IsFinite(piece.Lower), double.IsFinite(piece.Upper)) switch
    {
        (true, true) => $"from {piece.Lower:G4} to {piece.Upper:G4}",
        (true, false) => $"from {piece.Lower:G4} up",
        (false, true) => $"up to {piece.Upper:G4}",
        _ => "every value that was tried",
    };
}
