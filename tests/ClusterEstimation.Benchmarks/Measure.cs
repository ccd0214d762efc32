using System.Globalization;

namespace ClusterEstimation.Benchmarks;

internal static class Measure
{
    /// <summary>A whole number from the environment, if it is set.</summary>
    public static int? Setting(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out var value)
            ? value
            : null;

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>Prints a figure beside its target, and says whether it meets it.</summary>
    public static bool Against(string what, double figure, double atLeast = double.NegativeInfinity, double atMost = double.PositiveInfinity)
    {
        var met = figure >= atLeast && figure <= atMost;
        Console.WriteLine(
            $"{what}: {figure:F2} (target: {(double.IsFinite(atLeast) ? $"at least {atLeast:0.##}" : $"at most {atMost:0.##}")}){(met ? "" : "  MISSED")}");
        return met;
    }
}
