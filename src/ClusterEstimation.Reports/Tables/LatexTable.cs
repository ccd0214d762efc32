using System.Text;

namespace ClusterEstimation.Reports.Tables;

/// <summary>
/// Sheets as booktabs tables to <c>\input</c>. They compile whatever text they hold, and shrink to fit the line.
/// </summary>
internal static class LatexTable
{
    // A tabular cannot break across pages, and longtable cannot shrink. This many lines fit a page of 12-point type.
    private const int LinesOnPage = 35, BareLinesOnPage = 30, LettersOnLine = 125;
    private const int LongestCell = 200, LongestHeading = 12, MostLines = 5000;

    // LaTeX holds only so many floats that it has not placed.
    private const int FloatsAtOnce = 12;

    private const string NoteWidth = @"\ifdim\wd0>.6\linewidth\wd0\else.6\linewidth\fi";

    private const string Needs = "% Needs \\usepackage{booktabs,graphicx}.\n";

    /// <summary>Bare tabulars, which may stand inside the user's own table.</summary>
    public static string Render(IEnumerable<Sheet> sheets)
    {
        var latex = new StringBuilder(Needs);
        foreach (var sheet in sheets)
        {
            foreach (var page in sheet.Pages(BareLinesOnPage))
                latex.Append("\\par\\medskip\\noindent").Append(Tabular(page)).Append("%\n");
            if (sheet.Note is { } note)
                latex.Append("\\par\\smallskip\\noindent{\\footnotesize\\sloppy ").Append(LatexText.Of(note))
                    .Append("\\par}\n");
        }

        return latex.ToString();
    }

    /// <summary>A numbered table with its caption and note, continued over as many pages as it needs.</summary>
    /// <param name="sheet">The table.</param>
    /// <param name="name">It is labelled tab:name.</param>
    /// <param name="warnings">The result's codes, which a comment recalls.</param>
    public static string RenderFloat(Sheet sheet, string name, IReadOnlyList<string> warnings)
    {
        var latex = new StringBuilder(Needs);
        if (warnings.Count > 0)
            latex.Append(
                "% Read the warnings in report.html before citing this: "
                + $"{Display.Printable(string.Join(", ", warnings))}.\n");
        sheet = sheet.Shortened(MostLines, ExcelWorkbook.FileName);
        var pages = sheet.SideBySide(LettersOnLine).SelectMany(part => part.Pages(LinesOnPage)).ToList();
        foreach (var (index, page) in pages.Index())
        {
            latex.Append(index > 0 && index % FloatsAtOnce == 0 ? "\\clearpage\n" : "")
                .Append("\\begin{table}[!htbp]\n\\centering\n")
                .Append(index == 0 ? $"\\caption{{{LatexText.Of(sheet.Caption ?? "")}}}\\label{{tab:{name}}}\n" : "\\tablename~\\thetable{} (continued)\\par\n")
                .Append($"\\medskip\\footnotesize\n\\sbox0{{{Tabular(page)}}}\\usebox0\n");
            if (index == pages.Count - 1 && sheet.Note is { } note)
                latex.Append($"\\par\\medskip\\parbox{{{NoteWidth}}}{{\\emph{{Notes:}} {LatexText.Of(note)}}}\n");
            latex.Append("\\end{table}\n");
        }

        return latex.ToString();
    }

    private static string Tabular(Sheet sheet)
    {
        // Marks hang into room that is left after their column.
        string Column(bool isText, int column) => isText ? "l"
            : sheet.Rows.Max(row => row.Cells[column].Mark?.Length) is { } marks
                ? $"r@{{\\hspace{{{1 + (0.4 * marks):0.0}em}}}}"
            : "r";

        // The scale is rounded, and can overshoot by a point or two.
        var latex = new StringBuilder("\\resizebox{\\ifdim\\width>.98\\linewidth.98\\linewidth\\else\\width\\fi}{!}{%\n")
            .Append("\\begin{tabular}{").AppendJoin("", sheet.IsText.Select(Column)).Append("}\n\\toprule\n")
            .AppendJoin("", sheet.Spans.Select(Spanning))
            .Append(Line(sheet.Header.Select((text, column) => Stacked(text, sheet.IsText[column])))).Append("\\midrule\n");
        foreach (var (index, (panel, row)) in sheet.Printed().Index())
        {
            if (panel is not null)
                latex.Append(index > 0 ? "\\addlinespace\n" : "")
                    .Append(Line([$"\\multicolumn{{{sheet.Header.Count}}}{{l}}{{\\emph{{{Text(panel)}}}}}"]));
            latex.Append(
                Line(row.Cells.Select((cell, column) => sheet.IsText[column] ? Text(cell.ToString()) : Number(cell))));
        }

        return latex.Append("\\bottomrule\n\\end{tabular}}").ToString();
    }

    private static string Spanning(List<Heading> headings)
    {
        var (rules, column) = (new StringBuilder(), 0);
        foreach (var (text, span) in headings)
        {
            rules.Append(text == "" ? "" : $"\\cmidrule(lr){{{column + 1}-{column + span}}}");
            column += span;
        }

        return Line(headings.Select(heading => $"\\multicolumn{{{heading.Span}}}{{c}}{{{Text(heading.Text)}}}")) + rules
            + "\n";
    }

    /// <summary>A long heading takes two lines, so that it does not widen a column of numbers.</summary>
    private static string Stacked(string heading, bool isText) =>
        heading.Length > LongestHeading && TextTable.Halves(heading) is ({ Length: > 0 } top, var bottom)
        ? $"\\begin{{tabular}}[b]{{@{{}}{(isText ? 'l' : 'r')}@{{}}}}{Text(top)}\\\\{Text(bottom)}\\end{{tabular}}"
        : Text(heading);

    private static string Line(IEnumerable<string> cells) => string.Join(" & ", cells) + " \\\\\n";

    private static string Text(string cell) => LatexText.Of(cell.Length > LongestCell ? cell[..LongestCell] + "…" : cell);

    private static string Number(SheetCell cell) => Text(cell.Text.Replace('-', '−')) + cell.Mark switch
    {
        null => "",
        TableNotes.HeavyMark => "\\rlap{$^\\dagger$}",
        var stars => $"\\rlap{{$^{{{stars}}}$}}",
    };
}
