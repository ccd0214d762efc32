using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods;

namespace ClusterEstimation.Tests.Data;

// In the files below, | ends a line.
public sealed class SeriesReaderTests : IDisposable
{
    private const string Monthly = "DATE,price,cpi|2010-10-01,1,1|2010-11-01,2,4|2010-12-01,8,2|2011-01-01,16,8";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Monthly, "column: price", "2010-10=1 2010-11=2 2010-12=8 2011-01=16")]
    [InlineData(Monthly, "column: PRICE, from: 2010-11, to: 2010-12", "2010-11=2 2010-12=8")]
    [InlineData(Monthly, "column: price, to: 2010", "2010-10=1 2010-11=2 2010-12=8")]
    [InlineData(Monthly, "column: price, from: 2011Q1", "2011-01-01=16")]
    [InlineData(Monthly, "column: price, to: 2010-12, transform: diff", "2010-11=1 2010-12=6")]
    [InlineData(Monthly, "divide_by: cpi, transform: diff", "2010-11=-0.5 2010-12=3.5 2011-01=-2")]
    [InlineData(Monthly, "column: price, from: 2010-11, transform: log", "2010-11=0.693147 2010-12=2.07944 2011-01=2.77259")]
    [InlineData(Monthly, "column: price, transform: log-diff", "2010-11=0.693147 2010-12=1.38629 2011-01=0.693147")]
    [InlineData("observation_date,X|2010-01-31,1|2010-02-28,2|2010-03-31,3", "to: 2010-02", "2010-01=1 2010-02=2")]
    [InlineData("d,X|2010-07-01,1|2010-10-01,2|2011-01-01,3", "", "2010Q3=1 2010Q4=2 2011Q1=3")]
    [InlineData("d,X|2010Q4,1|2011Q1,2", "", "2010Q4=1 2011Q1=2")]
    [InlineData("d,X|2021-01-07,1|2021-01-08,2|2021-01-11,3|2021-01-12,4", "", "2021-01-07=1 2021-01-08=2 2021-01-11=3 2021-01-12=4")]
    [InlineData("X,year|3,2002|2,2001|1,2000", "", "2000=1 2001=2 2002=3")]
    [InlineData("\uFEFFt, \"a, b\"\r|1,\"1.5\"\r|2, 2e1 \r|\r|", "column: 'a, b'", "1=1.5 2=20")]
    [InlineData("t,y|1,|2,.|3,5|4,6|5,NA|6,-999.0", "missing: [-999]", "3=5 4=6")]
    [InlineData("t,y|1,oops|2,5|3,6", "from: 2", "2=5 3=6")]
    [InlineData("1.5|2.5|3.5|", "", "1.5 2.5 3.5")]
    [InlineData("a,b|9,1|7,2", "column: b", "1 2")]
    [InlineData("date,y|02/01/2010,1|01/01/2010,2", "time: none, column: y", "1 2")]
    public void A_file_reads_as(string file, string block, string expected)
    {
        var series = Read(file, block).Series;
        Assert.Equal(expected, string.Join(' ', series.Values.Select((value, i) => (series.Periods.IsEmpty ? "" : $"{series.Periods[i]}=") + $"{value:G6}")));
    }

    [Theory]
    [InlineData(Monthly, "column: prise", "has no column 'prise'. Did you mean 'price'?")]
    [InlineData(Monthly, "", "say which column")]
    [InlineData(Monthly, "column: price, from: 2020", "no row is left: the periods in")]
    [InlineData(Monthly, "column: price, to: December", "to: expected a period such as")]
    [InlineData(Monthly, "column: price, to: 12", "12 cannot be compared")]
    [InlineData("t,y|1,1|2,abc|3,3", "", "data.csv, line 3: 'abc' in column 'y' is not a finite number.")]
    [InlineData("t,y|1,1|2,Infinity", "", "line 3: 'Infinity'")]
    [InlineData("t,y|1,1|2,1e999", "", "line 3: '1e999'")]
    [InlineData("t,note,y|1,\"two|lines\",1||2,,x", "column: y", "line 5: 'x'")]
    [InlineData("t,y|1,1|2,|3,3", "", "line 3: 'y' is missing inside the series")]
    [InlineData("y|1||3", "", "line 3: 'y' is missing inside the series")]
    [InlineData("t,y|1,|2,", "", "every value of 'y'")]
    [InlineData("t,y|1,1,5|2,2,5", "", "line 2: this row has 3 fields, but the header has 2")]
    [InlineData("t,y,y|1,1,2", "column: y", "columns 2 and 3")]
    [InlineData("t,y|1,\"1|2,2", "", "line 2: a quotation mark")]
    [InlineData("d,y|2010-01-01,1|2010-02-01,1|2010-04-01,1|2010-05-01,1", "", "line 4: there is a gap between 2010-02 and 2010-04")]
    [InlineData("t,y|1,1|2,1|2,1|3,1", "", "line 4: the period 2 is also on line 3")]
    [InlineData("t,y|1,1|2,1|3,1|1,1|2,1", "", "line 5: the period 1 is also on line 2")]
    [InlineData("t,y|2,1|3,1|4,1|1,1|5,1", "", "line 5: 1 is out of order")]
    [InlineData("d,y|2010-01-01,1|2010-02-30,1", "", "line 3: '2010-02-30' in the time column")]
    [InlineData("a,b|9,1|7,2", "column: b, to: 5", "to: needs a column of periods")]
    [InlineData("t,y|1,1|2,0", "transform: log", "line 3: cannot take the logarithm of 0")]
    [InlineData("t,y,d|1,1,1|2,1,0", "divide_by: d", "line 3: cannot divide by the 0")]
    [InlineData("t,y|1,-1e308|2,1e308", "transform: diff", "line 3: 'Change in y' is too large")]
    [InlineData("t,y,note|1,1,|2,2,\"oops|3,3,|4,4,", "column: y", "line 3: a quotation mark")]
    [InlineData("y,|106,44|107,12", "", "line 2: this row has 2 fields, but the header has 1")]
    [InlineData("", "", "it is empty")]
    [InlineData("t,y", "", "a header but no rows")]
    public void A_file_is_refused_with(string file, string block, string expected) =>
        Assert.Contains(expected, Assert.ThrowsAny<InputException>(() => Read(file, block)).Message);

    [Fact]
    public void Reordering_and_trimming_are_noted() => Assert.Equal(
        ["The rows run from newest to oldest, and were put in time order.", "Left out 2 rows with no value at the start of 'y'."],
        Read("year,y|2003,1|2002,2|2001,|2000,", "").Notes);

    [Fact]
    public void Zeros_that_may_mean_missing_are_noted() => Assert.Contains("missing: [0]", Assert.Single(Read("t,y|1,5|2,6|3,0|4,0", "").Notes));

    [Theory]
    [InlineData("7892,1|7893,2", "1973.0", "looks like a year")]
    [InlineData("7892,1|t,z|7893,2", null, "line 3: this header has 'z' where the first has 'y'")]
    public void A_panel_is_refused_with(string rows, string? from, string expected)
    {
        var source = new SeriesSource { File = _scratch.Write("data.csv", $"t,y|{rows}".Replace('|', '\n')), Column = "y", PanelValue = "y", From = from };
        Assert.Contains(expected, Assert.ThrowsAny<InputException>(() => Written.Read(source)).Message);
    }

    [Theory]
    [InlineData("5 6 5 7 6 5 6 70 6 5 7 6", "from 6 to 70 in 2008")]
    [InlineData("50 6 5 7 6 5 6 7 6 5 7 6", "from 50 to 6 in 2002")]
    [InlineData("5 6 5 7 6 5 6 7 6 5 7 60", "from 7 to 60 in 2012")]
    [InlineData("5 6 5 7 6 5 600 700 600 500 700 600", "from 5 to 600 in 2007")]
    [InlineData("50 51 50 52 51 50 5.1 5.2 5.1 5.0 5.2 5.1", "from 50 to 5.1 in 2007")]
    [InlineData("5 6 5 7 6 5 6 20 6 5 7 6", null)]
    [InlineData("5 5 5 5 5 5 5.25 5.25 5.25 5.25 5.25 5.25", null)]
    [InlineData("1 2 4 8 16 32 64 128 256 512 1024 2048", null)]
    public void A_change_that_dwarfs_its_neighbours_is_doubted(string values, string? expected)
    {
        var doubts = Read($"year,y|{string.Join('|', values.Split(' ').Select((value, t) => $"{2001 + t},{value}"))}", "").Series.Doubts;
        Assert.Equal(expected, doubts.Select(doubt => doubt.Split("leaps ")[1].Split(',')[0]).SingleOrDefault());
    }

    [Fact]
    public void A_leap_says_when_it_is_in_logarithms_and_is_not_hidden_by_another_doubt()
    {
        IReadOnlyList<string> Doubts(string values) => Read($"y|{values.Replace(' ', '|')}", "").Series.Doubts;
        Assert.Contains("to 600 on line 8, over 8 times the ordinary changes around it in logarithms.",
            Assert.Single(Doubts("5 6 5 7 6 5 600 700 600 500 700 600")));
        Assert.Collection(
            Doubts("0 0 1 2 1 2 1 200 1 2 1 2"),
            doubt => Assert.Contains("missing: [0]", doubt),
            doubt => Assert.Contains("to 200 on line 9, over 8 times the ordinary changes around it.", doubt));
    }

    [Theory]
    [InlineData(30, 31)]
    [InlineData(30, 45)]
    [InlineData(30, 33, 36)]
    [InlineData(30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41)]
    public void Slips_near_each_other_do_not_hide_each_other(params int[] slips)
    {
        var rows = Enumerable.Range(0, 80).Select(t => $"{1900 + t},{(slips.Contains(t) ? 100 : 1) * (5 + (t % 3))}");
        var doubt = Assert.Single(Read($"year,y|{string.Join('|', rows)}", "").Series.Doubts);
        Assert.Contains("from 7 to 500 in 1930", doubt);
    }

    // The other values are 1, 2 and 3 in turn, so that the median is 2 and none is further from it than 1.
    [Theory]
    [InlineData(12, "10.1", true)]
    [InlineData(12, "10", false)]
    [InlineData(300, "-6.1", true)]
    [InlineData(300, "250 250 250", true)]
    [InlineData(300, "250 250 250 250", false)]
    public void A_value_far_from_the_rest_of_a_panel_is_doubted(int rows, string first, bool isDoubted)
    {
        var values = first.Split(' ').Concat(Enumerable.Range(0, rows).Select(row => $"{1 + (row % 3)}")).Take(rows);
        var file = _scratch.Write("data.csv", $"t,y\n{string.Join('\n', values.Select(value => $"1,{value}"))}");
        var doubts = Written.Read(new SeriesSource { File = file, Column = "y", PanelValue = "y" }).Series.Doubts;
        Assert.Equal(isDoubted ? [$"{first.Split(' ')[0]} in column 'y' on line 2"] : [], doubts.Select(doubt => doubt.Split(" is over")[0]));
    }

    [Fact]
    public void The_scale_comes_after_the_transform()
    {
        var series = Read("year,y|2001,100|2002,110", "transform: log-diff, scale: 400").Series;
        Assert.Equal("Change in log y × 400", series.Name);
        Assert.Equal(400 * Math.Log(1.1), Assert.Single(series.Values), tolerance: 1e-11);
    }

    [Theory]
    [InlineData("storage")]
    [InlineData("growth")]
    public void A_model_of_levels_refuses_a_transform(string example) => Assert.Contains(
        "data.transform: this model is of levels",
        Assert.ThrowsAny<InputException>(() =>
            SeriesReader.Load(Repository.File($"examples/{example}.yaml"), ["data.scale=1000", "data.transform=log"], BuiltInMethods.Catalogue)).Message);

    [Fact]
    public void A_code_for_missing_is_doubted_in_a_panel_too()
    {
        var source = new SeriesSource { File = _scratch.Write("data.csv", "t,y\n1,2.5\n1,-999\n2,3"), Column = "y", PanelValue = "y" };
        Assert.Contains("missing: [-999]", Assert.Single(Written.Read(source).Series.Doubts));
    }

    [Fact]
    [UsesSharedData]
    public void A_FRED_download_reads_unchanged()
    {
        var series = Written.Read(new SeriesSource { File = Needs.SharedFile("data/bubbles-fred-CSUSHPISA.csv") }).Series;
        Assert.Equal(("CSUSHPISA", 433, "1987-01", "2023-01", 63.964),
            (series.Name, series.Values.Length, series.Periods[0], series.Periods[^1], series.Values[0]));
    }

    private SeriesReading Read(string file, string block)
    {
        var node = YamlReader.ReadFile($"{{file: '{_scratch.Write("data.csv", file.Replace('|', '\n'))}', {block}}}", "job.yaml");
        return Written.Read((SeriesSource)SeriesType.Source.Read(node, "data", null, (_, _) => throw new NotSupportedException()));
    }
}
