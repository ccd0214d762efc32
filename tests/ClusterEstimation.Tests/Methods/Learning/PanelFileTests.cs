using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Tests.Methods.Learning;

/// <summary>Panels as people have them. The reference sample is read as quarters from 1950Q1, with the cohorts that are born in a first quarter.</summary>
public sealed class PanelFileTests : IDisposable
{
    private const string Series = "period,y\n0,1\n1,3\n2,2\n3,5\n4,1\n5,4\n6,2\n7,6\n8,3\n9,1\n";

    private static readonly (int Period, int Birth, string Value)[] Cells =
    [
        .. Fixture.Rows("learning-sample-panel.csv").Select(row => (Period: (int)Fixture.Number(row[0]), Birth: (int)Fixture.Number(row[1]), row[2]))
            .Where(cell => cell.Birth % 4 == 0),
    ];

    private static readonly string Small = "period,cohort,expectation\n" + string.Concat(
        from period in Enumerable.Range(6, 4) from birth in Enumerable.Range(0, 3) select $"{period},{birth},{period * (birth + 2) % 5}\n");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("quarter", "cohort", "quarter", "quarter")]
    [InlineData("date", "cohort", "date", "quarter")]
    [InlineData("quarter", "birth_year", "year", "date")]
    [InlineData("late date", "age", "age", "quarter")]
    [InlineData("number", "birth_year", "year", "number")]
    [InlineData("number", "age", "age", "number")]
    public void Every_way_to_write_periods_and_births_gives_the_same_fit(string periods, string role, string births, string series)
    {
        string Birth(int period, int birth) => births == "age" ? $"{(period / 4) - (birth / 4)}" : Write(birth, births);
        var rows = Cells.Select(cell => $"{cell.Value},{Birth(cell.Period, cell.Birth)},{Write(cell.Period, periods)}").ToArray();
        new Random(1).Shuffle(rows);
        var panel = $"infl,who,when\n{string.Join('\n', rows)}\n,{rows[0][(rows[0].IndexOf(',') + 1)..]}\n";
        var result = Run(panel, SeriesIn(series), "panel.expectation=infl", "panel.period=when", $"panel.{role}=who", "periods_per_year=4");
        var plain = Run(PanelIn("plain"), SeriesIn("plain"));
        Assert.All(["estimates", "sup_f", "tests"], name => Assert.Equal(plain.Table(name).Rows(), result.Table(name).Rows()));
    }

    [Theory]
    [InlineData("8,1,2\n", "", "line 14: the cohort 1 in 8 is also on")]
    [InlineData("8.5,1,2\n", "", "line 14")]
    [InlineData("8,1.5,2\n", "", "line 14")]
    [InlineData("8,,2\n", "", "line 14")]
    [InlineData("8,3,high\n", "", "line 14")]
    [InlineData("8,8,2\n", "lag=1", "line 14: the cohort 8 has the age 0")]
    [InlineData("10,1,2\n", "", "line 14: the series gives forecasts for 0 to 9")]
    [InlineData("8,-99,2\n", "panel.missing=[-99]", "panel.csv, line 14: -99")]
    [InlineData("8,-999,2\n", "periods_per_year=4", "panel.csv, line 14: this makes an age of 251 years")]
    [InlineData("8,3,1e25\n", "", "Change its units")]
    [InlineData("", "panel.age=cohort", "periods_per_year: is needed")]
    [InlineData("", "series={file: SERIES, time: none}", "needs a column of periods")]
    [InlineData("", "plm=x", "series.x")]
    [InlineData("", "horizon=4", "only with 'plm: ar1'")]
    [InlineData("", "wald=[{beta: 0}]", "supF tests that")]
    [InlineData("", "gamma={from: 5, to: 4}", "gamma.to")]
    [InlineData("", "panel.age=nowhere", "nowhere")]
    [InlineData("", "level=0.99", "at least 99")]
    public void A_panel_that_cannot_be_fitted_is_refused(string row, string setting, string message) =>
        Assert.Contains(message, Written.Refusal(
            Job(Small + row, Series), setting == "" ? [] : [setting.Replace("SERIES", $"'{_scratch["series.csv"]}'", StringComparison.Ordinal)]));

    [Theory]
    [InlineData("4,1\n", "", "line 6")]
    [InlineData("4,1\n", "4,\n", "line 6")]
    [InlineData(Series, "period,y\n0,2\n1,2\n2,2\n3,2\n", "series.y")]
    public void A_series_with_a_gap_or_no_variation_is_refused(string old, string replacement, string message) =>
        Assert.Contains(message, Written.Refusal(Job(Small, Series.Replace(old, replacement, StringComparison.Ordinal))));

    [Theory]
    [InlineData("number", "number", "panel.from=1973", "looks like a year")]
    [InlineData("number", "number", "panel.from=1973Q1", "cannot be compared")]
    [InlineData("quarter", "month", "lag=0", "Give dates")]
    public void Periods_that_could_be_misplaced_are_refused(string periods, string series, string setting, string message) =>
        Assert.Contains(message, Written.Refusal(Job(PanelIn(periods), SeriesIn(series)), setting));

    [Fact]
    public void Rows_and_columns_that_the_fit_does_not_use_cannot_stop_it() => Assert.Equal(
        Run(Small, Series).Number("ssr"), Run(Small + "8,,\n", Series.Replace("y\n0,1\n", "y,x\n0,1,text\n", StringComparison.Ordinal)).Number("ssr"));

    [Theory]
    [InlineData("panel.from=7892", "criterion-is-flatter")]
    [InlineData("panel.from=7892 panel.to=7915", "several-minima")]
    [UsesSharedData]
    public void Users_are_told_where_the_survey_panels_errors_mislead(string settings, string code) => Assert.Contains(code, Written.Run(
        Panels.Job(Needs.SharedFile("data/learning-mn-panel.csv"), Needs.SharedFile("data/learning-mn-series.csv")), settings.Split(' ')).Codes());

    [Fact]
    public void A_panel_needs_two_cohorts_in_a_period() => Assert.Contains(
        "a period with two cohorts",
            Written.Refusal(Job("period,cohort,expectation\n" + string.Concat(Enumerable.Range(0, 10).Select(t => $"{t},0,{t}\n")), Series)));

    [Theory]
    [InlineData("plm=ar0", "")]
    [InlineData("plm=x", "gamma-not-identified")]
    [InlineData("series.scale=0.01", "units-differ")]
    [InlineData("series.scale=100", "units-differ")]
    [InlineData("series.scale=0.4", "units-differ")]
    [InlineData("series.scale=0.7", "")]
    [InlineData("gamma.to=2", "on-bound")]
    [InlineData("gamma.to=3.1", "interval-cut-off")]
    [InlineData("gamma.from=0.5", "outside-the-theory")]
    [InlineData("effects=cohort", "cohort-effects")]
    [InlineData("series.from=20", "short-history")]
    [InlineData("plm=ar1 gamma.to=30", "young-cohorts")]
    [InlineData("panel.to=95", "few-clusters")]
    public void Users_are_told_what_not_to_trust(string settings, string code)
    {
        var codes = Written.Run(Panels.Sample, [.. settings.Split(' '), "draws=199"]).Codes();
        Assert.True(code == "" ? codes.Length == 0 : codes.Contains(code), string.Join(", ", codes));
    }

    [Fact]
    public void Scaling_the_series_divides_beta_and_a_negative_one_is_flagged()
    {
        double Beta(params string[] settings) => Written.Run(Panels.Sample, settings).Table("estimates").Numbers("estimate")[0];
        Assert.Equal(Beta() / 400, Beta("series.scale=400"), tolerance: 1e-9);

        var rows = File.ReadLines(Fixture.Path("learning-sample-panel.csv")).Select((line, row) => row == 0 ? line : Negated(line));
        static string Negated(string line) => line.Insert(line.LastIndexOf(',') + 1, "-").Replace("--", "", StringComparison.Ordinal);
        var job = Job(string.Join('\n', rows), File.ReadAllText(Fixture.Path("learning-sample-series.csv")));
        Assert.Equal(["beta-negative"], Written.Run(job, "draws=199").Codes());
    }

    [Fact]
    public void That_gamma_is_not_identified_is_said_before_any_number_of_it()
    {
        var result = Written.Run(Panels.Sample, "plm=x", "draws=199");
        Assert.Contains("γ IS NOT IDENTIFIED", result.Findings[1]);
        Assert.Equal((false, "gamma-not-identified", "sup_f"), (result.Values["identified"].Flag, result.Codes()[0], result.Tables[0].Name));
    }

    private static string Write(int period, string style) => style switch
    {
        "quarter" => $"{1950 + (period / 4)}Q{(period % 4) + 1}",
        "date" => $"{1950 + (period / 4)}-{(period % 4 * 3) + 1:D2}-01",
        "late date" => $"{1950 + (period / 4)}-{(period % 4 * 3) + 3:D2}-28",
        "month" => $"{1950 + (period / 12)}-{(period % 12) + 1:D2}",
        "year" => $"{1950 + (period / 4)}",
        "number" => $"{(4 * 1950) + period}",
        _ => $"{period}",
    };

    private static string PanelIn(string style) =>
        $"period,cohort,expectation\n{string.Join('\n', Cells.Select(cell => $"{Write(cell.Period, style)},{Write(cell.Birth, style)},{cell.Value}"))}";

    private static string SeriesIn(string style) =>
        $"period,y\n{string.Join('\n', Fixture.Rows("learning-sample-series.csv").Select((row, t) => $"{Write(t, style)},{row[1]}"))}";

    private string Job(string panel, string series) => Panels.Job(_scratch.Write("panel.csv", panel), _scratch.Write("series.csv", series));

    private Result Run(string panel, string series, params string[] settings) => Written.Run(Job(panel, series), settings);
}
