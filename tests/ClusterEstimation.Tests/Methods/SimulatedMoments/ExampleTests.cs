namespace ClusterEstimation.Tests.Methods.SimulatedMoments;

public class ExampleTests
{
    [Theory]
    [InlineData("two-variables")]
    [InlineData("threshold-study")]
    [InlineData("measurement-error")]
    [InlineData("parameters-in-data")]
    [InlineData("analytic-moments")]
    [InlineData("prices")]
    [InlineData("brock")]
    public void An_example_recovers_its_true_values(string name)
    {
        var study = Examples.ResultOf($"sme/{name}.yaml");
        Assert.Equal(0, study.Table("failures").RowCount);
        var parameters = study.Table("summary").Where(new Dictionary<string, string> { ["statistic"] = "bias" }).Column("parameter").ToList();
        Assert.NotEmpty(parameters);
        Assert.All(parameters.Select(datum => datum.Text), parameter =>
        {
            Assert.Equal(0, study.Statistic("bias", parameter).Value, study.Statistic("sd", parameter).Value / 2);
            Assert.InRange(study.Statistic("coverage", parameter).Value, 0.87, 1);
        });
    }
}
