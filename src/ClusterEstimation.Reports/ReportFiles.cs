using System.Text;
using ClusterEstimation.Reports.Drawing;
using ClusterEstimation.Reports.Figures;
using ClusterEstimation.Reports.Tables;

namespace ClusterEstimation.Reports;

/// <summary>A file's name, and how to write it.</summary>
internal sealed record OutputFile(string Name, Action<Stream> Write)
{
    public static OutputFile OfText(string name, string text) => new(name, file => file.Write(Encoding.UTF8.GetBytes(text)));
}

/// <summary>Every file that is made from a result.</summary>
internal static class ReportFiles
{
    public const string Report = "report.html";

    public static IReadOnlyList<OutputFile> For(Report report)
    {
        var result = report.Document.Result;
        List<string> codes = [.. result.Warnings.Select(warning => warning.Code).Distinct()];
        var details = report.Details.Where(detail => detail.Sheets.Count > 0 && !ResultSheets.IsProse(detail.Table))
            .Select(detail => (detail.Table.Name, detail.Sheets)).ToList();
        List<(string Name, IReadOnlyList<Sheet> Sheets)> worksheets =
            [.. report.Tables.Select(table => (table.Name, (IReadOnlyList<Sheet>)[table.Sheet])).Concat(details).DistinctBy(sheet => sheet.Name)];

        // Where the user's table has the name of one of the result's, theirs is written.
        OutputFile[] files =
        [
            .. result.Tables.Select(table => new OutputFile($"{table.Name}.csv", file => CsvTable.Write(table, file))),
            .. report.Tables.Select(
                table => OutputFile.OfText($"{table.Name}.tex", LatexTable.RenderFloat(table.Sheet, table.Name, codes))),
            .. report.Tables.Select(table => OutputFile.OfText($"{table.Name}.md", MarkdownTable.Render(table.Sheet))),
            .. details.Select(detail => OutputFile.OfText($"{detail.Name}.tex", LatexTable.Render(detail.Sheets))),
            .. report.Answers.Concat(report.Figures).SelectMany(FilesOf),
            .. worksheets.Take(1)
            .Select(_ => new OutputFile(ExcelWorkbook.FileName, file => ExcelWorkbook.WriteAsync(worksheets, file).GetAwaiter().GetResult())),
            OutputFile.OfText(Report, HtmlReport.Render(report)),
        ];
        return [.. files.DistinctBy(file => file.Name)];
    }

    private static IEnumerable<OutputFile> FilesOf(NamedChart chart)
    {
        if (chart.StoredName is { } stored)
            yield return OutputFile.OfText($"{stored}.svg", chart.Svg);
        if (chart.IsMinor)
            yield break;
        yield return OutputFile.OfText($"{chart.Name}.svg", chart.Svg);
        yield return new OutputFile($"{chart.Name}.pdf", file => PdfCanvas.Write(chart.Chart, file));
    }
}
