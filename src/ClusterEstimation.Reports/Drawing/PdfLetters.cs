using System.Text;

namespace ClusterEstimation.Reports.Drawing;

/// <summary>Spells text in the codes of PDF's Helvetica and Symbol fonts.</summary>
internal static class PdfLetters
{
    private const string Symbols = "αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ−≤≥∞≠≈√′";
    private const string SymbolCodes = "abgdezhqiklmnxoprVstufcywABGDEZHQIKLMNXOPRSTUFCYW-£³¥¹»Ö¢";

    // Where Windows-1252 differs from Latin-1, from 0x80 on.
    private const string Windows = "€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ";

    /// <summary>Whether the text needs no question marks.</summary>
    public static bool CanSpell(string text) => text.EnumerateRunes().All(rune => CodeOf(rune) is not null);

    public static List<(bool IsGreek, List<byte> Codes)> Runs(string text)
    {
        var runs = new List<(bool IsGreek, List<byte> Codes)>();
        foreach (var rune in text.EnumerateRunes())
        {
            var (isGreek, code) = CodeOf(rune) ?? (false, '?');
            if (runs.Count == 0 || runs[^1].IsGreek != isGreek)
                runs.Add((isGreek, []));
            runs[^1].Codes.Add((byte)code);
        }

        return runs;
    }

    private static (bool IsGreek, int Code)? CodeOf(Rune rune)
    {
        if (rune.Value is (>= ' ' and <= '~') or (>= 0xA0 and <= 0xFF))
            return (false, rune.Value);
        var letter = rune.IsBmp && rune.Value > 0 ? (char)rune.Value : '\uFFFF';
        return Symbols.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var symbol ? (true, SymbolCodes[symbol])
            : Windows.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var extra ? (false, 0x80 + extra)
            : Display.PlainLetter(rune) is { } plain ? (false, plain)
            : null;
    }
}
