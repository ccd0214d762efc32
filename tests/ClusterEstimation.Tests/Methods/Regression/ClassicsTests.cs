using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Papers;

namespace ClusterEstimation.Tests.Methods.Regression;

public class ClassicsTests
{
    private static readonly ILookup<string, string[]> Targets = Fixture.Rows("regression-targets.csv").ToLookup(row => row[0]);

    public static TheoryData<string> Studies => [.. Targets.Select(study => study.Key)];

    [Theory]
    [MemberData(nameof(Studies))]
    public void A_study_meets_its_exact_and_published_figures_and_an_independent_programs(string study)
    {
        Assert.InRange(File.ReadLines(Repository.File($"examples/classics/{study}.yaml")).Count(), 1, 24);
        foreach (var row in Targets[study])
        {
            var ours = ClassicStudies.Read(ResultOf(study), row).Value.Value;
            foreach (var (target, tolerance) in new[] { (row[5], row[6]), (row[7], row[8]) }.Where(pair => pair.Item2 != ""))
                Assert.True(Math.Abs(ours - Fixture.Number(target)) <= Fixture.Number(tolerance), $"{string.Join(' ', row)}: {ours}");
        }
    }

    [Fact]
    public void The_comparison_names_the_seven_printed_figures_that_do_not_reproduce()
    {
        var paper = new ClassicStudies();
        var parts = paper.Parts(full: false).ToList();
        Assert.Equal(10, parts.Count);
        Assert.All(parts, part => Assert.Equal(File.ReadAllText(Repository.File($"examples/classics/{part.Name}.yaml")), part.Job));

        var comparison = Comparison.Of(paper, full: false, [.. parts.Select(part => (part, ResultOf(part.Name)))]).Result;
        Assert.Equal((128, 7, 0), (comparison.Number("agree"), comparison.Number("differ"), comparison.Number("no_verdict")));
        Assert.Equal(6, comparison.Table("comparison").Column("reason").Count(reason => reason.Text == "hc0-misprinted"));
        Assert.Equal(["hc0-misprinted", "ties"], comparison.Codes());
    }

    private static Result ResultOf(string study) => Examples.ResultOf($"classics/{study}.yaml");
}
