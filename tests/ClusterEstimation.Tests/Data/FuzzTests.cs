using System.Globalization;
using System.Text;
using ClusterEstimation.Jobs;
using CsCheck;

namespace ClusterEstimation.Tests.Data;

public class FuzzTests
{
    private static readonly int Cases = int.Parse(Environment.GetEnvironmentVariable("FUZZ_CASES") ?? "1500");

    private static readonly string[] Scraps =
    [
        ",", ";", "\t", " ", "  ", "\n", "\r", "\n\n", "\"", ".", "-", "/", "0", "1", "13", "999", "1987", "9999", "2147483647", "e9", "e999", "%", "(", "#",
            "NA",
        "Q1", "Jan", "date", "year,month,", "Total", "sep=;\n", "\0", "\uFEFF", "٣", "31/12/9999", "-2147483648",
        "FY", "-W53", " M13", "/00", " p", "[p]", "年", "1609459200", "9223372036854775807", "-9223372036854775808", "IV",
    ];

    private static readonly Func<DateOnly, string>[] DateForms =
    [
        day => $"{day:yyyy-MM-dd}", day => $"{day:dd/MM/yyyy}", day => $"{day:M/d/yyyy}", day => $"{day:dd.MM.yy}", day => $"{day:MMM-yy}",
        day => $"{day.Year}m{day.Month}", day => $"{day:yyyyMM}", day => $"{day:yyyy.MM}".TrimEnd('0'),
    ];

    /// <summary>A monthly series, and one of the many ways to save it.</summary>
    private static Gen<(string Text, double[] Values, string First)> Saved =>
        from cents in Gen.Int[-500_000, 500_000].Array[26, 40]
        from start in Gen.Int[0, 600]
        from separator in Property.OneOf(",", ";", "\t", "   ")
        from date in Property.OneOf(DateForms)
        from marks in Property.OneOf((".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00A0"))
        from title in Property.OneOf("", "Prices, 1987 to 2020\n\n", "Source;none\n# a comment\n")
        from footer in Property.OneOf("", "\n\nSource: none")
        from options in Gen.Bool.Array[3]
        let format = new NumberFormatInfo { NumberDecimalSeparator = marks.Item1, NumberGroupSeparator = marks.Item2 }
        let first = new DateOnly(1960, 1, 1).AddMonths(start)
        let quote = options[0] || separator == "," ? "\"" : ""
        let rows = cents.Select((value, i) =>
            $"{(options[1] ? $"{i}{separator}" : "")}{date(first.AddMonths(i))}{separator}{quote}{(value / 100m).ToString("N2", format)}{quote}")
        select ($"{title}{(options[1] ? $"\"\"{separator}" : "")}date{separator}y\n{string.Join('\n', options[2] ? rows.Reverse() : rows)}{footer}",
            cents.Select(value => value / 100.0).ToArray(), $"{first:yyyy-MM}");

    [Fact]
    public void However_a_series_is_saved_it_reads_back() => Saved.ForAll(
        saved =>
        {
            var series = Files.Read(saved.Text).Series;
            Assert.Equal(saved.Values, series.Values);
            Assert.Equal(saved.First, series.Periods[0]);
        },
        Cases / 5);

    [Fact]
    public void A_mangled_file_gives_a_series_or_a_clear_error() => Gen.Select(
        Saved, Gen.Select(Gen.Double[0, 1], Gen.Int[0, 12], Property.OneOf(Scraps)).Array[1, 6], Gen.Int[0, 400],
        Property.OneOf("", "column: y", "to: 1990", "from: 1970-01-31, transform: log-diff", "time: none, column: y", "header: 2", "divide_by: y, column: y"))
            .ForAll(
        drawn =>
        {
            var (saved, edits, length, block) = drawn;
            var text = Mangled(length < 200 ? saved.Text[..length] : saved.Text, edits);
            AssertSeriesOrClearError(Encoding.UTF8.GetBytes(text), block);
        },
        Cases);

    [Theory]
    [InlineData("workbook.xlsx")]
    [InlineData("workbook.xls")]
    public void A_mangled_workbook_gives_a_series_or_a_clear_error(string name) => Gen.Select(Gen.Double[0, 0.999], Gen.Byte).Array[1, 4].ForAll(
        edits =>
        {
            var bytes = File.ReadAllBytes(Fixture.Path(name));
            foreach (var (where, value) in edits)
                bytes[(int)(where * bytes.Length)] = value;
            AssertSeriesOrClearError(bytes, "column: Rate");
        },
        Cases / 3);

    [Theory]
    [InlineData("long-by-country.csv", "where: {geo: BB}")]
    [InlineData("long-by-country.csv", "")]
    [InlineData("years-across.csv", "column: Southland")]
    [InlineData("years-across.csv", "")]
    [InlineData("unix-milliseconds.csv", "column: close")]
    [InlineData("five-digit-quarters.csv", "bridge: linear")]
    [InlineData("year-written-once.csv", "column: Value")]
    [InlineData("month-13.tsv", "column: value")]
    [InlineData("two-tickers.csv", "column: Close BBB")]
    [InlineData("monthly-dividend-rows.csv", "bridge: previous")]
    [InlineData("weekly-extra-day.csv", "")]
    public void So_does_a_mangled_download(string name, string block) =>
        Gen.Select(Gen.Double[0, 1], Gen.Int[0, 12], Property.OneOf(Scraps)).Array[1, 4].ForAll(
            edits =>
            {
                var text = Mangled(File.ReadAllText(Fixture.Path($"downloads/{name}")), edits);
                AssertSeriesOrClearError(Encoding.UTF8.GetBytes(text), block);
            },
            Cases / 10);

    // The bytes that make a length or a count largest are drawn often.
    [Theory]
    [InlineData("pandas-114-big.dta", false)]
    [InlineData("pandas-117-little.dta", false)]
    [InlineData("pandas-119-little.dta", false)]
    [InlineData("pandas.parquet", false)]
    [InlineData("pandas-v2.parquet", false)]
    [InlineData("pandas-118-big.dta", true)]
    public void So_does_a_mangled_Stata_Parquet_or_zip_file(string name, bool isZipped) =>
        Gen.Select(Gen.Double[0, 0.9999], Gen.OneOf(Gen.Byte, Property.OneOf<byte>(0, 0x7F, 0xFF))).Array[1, 6].ForAll(
            edits =>
            {
                var bytes = File.ReadAllBytes(Fixture.Path($"formats/{name}"));
                bytes = isZipped ? Files.Zip((name, bytes)) : bytes;
                foreach (var (where, value) in edits)
                    bytes[(int)(where * bytes.Length)] = value;
                AssertSeriesOrClearError(bytes, "column: y, time: month, where: {place: Süd}");
            },
            Cases / 5);

    private static string Mangled(string text, (double Where, int Removed, string Scrap)[] edits)
    {
        foreach (var (where, removed, scrap) in edits)
        {
            var at = (int)(where * text.Length);
            text = text[..at] + scrap + text[Math.Min(text.Length, at + Math.Max(0, removed - 4))..];
        }

        return text;
    }

    private static void AssertSeriesOrClearError(byte[] bytes, string block)
    {
        try
        {
            var series = Files.Read(bytes, block).Series;
            Assert.True(series.Periods.Distinct().Count() == series.Periods.Length && series.Values.All(double.IsFinite));
        }
        catch (InputException error)
        {
            Assert.Contains("standard input", error.Message);
            Assert.InRange(error.Message.Length, 20, 3000);
            Assert.DoesNotContain("memory", error.Message);
        }
    }
}
