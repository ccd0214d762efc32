using System.Text;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports.Figures;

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

    public static IReadOnlyList<OutputFile> For(ResultDocument document)
    {
        var result = document.Result;
        var figures = result.Figures.ToDictionary(figure => figure, figure => SvgFigure.Render(figure, result));
        return
        [
            .. result.Tables.Select(table => new OutputFile($"{table.Name}.csv", file => CsvTable.Write(table, file))),
            .. from table in result.Tables
               let sheets = Sheet.For(table, result)
               where sheets.Count > 0 && !Sheet.IsProse(table)
               select OutputFile.OfText($"{table.Name}.tex", LatexTable.Render(sheets)),
            .. figures.Select(figure => OutputFile.OfText($"{figure.Key.Name}.svg", figure.Value)),
            OutputFile.OfText(Report, HtmlReport.Render(document, figures)),
        ];
    }
}
