using System.Text;

namespace ClusterEstimation.Reports.Drawing;

/// <summary>
/// Measures text as Helvetica sets it. Each canvas holds text to these widths, whatever the reader's fonts.
/// </summary>
internal static class Lettering
{
    public const double Size = 12, LineHeight = 1.3 * Size;

    // In thousandths of the size, from the space to the tilde.
    private static readonly short[] Widths =
    [
        278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278,
        556, 556, 556, 556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556,
        1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
        667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
        333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556,
        556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
    ];

    public static double Width(string text, double size = Size)
    {
        var thousandths = 0;
        foreach (var rune in text.EnumerateRunes())
            thousandths += WidthOf(rune);
        return size * thousandths / 1000;
    }

    /// <summary>
    /// Breaks at spaces, and within a word only if it fills a line. What does not fit ends in an ellipsis.
    /// </summary>
    public static List<string> Wrap(string text, double width, int mostLines = 4, double size = Size)
    {
        var lines = new List<string>();
        var rest = string.Join(' ', Display.Printable(text).Split(' ', StringSplitOptions.RemoveEmptyEntries));
        while (rest != "")
        {
            var fitting = Fitting(rest, width, size);
            if (fitting < rest.Length && lines.Count == mostLines - 1)
                return [.. lines, rest[..Fitting(rest, width - size, size)] + "…"];
            var end = fitting < rest.Length && rest.LastIndexOf(' ', fitting) is > 0 and var space ? space : fitting;
            lines.Add(rest[..end]);
            rest = rest[end..].TrimStart(' ');
        }

        return lines;
    }

    /// <summary>The length of the longest start that fits, and at least one letter.</summary>
    private static int Fitting(string text, double width, double size)
    {
        var (length, used) = (0, 0.0);
        foreach (var rune in text.EnumerateRunes())
        {
            if ((used += size * WidthOf(rune) / 1000) > width + 1e-6 && length > 0)
                break;
            length += rune.Utf16SequenceLength;
        }

        return length;
    }

    private static int WidthOf(Rune rune) => rune.Value switch
    {
        >= ' ' and <= '~' => Widths[rune.Value - ' '],
        '…' or '—' or >= 0x2E80 => 1000,
        _ => Rune.IsUpper(rune) ? 720 : 570,
    };
}
