using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Tests.Data;

/// <summary>Divisors from other files, columns that are read together, and bridges. Here | ends a line.</summary>
public sealed class JoiningTests : IDisposable
{
    private const string Prices = "date,p|2001-01-31,2|2001-02-28,6|2001-03-31,12|2001-04-30,20";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("m,cpi|2001M05,9|2001M04,4|2001M03,3|2001M02,2", "", "2001-02=3 2001-03=4 2001-04=5")]
    [InlineData("DATE;a;b|2001-01-01;9;2,0|2001-02-01;9;3,0", ", column: b", "2001-01=1 2001-02=2")]
    [InlineData("g,m,v|A,2001-01,9|A,2001-02,9|B,2001-01,2|B,2001-02,2", ", where: {g: B}", "2001-01=1 2001-02=3")]
    public void A_divisor_is_matched_by_period(string divisor, string keys, string expected) =>
        Assert.Equal(expected, Files.Read(Prices, $"divide_by: {{file: '{Saved("cpi", divisor)}'{keys}}}").Shown());

    [Fact]
    public void A_coarser_divisor_is_doubted()
    {
        var reading = Files.Read(Prices, $"divide_by: {{file: '{Saved("cpi", "q,cpi|2001Q1,2|2001Q2,4")}'}}");
        Assert.Equal("2001-01=1 2001-02=3 2001-03=6 2001-04=5", reading.Shown());
        Assert.Contains("lower frequency", Assert.Single(reading.Series.Doubts));
    }

    [Theory]
    [InlineData("cpi|1|2|3|4", "no column of periods was found in")]
    [InlineData("m,cpi|1990-01,1|1990-02,1", "no period has both values")]
    [InlineData("m,cpi|2001-01,1|2001-02,1|2001-04,1|2001-05,1", "is missing inside the series")]
    [InlineData("m,cpi|2001-01,1|2001-02,0", "cpi, line 3: cannot divide by the 0")]
    [InlineData("d,cpi|2001-01-01,1|2001-01-02,1", "Use a divisor of the same frequency")]
    [InlineData("g,m,v|A,2001-01,9|A,2001-02,9|B,2001-01,2|B,2001-02,2", "divide_by: ")]
    [InlineData("m,a,b|2001-01,1,2|2001-02,1,2", "divide_by.column: say which column")]
    public void A_divisor_is_refused_with(string divisor, string expected) =>
        Assert.Contains(expected, Files.Refusal(Prices, $"divide_by: {{file: '{Saved("cpi", divisor)}'}}"));

    [Fact]
    public void Each_group_takes_its_own_divisor_from_beside_the_job()
    {
        Saved("prices", Files.Lines("geo,year,p", 60, i => $"{"AB"[i / 30]},{1980 + (i % 30)},{12 + (i % 5)}"));
        Saved("cpi", Files.Lines("year,iso,cpi", 60, i => $"{1980 + (i / 2)},{"BA"[i % 2]},{2 + (i % 2)}"));
        const string job = "{method: bubbles.gsadf, data: {file: prices, by: geo, divide_by: {file: cpi, by: iso}}}";
        Assert.Equal([4, 6], Files.ReadJob(job, _scratch["job.yaml"]).Select(reading => reading.Series.Values[0]));
    }

    [Theory]
    [InlineData("t,y|1,1|2,|3,NA|4,7|5,8|6,9", "linear", "1=1 2=3 3=5 4=7 5=8 6=9", "2 missing values")]
    [InlineData("t,y|1,1|2,|3,NA|4,7|5,8|6,9", "previous", "1=1 2=1 3=1 4=7 5=8 6=9", "with the previous value")]
    [InlineData("q,y|2002Q1,4|2001Q3,2|2001Q2,1", "linear", "2001Q2=1 2001Q3=2 2001Q4=3 2002Q1=4", "in 2001Q4")]
    [InlineData("y|1||3", "linear", "1 2 3", "on line 3")]
    public void A_bridge_fills_holes_and_gaps_and_says_so(string file, string way, string expected, string warning)
    {
        var reading = Files.Read(file, $"bridge: {way}");
        Assert.Equal(expected, reading.Shown());
        Assert.Contains(warning, Assert.Single(reading.Series.Doubts));
    }

    [Fact]
    public void A_bridge_neither_extends_a_series_nor_makes_up_most_of_it()
    {
        var reading = Files.Read("t,y|1,|2,5|3,6|4,", "bridge: linear");
        Assert.Equal(("2=5 3=6", 0), (reading.Shown(), reading.Series.Doubts.Count));
        Assert.Contains("it would fill in", Files.Refusal("t,y|1,1|2,2|3,3|2000000000,4", "bridge: linear"));
    }

    [Fact]
    public void Ragged_columns_are_read_over_the_span_that_they_share()
    {
        var file = Files.Lines(
            "year,a,b", 60, t => $"{1950 + t},{(t < 5 ? "" : $"{t % 7}.5")},{(t > 56 ? "" : $"{t % 5}.25")}");
        var readings = Pair(file);
        Assert.Equal(["52: 1955=5.5 2006=0.5", "52: 1955=0.25 2006=1.25"], readings.Select(Files.Ends));
        Assert.Contains(readings[0].Notes, note => note.Contains("the columns share only 1955 to 2006"));
    }

    [Fact]
    public void Differences_of_two_markets_span_the_same_days()
    {
        var days = Enumerable.Range(0, 84).Where(day => day % 7 < 5).ToList();
        string Cell(int day, int holiday) => day == holiday ? "." : $"{day * day}";
        string Row(int day) => $"{new DateOnly(2021, 1, 4).AddDays(day):O},{Cell(day, 9)},{Cell(day, 30)}";
        var readings = Pair(Files.Lines("date,a,b", days.Count, t => Row(days[t])), ", transform: diff");

        var shared = days.Except([9, 30]).Select(day => (double)day * day).ToList();
        var changes = shared.Zip(shared.Skip(1), (before, after) => after - before);
        Assert.All(readings, reading => Assert.Equal(changes, reading.Series.Values));
    }

    private IReadOnlyList<SeriesReading> Pair(string file, string keys = "") =>
        Files.ReadJob($"{{method: peso.fit, data: {{file: '{Saved("pair", file)}', y: a, x: b{keys}}}}}");

    private string Saved(string name, string file) => _scratch.Write(name, file.Replace('|', '\n'));
}
