using System.Text;

namespace ClusterEstimation.Reports.Tables;

/// <summary>Text that pdflatex prints as it reads, with no package.</summary>
internal static class LatexText
{
    private const int Longest = 2000;

    public static string Of(string text) => text.Length > Longest ? Of(text[..Longest]) + @"\ldots{}"
        : text == "p*" ? "$p^*$"
        : string.Concat(text.EnumerateRunes().Select(Escape));

    /// <summary>Whether no letter of it would be printed as its number in Unicode.</summary>
    public static bool CanSpell(string text) =>
        text.EnumerateRunes().All(rune => !Escape(rune).Contains("U+", StringComparison.Ordinal));

    private static string Escape(Rune rune) => rune.Value switch
    {
        '#' or '$' or '%' or '&' or '_' or '{' or '}' => $"\\{rune}",
        '\\' => "\\textbackslash{}",
        '~' => "\\textasciitilde{}",
        '^' => "\\textasciicircum{}",
        '<' or '>' or '|' => $"${rune}$",
        '"' => "\\texttt{\\char34}",

        // These would be read as an argument of the rule or line break before them, or join into a dash or a quotation mark.
        '[' or ']' or '*' or '-' or '`' => $"{{{rune}}}",
        '−' => "$-$",
        '†' => "$\\dagger$",
        >= '₀' and <= '₉' => $"$_{rune.Value - '₀'}$",
        '±' => "$\\pm$",
        '≤' => "$\\le$",
        '≥' => "$\\ge$",
        '∞' => "$\\infty$",
        'ε' => "$\\varepsilon$",
        >= ' ' and <= '~' => rune.ToString(),
        >= 'À' and <= 'ÿ' and not ('Ð' or 'Þ' or 'ð' or 'þ') => rune.ToString(),
        '–' or '—' or '…' or '‘' or '’' or '“' or '”' or '€' or '£' or '¥' or '°' or '²' or '³' or '§' => rune.ToString(),
        'Ć' or 'ć' or 'Č' or 'č' or 'ě' or 'ğ' or 'İ' or 'ı' or 'Ł' or 'ł' or 'ń' or 'ő' or 'œ' or 'ř' or 'Ś' or 'ś' or 'Ş' or 'ş'
            or 'Š' or 'š' or 'ű' or 'ź' or 'Ż' or 'ż' or 'Ž' or 'ž' => rune.ToString(),
        var code when Greek.NameOf(code) is { } name => $"$\\{name}$",
        var code => Display.PlainLetter(rune) is { } plain ? $"{plain}" : $"\\texttt{{U+{code:X4}}}",
    };
}
