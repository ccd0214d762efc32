using System.Text;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Tests;

/// <summary>Reports of results, and their files.</summary>
internal static class Reporting
{
    public static Report Under(this ResultDocument document, string layout = "{}") =>
        new(document, LayoutFile.Parse(layout, "layout.yaml", []).Layout);

    public static Report Of(Result result) => new ResultDocument("method", [], result).Under();

    public static Dictionary<string, byte[]> Bytes(this Report report) => ReportFiles.For(report).ToDictionary(
        file => file.Name,
        file =>
        {
            using var stream = new MemoryStream();
            file.Write(stream);
            return stream.ToArray();
        });

    public static Dictionary<string, string> Texts(this Report report) =>
        report.Bytes().ToDictionary(file => file.Key, file => Encoding.UTF8.GetString(file.Value));

    public static string SaveIn(this Report report, string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (var (name, bytes) in report.Bytes())
            File.WriteAllBytes(Path.Combine(folder, name), bytes);
        return Path.Combine(folder, ReportFiles.Report);
    }
}
