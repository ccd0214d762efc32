using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Papers;

namespace ClusterEstimation.Tests.Methods;

public class PaperTests
{
    [Theory]
    [InlineData("0.9800", 0.98004, 0, 0, false, "true", "")]
    [InlineData("0.9800", 0.98006, 0, 0, false, "false", "known")]
    [InlineData("1.10e-5", 1.106e-5, 0, 0, false, "false", "known")]
    [InlineData("10", 13.4, 1, 0, false, "true", "")]
    [InlineData("10", 13.6, 1, 0, false, "false", "known")]
    [InlineData("10", 16.4, 1, 3, false, "true", "")]
    [InlineData("10", 10, 1, 0, true, "", "heavy-tails")]
    public void A_verdict_allows_for_rounding_and_both_errors(string printed, double ours, double error, double ratio, bool heavy, string agrees, string reason)
    {
        var cell = new Cell("1", "", "", "", printed, _ => new(ours, error, heavy)) { VarianceRatio = ratio, IfItDiffers = new("known", "") };
        var table = Comparison.Of(new StoragePaper(), full: false, [(new PaperPart("part", "", [cell]), new Result())]).Result.Table("comparison");
        Assert.Equal((agrees, reason), (table.Column("agrees").Single().ToString(), table.Column("reason").Single().ToString()));
    }

    [Fact]
    public void The_shipped_figures_are_the_published_ones()
    {
        var cells = new StoragePaper().Parts(full: true).SelectMany(part => part.Cells)
            .ToLookup(cell => (cell.Table, cell.Case, cell.Parameter, cell.Statistic));
        foreach (var figure in StorageReference.Figures)
            Assert.Equal(figure.Published, Assert.Single(cells[figure.Key]).Published);
    }

    [Fact]
    public void The_shipped_figures_of_simulated_moments_are_the_reference_ones()
    {
        var cells = new SmePaper().Parts(full: true).SelectMany(part => part.Cells)
            .ToDictionary(cell => (cell.Table, cell.Case, cell.Parameter, cell.Statistic));
        Assert.Equal(PaperReference.Sme.Count, cells.Count);
        Assert.All(PaperReference.Sme, figure => Assert.Equal(figure.Published, cells[figure.Key].Published, cells[figure.Key].Rounding));
    }

    [Fact]
    public void Every_reference_figure_of_the_bubble_paper_has_a_cell() => Assert.Equal(
        PaperReference.Bubbles.Select(figure => figure.Key).ToHashSet(),
        [.. new BubblesPaper().Parts(full: true).SelectMany(part => part.Cells).Select(cell => (cell.Table, cell.Case, cell.Parameter, cell.Statistic))]);

    [Fact]
    public void Every_reference_figure_of_the_learning_paper_has_a_cell() => Assert.Empty(PaperReference.Learning.Select(figure => figure.Key).Except(
        new LearningPaper().Parts(full: true).SelectMany(part => part.Cells).Select(cell => (cell.Table, cell.Case, cell.Parameter, cell.Statistic))));

    [Fact]
    public void Every_reference_figure_of_the_peso_paper_has_a_cell() => Assert.Empty(PaperReference.Peso.Select(figure => figure.Key).Except(
        new PesoPaper().Parts(full: true).SelectMany(part => part.Cells).Select(cell => (cell.Table, cell.Case, cell.Parameter, cell.Statistic))));

    [Fact]
    public void The_peso_tables_meet_their_tolerances_in_the_shortest_samples()
    {
        static bool IsShort(string name) => name.StartsWith("T 50 ", StringComparison.Ordinal);
        var parts = new PesoPaper().Parts(full: true).Select(part =>
            (part with { Cells = [.. part.Cells.Where(cell => IsShort(cell.Case))] }, Written.Run(part.Job, "vary.sample_size=[50]", "replications=2000")));
        var comparison = Comparison.Of(new PesoPaper(), full: true, [.. parts]).Result;
        var ours = comparison.Table("comparison").Rows().ToDictionary(row => (row[0].Text, row[1].Text, row[2].Text, row[3].Text), row => row[5].Number);
        Assert.All(PaperReference.Peso.Where(figure => IsShort(figure.Key.Case)), figure =>
            Assert.Equal(figure.Target, ours[figure.Key].Value, figure.Tolerance));
        Assert.Equal(3, comparison.Figures.Count);

        // The paper says in words that with a peso problem most restricted estimates are on the bound.
        var onBound = comparison.Table("restricted")
            .Where(new Dictionary<string, string> { ["set"] = "3", ["δ"] = "0.5", ["statistic"] = "share_on_bound" });
        Assert.InRange(onBound.Numbers("value").Single(), 0.5, 1);
    }

    [Fact]
    public void Every_part_of_every_paper_is_a_valid_job_at_full_size() =>
        Assert.All(Paper.All.SelectMany(paper => paper.Parts(full: true)).Where(part => part.Needs is null), part =>
            Assert.NotEmpty(Written.Job(part.Job).Designs));
}
