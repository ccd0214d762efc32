using System.Text;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Reports;
using ClusterEstimation.Reports.Answers;
using ClusterEstimation.Reports.Tables;
using ExcelDataReader;

namespace ClusterEstimation.Tests.Reports;

/// <summary>Layouts of made-up results, in which each number tells where it belongs.</summary>
public class PaperTableTests
{
    /// <summary>The rate is 0.1 n + 0.01 ρ, plus 0.005 for the second estimator.</summary>
    private static readonly ResultDocument Study = StudyOf();

    [Theory]
    [InlineData("{}", "N|ρ|OLS, CR1|b", "1|0|0.100|0.105 ||(0.002)|(0.002) |1|0.110|0.115 ||(0.002)|(0.002) 2|0|0.200|0.205")]
    [InlineData("{errors: none, rows: estimator, columns: size, where: {rho: 1}}", "Estimator|N = 1|N = 2", "OLS, CR1|0.110|0.210 b|0.115|0.215")]
    [InlineData("{errors: none, where: {estimator: [b, ols/cr1], size: [2, 1], rho: 0}, digits: 4}", "N|b|OLS, CR1", "2|0.2050|0.2000 1|0.1050|0.1000")]
    [InlineData("{errors: beside, where: {estimator: b, size: 2}}", "ρ|Rejection rate", "0|0.205 (0.002) 1|0.215 (0.004)")]
    [InlineData("{errors: none, panels: rho, where: {estimator: b}}", "N|Rejection rate", "Panel A: ρ = 0 1|0.105 2|0.205 Panel B: ρ = 1 1|0.115")]
    public void Each_number_stands_under_its_own_labels(string table, string header, string start)
    {
        var sheet = Study.Under($"{{labels: {{size: N}}, tables: {table}}}").Tables[0].Sheet;
        Assert.Equal(header, string.Join('|', sheet.Header));
        Assert.StartsWith(start, Body(sheet));
    }

    [Fact]
    public void The_note_has_the_replications_and_the_largest_error_of_what_is_shown()
    {
        string Note(string layout) => Study.Under(layout).Tables[0].Sheet.Note;
        Assert.Contains("Tests are at the 10% level. 1,000 replications.", Note("{}"));
        Assert.EndsWith("The largest Monte Carlo standard error is 0.0040.", Note("{}"));
        Assert.EndsWith("is 0.0020.", Note("tables: {where: {size: 1}}"));
    }

    [Fact]
    public void Designs_can_have_names()
    {
        var sheet = Study.Under("{designs: [A, B, C, D], tables: {errors: none, where: {design: [C, B]}}}").Tables[0].Sheet;
        Assert.Equal("C|0.200|0.205 B|0.110|0.115", Body(sheet));
    }

    [Theory]
    [InlineData("tables: {statistics: rejection}", "no statistic 'rejection'. Did you mean 'rejection_rate'?")]
    [InlineData("tables: {name: t, rows: sizes}", "in 't', 'sizes' is not one thing to arrange by.")]
    [InlineData("tables: {where: {rho: 3}}", "rho is never '3' there.")]
    [InlineData("tables: {rows: rho, columns: rho}", "'truth.rho' is used in two places.")]
    [InlineData("tables: {from: sumary}", "Did you mean 'summary'?")]
    [InlineData("tables: {digits: [1, 2]}", "digits needs one number")]
    [InlineData("tables: {name: ../x}", "must be up to 64 lower-case letters")]
    [InlineData("figures: {kind: curves, x: estimator}", "curves need a numeric setting")]
    [InlineData("figures: {kind: episodes}", "only a campaign of GSADF tests")]
    [InlineData("designs: [A, B]", "each of the job's 4 designs")]
    [InlineData("tabless: []", "layout.yaml, line 1, column 1: unknown key 'report.tabless'. Did you mean 'tables'?")]
    public void A_slip_in_a_layout_is_named(string layout, string expected) =>
        Assert.Contains(expected, Assert.ThrowsAny<InputException>(() => Study.Under(layout)).Message);

    [Theory]
    [InlineData(0.01, "1.23***")]
    [InlineData(0.0101, "1.23**")]
    [InlineData(0.1, "1.23*")]
    [InlineData(0.1001, "1.23")]
    public void Stars_follow_the_p_value_and_digits_the_standard_error(double pValue, string expected)
    {
        var estimates = new Table("estimates", "parameter", "estimate", "se", "p_value");
        estimates.Add("beta", 1.23456, 0.456, pValue);
        var document = new ResultDocument("m", [], new Result { Tables = [estimates] });
        Assert.Equal($"β|{expected} |(0.46)", Body(document.Under("tables: {statistics: estimate}").Tables[0].Sheet));
    }

    [Fact]
    public void A_regression_table_ends_with_its_observations_and_fit()
    {
        var document = Examples.Run(Examples.Job("regression/fit.yaml"));
        const string table = "{statistics: estimate, columns: estimator, where: {estimator: ols/cr1}, values: [n, "
            + "r2], digits: 3}";
        var sheet = document.Under($"tables: {table}").Tables[0].Sheet;
        Assert.EndsWith($"Observations|480 R²|{document.Result.Number("ols/cr1/r2"):F3}", Body(sheet));
        Assert.Contains("An entry with no standard error is a test statistic.", sheet.Note);
    }

    [Theory]
    [InlineData("{base: cir, aggregate: average};cir", "aggregate = average;cir")]
    [InlineData("{rho: 0.5, n: 9};{rho: 0.9, n: 9}", "ρ = 0.5;ρ = 0.9")]
    [InlineData("[a, b];[c]", "a, b;c")]
    [InlineData("{equations: [\"y = a very long equation that would fill the title of any panel at all\"]};cir", "Model 1;Model 2")]
    [InlineData("{not: yaml: at all};[1] x", "{not: yaml: at all};[1] x")]
    public void A_block_is_named_by_what_differs(string values, string expected) => Assert.Equal(
        expected,
        string.Join(';', DefaultLabels.OfValues([.. values.Split(';').Select(text => (Datum)text)], "Model").Values));

    [Fact]
    public void A_workbook_has_the_numbers_in_full_and_labels_as_text()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var bytes = Study.Under("{labels: {b: '=1+1'}, tables: {digits: 1}}").Bytes()["tables.xlsx"];
        using var workbook = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
        Assert.True(workbook.Read() && workbook.Read());
        Assert.Equal("=1+1", workbook.GetValue(3));
        Assert.True(workbook.Read());
        Assert.Equal((0.1 + 0.005, "0.0"), (workbook.GetDouble(3), workbook.GetNumberFormatString(3)));
        Assert.True(workbook.Read());
        Assert.Equal((0.002, @"\(0.0\)"), (workbook.GetDouble(3), workbook.GetNumberFormatString(3)));
    }

    [Fact]
    public void Labels_stay_text_in_every_format()
    {
        var files = AwkwardCampaign.Labelled.Texts();
        Assert.Contains(@"=1+1 \\end{table} \| \*a\* \<i\>\&amp; (x)", files["main_table.md"]);
        Assert.Contains(@"=1+1 \textbackslash{}end\{table\} $|$ {*}a{*} $<$i$>$\&amp;", files["main_table.tex"]);
        Assert.DoesNotContain("<i>&", files["report.html"]);
        Assert.Contains("=1+1", System.Xml.Linq.XDocument.Parse(files["curves.svg"]).Root.Value);
        Assert.Contains(AwkwardCampaign.Label, TerminalSummary.Render(AwkwardCampaign.Labelled));
    }

    private static string Body(Sheet sheet) =>
        string.Join(' ', sheet.Printed().Select(line => $"{line.Opens} {string.Join('|', line.Row.Cells)}".TrimStart()));

    private static ResultDocument StudyOf()
    {
        var (designs, summary) = (new Table("designs", "size", "truth.rho"), new Table("summary", ["size", "truth.rho", .. SummaryTable.Columns]));
        foreach (var (size, rho) in new[] { (1, 0), (1, 1), (2, 0), (2, 1) })
        {
            designs.Add(size, rho);
            foreach (var (estimator, more) in new[] { ("ols/cr1", 0), ("b", 0.005) })
                summary.Add(size, rho, estimator, "x", "rejection_rate", (0.1 * size) + (0.01 * rho) + more, (size, rho) == (2, 1) ? 0.004 : 0.002, 1000, false);
        }

        var job = JsonNode.Parse("""{"fit": {"level": 0.9}, "vary": {"size": [1, 2], "truth.rho": [0, 1]}}""").AsObject();
        return new ResultDocument("m", job, new Result { Tables = [designs, summary] });
    }
}
