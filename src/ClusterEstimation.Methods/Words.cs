using System.Globalization;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods;

/// <summary>Phrases that the methods' findings share.</summary>
internal static class Words
{
    public static string Percent(double share) => $"{(decimal)share * 100:0.#############}%";

    /// <summary>With enough digits to show a change of a tenth of <paramref name="scale"/>.</summary>
    public static string Root(double root, double scale) =>
        root.ToString($"G{Math.Clamp(2 - (int)Math.Floor(Math.Log10(scale)), 4, 17)}", CultureInfo.InvariantCulture);

    /// <summary>A clause to end a verdict that another seed could reverse; otherwise nothing.</summary>
    public static string IfClose(double p, double error, double level) =>
        Math.Abs(p - Significance.Size(level)) < 2 * error ? ", though within simulation error" : "";

    /// <summary>"a", "a and b", or "a, b and c".</summary>
    public static string And(string[] names) =>
        names.Length < 2 ? string.Concat(names) : $"{string.Join(", ", names[..^1])} and {names[^1]}";

    /// <summary>A series' name, with its first and last period if it has them.</summary>
    public static string Span(Series data) => data.Periods.IsEmpty ? data.Name : $"{data.Name}, {data.Periods[0]} to {data.Periods[^1]}";
}
