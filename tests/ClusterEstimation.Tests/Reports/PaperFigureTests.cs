using System.Xml.Linq;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports;
using ClusterEstimation.Reports.Drawing;
using CsCheck;

namespace ClusterEstimation.Tests.Reports;

public class PaperFigureTests
{
    private static readonly string Regions = Repository.File("examples/simulated-regions.csv");

    [Fact]
    public void Rejection_rates_are_overlaid_with_their_bands_and_the_nominal_level()
    {
        var document = Examples.Run(Examples.Job("clusters.yaml", "replications=400", "fit.level=0.9"));
        var marks = Assert.Single(Assert.Single(document.Under().Answers).Chart.Plots).Marks;
        var rows = document.Result.Table("summary")
            .Where(new Dictionary<string, string> { ["statistic"] = "rejection_rate", ["estimator"] = "ols/cr3" });

        var curve = marks.OfType<Line>().Single(line => line.Pen == Pen.Of(1));
        Assert.Equal(rows.Numbers("units").Zip(rows.Numbers("value"), (x, y) => new Point(x, y)), curve.Points);
        var band = marks.OfType<Area>().Single(area => area.Colour == Colour.Of(1).Sheer);
        Assert.Equal(rows.Numbers("value")[0] - (1.96 * rows.Numbers("mc_se")[0]), band.Points[0].Y, 1e-5);
        Assert.Equal(0.1, marks.OfType<Line>().Single(line => line.Pen == Pen.Reference).Points[0].Y, 1e-12);
    }

    [Fact]
    public void Designs_of_different_levels_have_no_nominal_one()
    {
        var report = Examples.Run(Examples.Job("clusters.yaml", "replications=50", "vary.fit.level=[0.9, 0.95]")).Under();
        Assert.DoesNotContain(report.Answers[0].Chart.Legend, entry => entry.Text.Contains("Nominal"));
        Assert.DoesNotContain("% level", report.Tables[0].Sheet.Note);
    }

    [Theory]
    [InlineData("noise.law: [normal, cauchy, counting]")]
    [InlineData("seed: [1, 2, 3, 4]")]
    [InlineData("centre: [0, 1]")]
    public void No_line_joins_categories(string vary)
    {
        var report = Examples.Run(Written.Job($"{{method: test.location, replications: 100, vary: {{{vary}}}}}")).Under();
        var plots = report.Answers.Concat(report.Figures).Where(figure => figure.Design is null)
            .SelectMany(figure => figure.Chart.Plots).ToList();
        Assert.All(plots, plot => Assert.Equal(AxisKind.Categories, plot.Y.Kind));
        Assert.All(
            plots.SelectMany(plot => plot.Marks.OfType<Line>()).Where(line => line.Pen != Pen.Reference),
            line => Assert.Single(line.Points.DistinctBy(point => point.Y)));
    }

    [Fact]
    public void A_campaign_of_bubble_tests_opens_with_its_statistics_and_its_episodes()
    {
        var document = Examples.Run(
            Written.Job($"{{method: bubbles.gsadf, draws: 199, data: {{file: '{Regions}', column: '*'}}}}"));
        var (report, episodes) = (document.Under(), document.Result.Table("episodes"));
        var plot = report.Answers[0].Chart.Plots[0];
        var bars = plot.Marks.OfType<Box>().Where(box => box.Colour != Colour.Pale)
            .Select(box => $"{plot.Y.Names[(int)Math.Round(box.From.Y)]} {box.From.X} {box.To.X - 1}");
        Assert.Equal(["north", "south", "east", "west"], plot.Y.Names);
        Assert.Equal(episodes.Rows().Select(row => $"{row[0]} {row[1]} {row[2]}"), bars);

        var files = report.Texts();
        Assert.Matches(
            @"(?s)^(?:(?!<svg).)*<th>GSADF.*?<svg(?:(?!</svg>).)*Explosive rise.*<h2 id=""warnings"">",
            files["report.html"]);
        Assert.Equal(files["bsadf_2.svg"], files["bsadf_south.svg"]);
        Assert.Superset(
            new HashSet<string> { "value_1_by_setting.svg", "episodes_by_series.pdf", "bsadf_west.pdf" },
            files.Keys.ToHashSet());
    }

    [Fact]
    public void An_interval_with_no_end_runs_off_its_plot()
    {
        var estimates = new Table("estimates", "parameter", "estimate", "lower", "upper");
        estimates.Add("a", 0.5888, 0.06, Datum.Missing);
        estimates.Add("b", 0.5888, 0.06, 2e13);
        var report = new ResultDocument("m", [], new Result { Tables = [estimates] })
            .Under("figures: {where: {parameter: a}}");
        var marks = report.Answers[0].Chart.Plots[0].Marks;
        Assert.Equal([0.06, double.PositiveInfinity], Assert.Single(marks.OfType<Line>()).Points.Select(point => point.X));
        Assert.Contains(marks, mark => mark is Dots { Symbol: Symbol.RightArrow });
        Assert.Equal("0.589", report.Tables[0].Sheet.Rows[1].Cells[1].Text);
    }

    [Fact]
    public void A_report_of_ten_thousand_designs_is_small()
    {
        var range = "{from: 1, to: 100, points: 100}";
        var document = Examples.Run(
            Written.Job($"{{method: test.location, replications: 20, vary: {{centre: {range}, noise.scale: {range}}}}}"));
        var report = document.Under();
        Assert.InRange(report.Bytes()["report.html"].Length, 10_000, 3_500_000);
        Assert.InRange(TerminalSummary.Render(report).Count('\n'), 10, 80);
    }

    [Fact]
    public void The_figure_in_the_README_is_that_of_its_job()
    {
        var report = Examples.Run(Examples.Job("clusters.yaml"))
            .Under(File.ReadAllText(Repository.File("examples/clusters.yaml")));
        Assert.Equal(File.ReadAllText(Repository.File("docs/clusters.svg")), report.Answers[0].Svg);
    }

    [Fact]
    public void Ticks_are_round_numbers() =>
        Gen.Select(Gen.Double[-1000, 1000], Gen.Double[-3, 3], Gen.Double[100, 600]).ForAll(drawn =>
    {
        var (least, power, length) = drawn;
        var ticks = new Scale(new Axis(""), [least, least + Math.Pow(10, power) + (Math.Abs(least) / 1000)])
            .Ticks(length, _ => 20)
            .ConvertAll(tick => decimal.Parse(tick.Text.Replace('−', '-'), System.Globalization.NumberStyles.Float));
        var step = ticks[1] - ticks[0];
        Assert.Matches("^[125]$", $"{step}".Replace(".", "").Trim('0'));
        Assert.All(ticks, tick => Assert.Equal(0, tick % step));
    });

    [Theory]
    [InlineData("1987-01-01", "2014-06-01", "1990 1995 2000 2005 2010")]
    [InlineData("2020-02-11", "2021-03-20", "Apr 2020 Jul 2020 Oct 2020 Jan 2021")]
    [InlineData("2021-03-02", "2021-03-30", "8 Mar 2021 15 Mar 2021 22 Mar 2021 29 Mar 2021")]
    public void And_round_dates(string first, string last, string expected)
    {
        var axis = new Axis("", AxisKind.Dates) { Range = (DateOnly.Parse(first).DayNumber, DateOnly.Parse(last).DayNumber) };
        Assert.Equal(expected, string.Join(' ', new Scale(axis, []).Ticks(500, _ => 80).Select(tick => tick.Text)));
    }

    [Fact]
    public void A_forecast_follows_its_series()
    {
        var fan = Reporting.Of(Examples.ResultOf("bubble-forecast.yaml")).Figures.Single(figure => figure.Name == "fan");
        var line = fan.Chart.Plots[0].Marks.OfType<Line>().First();
        Assert.Equal(line.Points.Select(point => point.X).Order(), line.Points.Select(point => point.X));
        Assert.DoesNotContain("NaN", XDocument.Parse(fan.Svg).ToString());
    }
}
