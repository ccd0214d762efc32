namespace ClusterEstimation.Tests.Data;

/// <summary>Stata and Parquet files from pandas and haven. The formulas are those of the scripts that wrote them.</summary>
public class BinaryFormatTests
{
    public static TheoryData<string> FromPandas =>
    [
        "pandas-114-little.dta", "pandas-114-big.dta", "pandas-117-little.dta", "pandas-118-big.dta",
        "pandas-119-little.dta", "pandas.parquet", "pandas-v2.parquet",
    ];

    public static TheoryData<string> FromHaven => ["haven-stata-12.dta", "haven-stata-14.dta"];

    [Theory]
    [MemberData(nameof(FromPandas))]
    public void Every_type_of_number_is_exact(string name)
    {
        double[] Values(string keys) =>
            [.. Files.Read(Bytes(name), $"where: {{code: BB}}, time: day, {keys}").Series.Values];
        var rows = Enumerable.Range(12, 12).ToList();
        Assert.Equal(rows[..^1].Select(row => row / 7.0), Values("column: y"));
        Assert.Equal(rows[1..].Select(row => (double)(float)(row / 7.0)), Values("column: single, missing: [-99.99]"));
        Assert.Equal(rows.Select(row => row - 127.0), Values("column: tiny"));
        Assert.Equal(rows.Select(row => row + 32_717.0), Values("column: small"));
        Assert.Equal(rows.Select(row => row * -70_000.0), Values("column: whole"));
    }

    [Theory]
    [MemberData(nameof(FromPandas))]
    public void Dates_on_both_sides_of_1960_are_read(string name)
    {
        string Ends(string time) => Files.Read(Bytes(name), $"where: {{place: Süd}}, column: tiny, time: {time}").Ends();
        Assert.Equal("12: 1959-12-26=-115 1960-01-06=-104", Ends("day"));
        Assert.Equal("12: 1959-07=-115 1960-06=-104", Ends("month"));
        Assert.Equal("12: 1958Q4=-115 1961Q3=-104", Ends("quarter"));
    }

    [Theory]
    [MemberData(nameof(FromPandas))]
    public void Labels_and_long_texts_choose_rows_in_a_packed_file_too(string name)
    {
        var story = string.Join(' ', Enumerable.Repeat("long", 20));
        byte[][] files = [Bytes(name), Files.Zip((name, Bytes(name))), Files.Gzip(file => file.Write(Bytes(name)))];
        Assert.All(files, bytes => Assert.Equal(
            "12: 1959-07=-127 1960-06=-116",
            Files.Read(bytes, $"where: {{story: {story}}}, column: tiny, time: month").Ends()));
        Assert.Contains("'Nörd', 'Süd'", Files.Refusal(Bytes(name), "column: y, time: month"));
    }

    [Theory]
    [MemberData(nameof(FromPandas))]
    public void A_file_that_was_cut_short_is_not_a_shorter_series(string name)
    {
        var bytes = Bytes(name);
        Assert.Contains("cut short", Files.Refusal(bytes[..(bytes.Length * 9 / 10)], "column: y"));
    }

    [Theory]
    [MemberData(nameof(FromHaven))]
    public void Missing_codes_and_labels_are_told_from_numbers(string name)
    {
        string Shown(string block) => Files.Read(Bytes(name), block).Shown();
        Assert.Equal("2019-12=1.5 2020-01=-2.25 2020-02=3 2020-03=4", Shown("column: rate, time: month"));
        Assert.Equal("2021-03-04=3 2021-03-05=4", Shown("column: rate, time: moment, where: {sector: mill}"));
        Assert.Equal("2020-12-16=1.5 2020-12-23=-2.25", Shown("column: rate, time: week, where: {sector: 1}"));
        Assert.Contains("99 for 'refused'", Files.Read(Bytes(name), "column: income, time: day").Series.Doubts[0]);
    }

    [Theory]
    [InlineData("pandas.parquet")]
    [InlineData("pandas-v2.parquet")]
    public void Parquet_has_decimals_time_zones_and_lists(string name)
    {
        var reading = Files.Read(Bytes(name), "where: {code: AA}, column: money, time: tokyo");
        Assert.Equal("12: 1959-07=-0.05 1960-06=0.06", reading.Ends());
        Assert.Contains(reading.Notes, note => note.Contains("'items'"));
    }

    [Fact]
    public void Midnights_keep_their_day_across_a_change_of_the_clock()
    {
        Needs.That(TimeZoneInfo.TryFindSystemTimeZoneById("Europe/Berlin", out _), "the database of time zones");
        Assert.Equal("12: 2023-03-20=0 2023-03-31=11", Files.Read(Bytes("berlin.parquet")).Ends());
    }

    [Fact]
    public void Other_releases_of_Stata_are_named()
    {
        var (old, recent) = (Bytes("pandas-114-little.dta"), Bytes("pandas-119-little.dta"));
        old[0] = 113;
        "121"u8.CopyTo(recent.AsSpan(recent.AsSpan().IndexOf("119"u8)));
        Assert.Contains("has format 113", Files.Refusal(old));
        Assert.Contains("has format 121", Files.Refusal(recent));
    }

    [Theory]
    [InlineData("pandas-118-big.dta")]
    [InlineData("pandas.parquet")]
    public void A_regression_reads_them_as_it_does_text(string name)
    {
        static double[] Fit(string path) => Written
            .Run($"{{method: regression.fit, formula: 'y ~ tiny | place', data: {{file: '{path}'}}}}")
            .Table("estimates").Numbers("estimate");
        Assert.Equal(1 / 7.0, Assert.Single(Fit(Fixture.Path($"formats/{name}"))), 1e-12);
    }

    private static byte[] Bytes(string name) => File.ReadAllBytes(Fixture.Path($"formats/{name}"));
}
