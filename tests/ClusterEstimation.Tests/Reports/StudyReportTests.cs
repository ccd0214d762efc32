using System.Xml.Linq;
using ClusterEstimation.Reports;

namespace ClusterEstimation.Tests.Reports;

public class StudyReportTests
{
    [Theory]
    [InlineData(0.980012, 3.3e-5, "0.980012", "0.000033")]
    [InlineData(14657.3, 7327.0, "14657", "7327")]
    [InlineData(-0.00004, 0.1, "0.00", "0.10")]
    [InlineData(1.23456e-12, 2.1e-14, "1.235e-12", "2.1e-14")]
    public void A_figure_is_rounded_to_its_error(double value, double error, string shown, string shownError) =>
        Assert.Equal((shown, shownError), Display.Rounded(value, error));

    [Theory]
    [InlineData(0.9999999, "0.9999999")]
    [InlineData(0.1 + 0.2, "0.3")]
    [InlineData(2 / 3.0, "0.666667")]
    [InlineData(1e-7, "1E-07")]
    public void A_setting_is_shown_as_it_was_written(double value, string shown) => Assert.Equal(shown, Display.Short(value));

    [Fact]
    public void A_campaign_has_densities_zip_plots_and_statistics_against_a_setting()
    {
        var files = AwkwardCampaign.Files();
        Assert.Superset(new HashSet<string> { "bias_by_setting.svg", "coverage_by_setting.svg", "densities_1.svg", "zips_12.svg" }, files.Keys.ToHashSet());
        Assert.All(files.Where(file => file.Key.EndsWith(".svg", StringComparison.Ordinal)), file =>
            Assert.DoesNotContain("NaN", XDocument.Parse(file.Value).ToString()));
        Assert.DoesNotContain("<b>", files["report.html"]);
        Assert.Contains("6/300", files["report.html"]);
    }

    [Fact]
    public void A_density_and_a_zip_plot_show_the_normal_law()
    {
        var result = Written.Run("method: test.location\nreplications: 20000");

        // Epanechnikov's kernel of half-width h has the bias h² f″/10 and the variance 0.6 f/(n h).
        var width = 2.345 * Math.Pow(20_000, -0.2);
        foreach (var (x, density) in result.Table("densities").Numbers("estimate").Zip(result.Table("densities").Numbers("density")))
        {
            var normal = Math.Exp(-x * x / 2) / Math.Sqrt(2 * Math.PI);
            Near.Simulated(normal * (1 + (width * width * ((x * x) - 1) / 10)), (density, Math.Sqrt(0.6 * normal / (20_000 * width))));
        }

        Assert.InRange(result.Table("zips").Column("covers").Count(datum => datum.Flag == true), 94, 96);
    }
}
