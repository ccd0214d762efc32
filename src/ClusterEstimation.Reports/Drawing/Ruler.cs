using System.Globalization;

namespace ClusterEstimation.Reports.Drawing;

/// <summary>Where numbers are drawn along an axis: at (x − <paramref name="Offset"/>) / 10^<paramref name="Exponent"/>.</summary>
internal readonly record struct Ruler(double Offset, int Exponent)
{
    /// <summary>Numbers that differ by a smaller share of their size need ticks too long to read.</summary>
    private const double LeastSpread = 1e-5;

    private const int LargestPlainExponent = 12;

    /// <summary>The lines that an axis's title must add.</summary>
    public string Note =>
        (Offset == 0 ? "" : $"\n{(Offset > 0 ? "minus" : "plus")} {Shortest(Math.Abs(Offset))}") + (Exponent == 0 ? "" : $"\nin units of {Power(Exponent)}");

    /// <summary>The default, which moves nothing, unless the numbers are huge, tiny or nearly alike.</summary>
    public static Ruler For(double least, double most)
    {
        var spread = most - least;
        var offset = spread > 0 && spread < LeastSpread * Math.Abs(most) ? Roundings(least).First(one => Math.Abs(one.Value - least) <= 2 * spread).Value : 0;
        var decade = Math.Floor(Math.Log10(Math.Max(Math.Abs(least - offset), Math.Abs(most - offset))));
        return new(offset, double.IsFinite(decade) && Math.Abs(decade) > LargestPlainExponent ? (int)decade : 0);
    }

    public static string Power(int exponent) => FormattableString.Invariant($"1E{exponent:+00;-00}");

    /// <summary>In two steps, since a power of ten near 1E-320 has only a few digits.</summary>
    public double Place(double value) => (value - Offset) / Math.Pow(10, Exponent / 2) / Math.Pow(10, Exponent - (Exponent / 2));

    private static string Shortest(double number) => Roundings(number).Where(one => one.Value == number).MinBy(one => one.Text.Length).Text;

    private static IEnumerable<(string Text, double Value)> Roundings(double number) =>
        from digits in Enumerable.Range(1, 17)
        let text = number.ToString($"G{digits}", CultureInfo.InvariantCulture)
        select (text, double.Parse(text, CultureInfo.InvariantCulture));
}
