using System.Text.RegularExpressions;
using System.Xml.Linq;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Bubbles;
using ClusterEstimation.Reports;
using ClusterEstimation.Reports.Tables;
using ClusterEstimation.Tests.Methods.Bubbles;

namespace ClusterEstimation.Tests.Reports;

public class ReportTests
{
    private const string Hostile = "<script>alert(1)</script>&x^{2}\e[31m";
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    [Fact]
    public void The_page_needs_no_network_and_its_figures_share_no_ids()
    {
        var html = Files(Bubble.Sample)["report.html"];
        var ids = Regex.Matches(html, " id=\"([^\"]+)\"").Select(match => match.Groups[1].Value).ToList();
        Assert.Equal(2, Regex.Count(html, "<svg "));
        Assert.Equal(ids.Distinct(), ids);
        Assert.Equal(ids.Where(id => id.Contains("clip")).Order(), Regex.Matches(html, @"url\(#([^)]+)\)").Select(match => match.Groups[1].Value).Order());
        Assert.DoesNotContain("://", html.Replace(Svg.NamespaceName, ""));
    }

    [Fact]
    public void The_heat_map_colours_and_outlines_the_cells_where_they_are()
    {
        // An uneven grid of three by two, of which only the top right cell is inside, and only it has a high value.
        var table = new Table("t", "x", "y", "v", "inside");
        foreach (var (x, y) in new[] { (0, 0), (1, 0), (5, 0), (0, 1), (1, 1), (5, 1) })
            table.Add(x, y, (x, y) == (5, 1) ? 1 : 0, (x, y) == (5, 1));
        var figure = new HeatMapFigure
        {
            Name = "map",
            Caption = "",
            Table = "t",
            X = new("x", "X"),
            Y = new("y", "Y"),
            Value = new("v", "V"),
            Minimum = 0,
            Maximum = 1,
            Outline = new("inside", "set"),
        };
        var svg = XDocument.Parse(Files(new Result { Tables = [table], Figures = [figure] })["map.svg"]);

        double[] Box(XElement rect) => [.. new[] { "x", "y", "width", "height" }.Select(name => (double)rect.Attribute(name))];
        var cells = svg.Descendants(Svg + "g").Elements(Svg + "rect").ToList();
        var (bottomRow, bright) = (Box(cells[0]), Box(cells[^1]));
        Assert.Equal(3, cells.Count);
        Assert.NotEqual((string)cells[0].Attribute("fill"), (string)cells[^1].Attribute("fill"));
        Assert.Equal(4 / 7.5, bright[2] / bottomRow[2], 0.01);
        Assert.Equal(bottomRow[1], bright[1] + bright[3], 0.01);

        var outline = svg.Descendants(Svg + "g").Elements(Svg + "polyline")
            .SelectMany(line => ((string)line.Attribute("points")).Split(' ', ',')).Select(Fixture.Number);
        double[] corners = [bright[0], bottomRow[1], bright[0] + bright[2], bottomRow[1], bright[0], bottomRow[1], bright[0], bright[1]];
        Assert.Equal(corners, outline, (a, b) => Math.Abs(a - b) < 0.02);
    }

    [Fact]
    public void Users_text_stays_text()
    {
        var data = new Series(Bubble.Sample.Values, Hostile, Bubble.Sample.Values.Select((_, i) => i == 0 ? "=1+1;=2" : $"{-i}"));
        var files = Files(data);
        Assert.DoesNotContain("<script", files["report.html"]);
        Assert.Contains("<script>alert(1)</script>&x^{2}", XDocument.Parse(files["series.svg"]).Root.Value);
        Assert.StartsWith("period,y\n\"'=1+1;=2\",-0.9379237681327466\n-1,", files["series.csv"]);
        Assert.DoesNotContain('\e', TerminalSummary.Render(Reporting.Of(Settings(data).Run())));
    }

    [Theory]
    [InlineData("=A1", "'=A1")]
    [InlineData("+A1", "'+A1")]
    [InlineData("-A1", "'-A1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("-12", "-12")]
    public void No_cell_of_a_CSV_file_starts_a_formula(string text, string expected)
    {
        using var file = new MemoryStream();
        CsvTable.Write(["name"], [[text]], file);
        Assert.Equal($"name\n{expected}\n", System.Text.Encoding.UTF8.GetString(file.ToArray()));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 1)]
    [InlineData(1, 5)]
    public void A_grid_of_one_row_column_or_cell_still_gets_a_figure(int phis, int lambdas)
    {
        var settings = Settings(Bubble.Sample) with { Phi = Grid.Range(0, phis - 1, phis), Lambda = Grid.Range(0, lambdas - 1, lambdas) };
        Assert.Contains("Two-sided p-value", XDocument.Parse(Files(settings.Run())["p_values.svg"]).Root.Value);
    }

    private static BubbleConfidenceSetSettings Settings(Series data) =>
        new() { Data = data, Phi = Grid.Range(-1, 1, 11), Lambda = Grid.Range(0, 2, 6), Draws = 99 };

    private static Dictionary<string, string> Files(Series data) => Files(Settings(data).Run());

    private static Dictionary<string, string> Files(Result result) => Reporting.Of(result).Texts();
}
