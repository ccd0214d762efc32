namespace ClusterEstimation.Reports.Drawing;

/// <param name="Rgb">As in 0x0072B2.</param>
/// <param name="IsSheer">Whether what lies under it shows through.</param>
internal readonly record struct Colour(int Rgb, bool IsSheer = false)
{
    public const double SheerOpacity = 0.2;

    // Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
    private static readonly int[] Distinct = [0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000];

    public static Colour Black => new(0);

    public static Colour White => new(0xFFFFFF);

    public static Colour Grey => new(0x808080);

    public static Colour Pale => new(0xDDDDDD);

    public static int DistinctCount => Distinct.Length;

    public Colour Sheer => this with { IsSheer = true };

    public (int Red, int Green, int Blue) Parts => (Rgb >> 16, (Rgb >> 8) & 0xFF, Rgb & 0xFF);

    public static Colour Of(int series) => new(Distinct[series % Distinct.Length]);

    public Colour Towards(Colour other, double share)
    {
        int Mix(int from, int to) => (int)Math.Round(from + (share * (to - from)));
        var (own, far) = (Parts, other.Parts);
        return new((Mix(own.Red, far.Red) << 16) | (Mix(own.Green, far.Green) << 8) | Mix(own.Blue, far.Blue));
    }
}

/// <param name="Colour">The ink.</param>
/// <param name="Width">In pixels.</param>
/// <param name="Dash">The length of a dash; 0 for an unbroken line.</param>
internal readonly record struct Pen(Colour Colour, double Width = 1.5, double Dash = 0)
{
    /// <summary>For a true value, a nominal level or zero.</summary>
    public static Pen Reference => new(Colour.Black, Width: 0.9, Dash: 5);

    /// <summary>Dashes tell lines apart once the colours have run out.</summary>
    public static Pen Of(int series) => new(Colour.Of(series), Dash: 3 * (series / Colour.DistinctCount));
}

/// <summary>Shades of viridis for the values in a range.</summary>
internal sealed record ColourScale(string Title, double Least, double Most)
{
    public const int Shades = 20;

    private static readonly int[] Anchors = [0x440154, 0x414487, 0x2A788E, 0x22A884, 0x7AD151, 0xFDE725];

    public static Colour OfShade(int shade)
    {
        var place = (shade + 0.5) / Shades * (Anchors.Length - 1);
        return new Colour(Anchors[(int)place]).Towards(new Colour(Anchors[(int)place + 1]), place % 1);
    }

    /// <summary>A value on the border of two shades has the lower, so that p = 0.05 is drawn as rejected.</summary>
    public int ShadeOf(double value) =>
        Most > Least ? (int)Math.Clamp(Math.Ceiling((value - Least) / ((Most - Least) / Shades)) - 1, 0, Shades - 1) : 0;
}
