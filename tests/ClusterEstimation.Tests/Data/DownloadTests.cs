namespace ClusterEstimation.Tests.Data;

/// <summary>Invented numbers in the layouts of real downloads. The results came with the files.</summary>
public class DownloadTests
{
    [Theory]
    [InlineData("dates-third-column.csv", "column: close", "30: 2021-03-01=79.53 2021-04-09=95.01")]
    [InlineData("unix-milliseconds.csv", "column: close", "30: 2022-05-01=81.09 2022-05-30=96.06")]
    [InlineData("long-holiday.csv", "", "34: 2020-09-07=80.82 2020-10-30=92.18")]
    [InlineData("prose-with-commas.csv", "column: Spread", "30: 2001-01=3.32 2003-06=19.68")]
    [InlineData("metadata-rows.xlsx", "column: Z0000002B", "24: 2010Q1=78.94 2015Q4=89.09")]
    [InlineData("two-tickers.csv", "column: Close BBB", "25: 2023-03-06=31.53 2023-04-07=31.45")]
    [InlineData("long-by-country.csv", "column: OBS_VALUE, where: {geo: BB}", "24: 2015Q1=79.49 2020Q4=84")]
    [InlineData("years-across.csv", "column: Southland", "25: 1995=80.13 2019=86.95")]
    [InlineData("month-13.tsv", "column: value, from: 2016-01, to: 2018-12", "36: 2016-01=78.42 2018-12=88.98")]
    [InlineData("years-among-quarters.csv", "from: 2005Q1, to: 2010Q4", "24: 2005Q1=79.31 2010Q4=93.24")]
    [InlineData("years-among-quarters.csv", "", "24: 2005Q1=79.31 2010Q4=93.24")]
    [InlineData("monthly-extra-day.csv", "to: 2021-06-01", "30: 2019-01=77.64 2021-06=72.9")]
    [InlineData("monthly-dividend-rows.csv", "", "30: 2017-01=80.47 2019-06=80.6")]
    [InlineData("flagged-values.csv", "", "24: 2016Q1=80.78 2021Q4=93.58")]
    [InlineData("flagged-periods.csv", "", "26: 2020-01=80.44 2022-02=91.99")]
    [InlineData("five-digit-quarters.csv", "", "24: 1990Q1=80.7 1995Q4=82.81")]
    [InlineData("year-written-once.csv", "column: Value", "24: 2000Q1=78.86 2005Q4=93.71")]
    [InlineData("yr-and-period.csv", "column: index", "24: 2003Q1=81.56 2008Q4=86.8")]
    [InlineData("parts-at-root.xlsx", "", "25: 1996=79.48 2020=78.82")]
    public void A_download_is_read_without_a_warning(string name, string block, string expected)
    {
        var reading = Files.Read(Bytes(name), block);
        Assert.Equal(expected, reading.Ends());
        Assert.Empty(reading.Series.Doubts);
    }

    [Theory]
    [InlineData("weekly-extra-day.csv", "26: 2022-01-03=80.33 2022-06-27=88.62", "line 28")]
    [InlineData("weekly-then-daily.csv", "55: 2021-01-08=81.37 2021-06-11=97.02", "changes at line 17")]
    [InlineData("monthly-extra-day.csv", "30: 2019-01=77.64 2021-06=72.9", "'to: 2021-06-01'")]
    public void Uneven_rows_are_read_with_a_warning(string name, string expected, string warning)
    {
        var reading = Files.Read(Bytes(name));
        Assert.Equal(expected, reading.Ends());
        Assert.Contains(warning, Assert.Single(reading.Series.Doubts));
    }

    [Theory]
    [InlineData("flagged-values.csv")]
    [InlineData("flagged-periods.csv")]
    public void Flags_are_noted(string name) =>
        Assert.Contains(Files.Read(Bytes(name)).Notes, note => note.StartsWith("Status flags", StringComparison.Ordinal));

    [Theory]
    [InlineData("long-by-country.csv", "column: OBS_VALUE", "holds 2 series, told apart by 'geo': 'AA', 'BB'.")]
    [InlineData("long-by-country.csv", "", "add 'where: {geo: AA}' beside 'file'. To run the job on each, add 'by: geo'.")]
    [InlineData("years-across.csv", "", "'Southland'")]
    [InlineData("metadata-rows.xlsx", "", "Southtown")]
    public void Several_series_are_listed(string name, string block, string expected) =>
        Assert.Contains(expected, Files.Refusal(Bytes(name), block));

    [Theory]
    [InlineData("metadata-rows.xlsx", "column: '*Southtown*'", 1, "24: 2010Q1=78.94 2015Q4=89.09")]
    [InlineData("two-tickers.csv", "column: 'Close*'", 2, "25: 2023-03-06=31.53 2023-04-07=31.45")]
    [InlineData("long-by-country.csv", "by: geo", 2, "24: 2015Q1=79.49 2020Q4=84")]
    public void A_pattern_or_by_reads_each_series(string name, string block, int count, string last)
    {
        var readings = Files.ReadJob($"{{method: bubbles.gsadf, data: {{file: '{Path(name)}', {block}}}}}");
        Assert.Equal((count, last), (readings.Count, readings[^1].Ends()));
    }

    private static string Path(string name) => Fixture.Path($"downloads/{name}");

    private static byte[] Bytes(string name) => File.ReadAllBytes(Path(name));
}
