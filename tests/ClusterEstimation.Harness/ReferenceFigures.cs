using System.Globalization;

namespace ClusterEstimation.Harness;

/// <summary>A figure of a paper, keyed as <c>clest replicate</c> names it.</summary>
/// <param name="Key">Its table, case, parameter and statistic.</param>
/// <param name="Published">As printed.</param>
/// <param name="Target">That, if an independent implementation reproduces it; otherwise what the implementation gives.</param>
/// <param name="Tolerance">How far from the target a run at full size may fall.</param>
public sealed record ReferenceFigure((string Table, string Case, string Parameter, string Statistic) Key, double Published, double Target, double Tolerance)
{
    /// <summary>The global p* has so heavy a tail there that its moments do not settle.</summary>
    public bool IsUnstable => Key is ("Table 1" or "Table 3", "T = 100", "p_star", "sd" or "mean_se" or "rmse");
}

public static class StorageReference
{
    public static IReadOnlyList<ReferenceFigure> Figures { get; } =
    [
        .. from line in File.ReadLines(Repository.File("tests/ClusterEstimation.Tests/Fixtures/storage-published.csv")).Skip(1)
           let row = line.Split(',')
           let numbers = Array.ConvertAll(row[5..8], text => double.Parse(text, CultureInfo.InvariantCulture))
           let place = row[4] switch
           {
               "equilibrium" => ("equilibrium", "value"),
               "discarded_percent_nelder_mead" => ($"T = {row[2]}, nelder-mead", "discarded_percent"),
               var name => ($"T = {row[2]}", name == "ase" ? "mean_se" : name),
           }
           select new ReferenceFigure(($"Table {row[0]}", place.Item1, row[3], place.Item2), numbers[0], numbers[row[8] == "yes" ? 0 : 1], numbers[2]),
    ];
}

public static class PaperReference
{
    public static IReadOnlyList<ReferenceFigure> Sme { get; } = Read("sme");

    public static IReadOnlyList<ReferenceFigure> Bubbles { get; } = Read("bubbles");

    public static IReadOnlyList<ReferenceFigure> Learning { get; } = Read("learning");

    public static IReadOnlyList<ReferenceFigure> Peso { get; } = Read("peso");

    private static List<ReferenceFigure> Read(string paper) =>
    [
        .. from line in File.ReadLines(Repository.File($"tests/ClusterEstimation.Tests/Fixtures/{paper}-targets.csv")).Skip(1)
           let row = line.Split(',')
           let numbers = Array.ConvertAll(row[4..], text => double.Parse(text, CultureInfo.InvariantCulture))
           select new ReferenceFigure((row[0], row[1], row[2], row[3]), numbers[0], numbers[0], numbers[1]),
    ];
}
