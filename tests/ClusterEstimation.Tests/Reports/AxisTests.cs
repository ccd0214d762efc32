using System.Xml.Linq;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Tests.Reports;

/// <summary>Figures of numbers that are huge, tiny or nearly alike.</summary>
public class AxisTests
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly Plotted X = new("x", "X");
    private static readonly Plotted Y = new("y", "Y");

    private static readonly LineFigure Lines = new() { Name = "f", Caption = "", Table = "t", X = X, YLabel = "Y", Lines = [Y] };

    private static readonly Dictionary<string, Figure> Kinds = new()
    {
        ["lines"] = Lines,
        ["panels"] = new PanelFigure { Name = "f", Caption = "", Table = "t", X = X, Y = Y },
        ["map"] = new HeatMapFigure { Name = "f", Caption = "", Table = "t", X = X, Y = Y, Value = new("centile", "V"), Minimum = 0, Maximum = 100 },
        ["zip"] = new ZipFigure { Name = "f", Caption = "", Table = "t", X = new("truth", "X"), Panels = [], Level = 0.9 },
    };

    public static MatrixTheoryData<string, (double, double)> Extremes => new(
        Kinds.Keys, [(0, 1), (1e307, 1e306), (0, 2e307), (1e-320, 1e-321), (1e15, 0.125), (-1e15, 1), (1, 1e-15), (1e300, 1e286)]);

    [Theory]
    [MemberData(nameof(Extremes))]
    public void Ticks_are_short_and_distinct_and_span_the_numbers(string kind, (double Centre, double Step) numbers)
    {
        var (centre, step) = numbers;
        var (ticks, offset, unit) = HorizontalAxis(Render(Kinds[kind], [.. Enumerable.Range(-4, 9).Select(i => centre + (i * step))]));
        double[] steps = [.. ticks.Select(tick => ((offset - centre) / step) + (Fixture.Number(tick) * (unit / step)))];
        Assert.All(ticks, tick => Assert.InRange(tick.Length, 1, 7));
        Assert.Equal(steps.Distinct().Order(), steps);
        Assert.InRange(steps[0], -5.5, -2);
        Assert.InRange(steps[^1], 2, 5.5);
    }

    [Theory]
    [InlineData(1e307, 1e306, "in units of 1E+307")]
    [InlineData(1e-320, 1e-321, "in units of 1E-320")]
    [InlineData(1e15, 0.125, "minus 1E+15")]
    [InlineData(-1e300, 0, "in units of 1E+300")]
    public void A_line_keeps_its_shape_beside_an_axis_that_gives_its_size(double centre, double step, string expected)
    {
        int[] shape = [0, 4, -4, 2];
        var svg = Render(Lines with { X = new("centile", "X"), Reference = centre }, [.. shape.Select(i => centre + (i * step))]);
        var line = svg.Descendants(Svg + "polyline").First(one => one.ToString().Contains("#0072b2"));
        double[] heights = [.. ((string)line.Attribute("points")).Split(' ').Select(point => Fixture.Number(point.Split(',')[1]))];
        Assert.Contains(expected, Texts(svg));
        Assert.Equal(shape.Select(i => step == 0 ? 0 : 30.0 * i), heights.Select(height => heights[0] - height), (a, b) => Math.Abs(a - b) < 12);
    }

    [Theory]
    [InlineData(1e305, 1.7e308)]
    [InlineData(1e-322, 1e-318)]
    [InlineData(1e-320, 1e307)]
    public void A_logarithmic_axis_has_ticks_at_any_size(double least, double most)
    {
        var labels = Texts(Render(Lines with { X = new("centile", "X"), IsLogarithmic = true }, [least, most])).Where(text => text.Contains('E')).ToList();
        Assert.InRange(labels.Count, 3, 10);
        Assert.Distinct(labels);
        Assert.All(labels, label => Assert.InRange(Math.Log10(Fixture.Number(label)), Math.Log10(least) - 1, Math.Log10(most) + 1));
    }

    [Theory]
    [InlineData(0.5, "0.5")]
    [InlineData(1e307, "1E+307")]
    public void A_grid_of_one_value_has_one_tick(double value, string expected) =>
        Assert.Equal([expected], HorizontalAxis(Render(Kinds["map"], [value])).Ticks);

    [Fact]
    public void A_figure_of_no_rows_says_so() => Assert.All(Kinds.Values, figure =>
    {
        var stored = ResultWriter.Write(new ResultDocument("m", [], new Result { Tables = [new Table("t", "x", "y")] }));
        Assert.Contains(
            "There is nothing to draw.",
            Reporting.Of(ResultReader.Read(stored).Result with { Figures = [figure] }).Figures[0].Svg);
    });

    private static XDocument Render(Figure figure, double[] values)
    {
        var (table, middle) = (new Table("t", "x", "y", "truth", "lower", "upper", "centile", "covers"), values[values.Length / 2]);
        foreach (var (row, value) in values.Index())
            table.Add(value, value, middle, Math.Min(value, middle), Math.Max(value, middle), 10 * row, true);
        return XDocument.Parse(Reporting.Of(new Result { Tables = [table], Figures = [figure] }).Figures[0].Svg);
    }

    private static List<string> Texts(XDocument svg) => [.. svg.Descendants(Svg + "text").Select(text => text.Value)];

    /// <summary>The lowest row of numbers, and how the title beneath it says to read them.</summary>
    private static (string[] Ticks, double Offset, double Unit) HorizontalAxis(XDocument svg)
    {
        static double Down(XElement text) => (double)text.Attribute("y");
        var texts = svg.Descendants(Svg + "text").ToList();
        texts.ForEach(text => text.Value = text.Value.Replace('−', '-'));
        var ticks = texts.Where(text => double.TryParse(text.Value, out _)).GroupBy(Down).MaxBy(row => row.Key);
        double? After(string words) => texts.Where(text => Down(text) > ticks.Key && text.Value.StartsWith(words, StringComparison.Ordinal))
            .Select(text => (double?)Fixture.Number(text.Value[words.Length..])).SingleOrDefault();
        return ([.. ticks.Select(text => text.Value)], After("minus ") ?? -After("plus ") ?? 0, After("in units of ") ?? 1);
    }
}
