using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Bubbles;

namespace ClusterEstimation.Tests.Methods.Bubbles;

/// <summary>Against the values of an independent implementation, within the tolerances that come with them.</summary>
public class ReferenceTests
{
    private const int Draws = 99_999;

    private static readonly JsonNode Reference = JsonNode.Parse(File.ReadAllText(Fixture.Path("bubbles-sample.json")))!;

    [Fact]
    public void Parametric_p_values_match_the_reference_sample() => Assert.All(Reference["cells"]!.AsArray(), cell =>
    {
        var result = (Bubble.At(Bubble.Sample, (double)cell["phi"], (double)cell["lambda"]) with { Draws = Draws }).Run();
        var tolerance = Tolerance((double)cell["p_upper"], (int)Reference["settings"]!["draws"]);
        Assert.Equal((double)Reference["rho_hat"], result.Value("rho_hat"), 1e-8);
        Assert.Equal((double)cell["mean_root"], result.Cell("mean_root"), 1e-8);
        Assert.Equal((double)cell["p_upper"], result.Cell("p_upper"), tolerance);
        Assert.Equal((double)cell["p_lower"], result.Cell("p_lower"), tolerance);
        Assert.Equal((double)cell["p_two_sided"], result.Cell("p_two_sided"), 2 * tolerance);
    });

    [Fact]
    public void Bootstrap_p_values_match_the_reference_sample() => Assert.All(Reference["bootstraps"]!.AsArray(), cell =>
    {
        var test = Enum.Parse<BubbleTest>((string)cell["kind"], ignoreCase: true);
        var result = (Bubble.At(Bubble.Sample, (double)cell["phi"], (double)cell["lambda"]) with { Draws = Draws, Test = test }).Run();
        Assert.Equal((double)cell["p_upper"], result.Cell("p_upper"), Tolerance((double)cell["p_upper"], (int)cell["draws"]));
        Assert.Equal("bootstrap-invalid", result.Warnings[0].Code);
    });

    [Fact]
    [UsesSharedData]
    public void House_prices_give_the_known_set()
    {
        const double PhiStep = 0.02;
        var result = new BubbleConfidenceSetSettings { Data = HousePrices() }.Run();
        var cells = result.Table("cells");
        var fixedRoot = cells.Numbers("phi").Zip(cells.Numbers("lambda"), cells.Column("in_set")).Where(c => c.Second == 0 && c.Third.Flag == true).ToList();

        Assert.Equal(287, result.Value("n"));
        Assert.Equal(0.97203, result.Value("rho_hat"), 5e-6);
        Assert.Equal(0.098, result.Value("p_random_walk"), 0.015);
        Assert.Equal(0.67, result.Value("cells_in_set") / result.Value("cells"), 0.02);
        Assert.Equal(-0.84, fixedRoot[0].First, 2 * PhiStep);
        Assert.Equal(-0.02, fixedRoot[^1].First, 2 * PhiStep);
        Assert.Equal(0.951, result.Projection("mean_root", "lower").Number!.Value, 2 * PhiStep / Math.Sqrt(287));
        Assert.Equal(1.194, result.Projection("mean_root", "upper").Number!.Value, 0.0005);
        Assert.Equal(-0.84, result.Projection("c", "lower").Number!.Value, 2 * PhiStep);
        Assert.Equal(5, result.Projection("c", "upper").Number);
        Assert.All(["mean_root", "c"], name =>
            Assert.Equal((false, true), (result.Projection(name, "lower_cut_off").Flag, result.Projection(name, "upper_cut_off").Flag)));
    }

    [Fact]
    [UsesSharedData]
    public void House_prices_give_the_p_values_of_the_papers_second_table_as_recomputed()
    {
        var rows = Fixture.Rows("bubbles-table2.csv").Where(row => row[4] == "p_two_sided").ToList();
        var data = HousePrices();
        Assert.Equal(6, rows.Count);
        Assert.All(rows, row =>
        {
            var cell = row[3].Split(';').Select(part => Fixture.Number(part.Split('=')[1])).ToArray();
            var test = row[1].Contains("wild") ? BubbleTest.Wild : row[1].Contains("entropy") ? BubbleTest.Entropy : BubbleTest.Parametric;
            var p = (Bubble.At(data, cell[0], cell[1]) with { Test = test }).Run().Cell("p_two_sided");
            Assert.Equal(Fixture.Number(row[6]), p, Fixture.Number(row[7]));
        });
    }

    private static double Tolerance(double p, int referenceDraws) => (4 * Math.Sqrt(p * (1 - p) * ((1.0 / Draws) + (1.0 / referenceDraws)))) + (2.0 / Draws);

    private static Series HousePrices() => Written.Read(new SeriesSource
    {
        File = Needs.SharedFile("data/bubbles-case-shiller-sa-2014.csv"),
        Column = "Composite-10",
        To = "2010-12",
        Transform = SeriesTransform.Diff,
    }).Series;
}
