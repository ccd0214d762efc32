using System.Globalization;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods;

namespace ClusterEstimation.Tests.Methods;

public class BuiltInMethodsTests
{
    [Fact]
    public void A_method_has_a_public_class_just_where_it_takes_series() => Assert.All(BuiltInMethods.Catalogue.Methods, method =>
    {
        var takesSeries = method.SettingsType.Fields.Any(field => field is { Required: true, Type: SeriesType or ColumnsType or NamedColumnsType });
        Assert.Equal(takesSeries && method.Name != "sme.confidence-set", method.GetType().IsPublic);
        if (!method.SettingsType.Fields.Any(field => field.Required))
            Assert.Same(method, BuiltInMethods.CreateJob($"method: {method.Name}").Method);
    });

    [Fact]
    public void Text_gives_the_result_of_its_job_file_in_any_locale()
    {
        const string Campaign = "{method: bubbles.monte-carlo, seed: 7, replications: 20, fit: {null_draws: 199}, vary: {truth.lambda: [0.25, 0.5]}}";
        var expected = Written.Run(Campaign);
        var commas = CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        var result = BuiltInMethods.Run(Campaign, TestContext.Current.CancellationToken);
        Assert.Equal(expected.Table("summary").Rows(), result.Table("summary").Rows());
        Assert.Equal(expected.Findings, result.Findings);
        Assert.Equal(expected.Warnings, result.Warnings);
        Assert.Same(commas, CultureInfo.CurrentCulture);
    }

    [Theory]
    [InlineData("method: storage.simulate\ndesing: 2", "line 2, column 1: unknown key 'desing'")]
    [InlineData("method: storage.fit\ndata: {file: prices.csv}", "data.file: a job given as text reads no files")]
    [InlineData("{method: regression.fit, data: {file: a.csv}, formula: y ~ x}", "with the clest command")]
    public void Text_that_cannot_be_run_is_refused(string text, string message) =>
        Assert.Contains(message, Assert.ThrowsAny<InputException>(() => BuiltInMethods.CreateJob(text)).Message);
}
