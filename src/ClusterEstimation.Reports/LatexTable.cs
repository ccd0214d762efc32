using System.Text;

namespace ClusterEstimation.Reports;

/// <summary>Sheets as booktabs tabulars to <c>\input</c>. They compile whatever text they hold, and shrink to fit the line.</summary>
internal static class LatexTable
{
    // A tabular cannot break across pages. The count is even, which keeps errors with their values.
    private const int RowsPerTabular = 36;
    private const int LongestCell = 200;

    private const string Opening = "\\par\\medskip\\noindent\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n\\begin{tabular}{";

    private const string Greek = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";

    private static readonly string[] GreekNames =
    [
        .. "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega".Split(' '),
        .. "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".Split(' '),
    ];

    public static string Render(IEnumerable<Sheet> sheets)
    {
        var latex = new StringBuilder("% Needs \\usepackage{booktabs,graphicx}.\n");
        foreach (var sheet in sheets)
        {
            foreach (var rows in sheet.Rows.Chunk(RowsPerTabular))
            {
                latex.Append(Opening).AppendJoin("", sheet.IsText.Select(isText => isText ? 'l' : 'r'))
                    .Append("}\n\\toprule\n").Append(Line(sheet.Header, _ => true)).Append("\\midrule\n")
                    .AppendJoin("", rows.Select(row => Line(row.Cells, column => sheet.IsText[column]))).Append("\\bottomrule\n\\end{tabular}}\n");
            }

            if (sheet.Note is { } note)
                latex.Append("\\par\\smallskip\\noindent{\\footnotesize ").Append(Escape(note)).Append("\\par}\n");
        }

        return latex.ToString();
    }

    private static string Line(IEnumerable<string> cells, Func<int, bool> isText) =>
        string.Join(" & ",
            cells.Select((cell, column) => isText(column) ? Text(cell) : Escape(cell).Replace("{-}", "$-$", StringComparison.Ordinal))) + " \\\\\n";

    private static string Text(string cell) => cell.Length > LongestCell ? Escape(cell[..LongestCell]) + "\\ldots{}" : cell switch
    {
        "p_star" => "$p^*$",
        _ => GreekNames.Contains(cell) ? $"$\\{cell}$" : Escape(cell),
    };

    private static string Escape(string text) => string.Concat(text.EnumerateRunes().Select(rune => rune.Value switch
    {
        '#' or '$' or '%' or '&' or '_' or '{' or '}' => $"\\{rune}",
        '\\' => "\\textbackslash{}",
        '~' => "\\textasciitilde{}",
        '^' => "\\textasciicircum{}",
        '<' or '>' or '|' => $"${rune}$",

        // These would be read as an argument of the rule or line break before them, or join into a dash or a quotation mark.
        '[' or ']' or '*' or '-' or '`' => $"{{{rune}}}",
        '–' => "--",
        '†' => "$\\dagger$",
        '±' => "$\\pm$",
        >= ' ' and <= '~' => rune.ToString(),
        >= 'À' and <= 'ÿ' and not ('Ð' or 'Þ' or 'ð' or 'þ') => rune.ToString(),
        var code when rune.IsBmp && Greek.IndexOf((char)code, StringComparison.Ordinal) is >= 0 and var letter => $"$\\{GreekNames[letter]}$",
        var code => $"\\texttt{{U+{code:X4}}}",
    }));
}
