namespace ClusterEstimation.Tests.Data;

/// <summary>Long and wide tables. In the files here, | ends a line.</summary>
public sealed class SelectionTests : IDisposable
{
    private const string Long = "geo,unit,year,value|DE,EUR,2001,1|DE,EUR,2002,2|DE,PC,2001,3|DE,PC,2002,4|FR,EUR,2001,5|FR,EUR,2002,6";

    private const string WorldBank = "Data Source,WDI||Country Name,Country Code,Indicator,1999,2000,2001,2002,2003,"
        + "|Chad,TCD,GDP,,1.5,2,3,4,|Peru,PER,GDP,5,6,7,8,,|Oman,OMN,GDP,,,,,,";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Long, "where: {geo: DE, unit: PC}", "2001=3 2002=4")]
    [InlineData(Long, "where: {GEO: FR}", "2001=5 2002=6")]
    [InlineData(Long, "where: {geo: [DE, FR], unit: PC}", "2001=3 2002=4")]
    [InlineData("year,geo,y|2002,A,2|2002,B,4|2001,A,1|2001,B,3", "where: {geo: B}", "2001=3 2002=4")]
    [InlineData("id,year,period,value|X,2001,M12,1|X,2001,M13,9|X,2002,M01,2|Y,2001,M12,5", "where: {id: X}", "2001-12=1 2002-01=2")]
    [InlineData("geo,t,y|NA,1,1|NA,2,2|ZA,1,3|ZA,2,4", "where: {geo: NA}", "1=1 2=2")]
    [InlineData("geo,t,y|01,1,1|01,2,2|1,1,3|1,2,4", "where: {geo: 01}, column: y", "1=1 2=2")]
    [InlineData(Long, "column: FR", "2001=5 2002=6")]
    [InlineData(Long, "column: DE, where: {unit: PC}", "2001=3 2002=4")]
    [InlineData("geo,t,y|A,2002,2|B,2001,9|A,2003,3|A,2001,1", "where: {geo: A}", "2001=1 2002=2 2003=3")]
    [InlineData("TIME_PERIOD,y|2002,2|2003,3|2001,1", "", "2001=1 2002=2 2003=3")]
    [InlineData("name\tUnit\t2001\t2002\t2003\t2004\t2005|A\tU.S. dollars\t1\t2\t3\t4\t5||Outlook, 2024", "to: 2001", "2001=1")]
    [InlineData("Fiscal Year,Oct,Nov,Dec,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep|2019,1,2,3,4,,,,,,,,", "time: none", "1 2 3 4")]
    [InlineData(WorldBank, "column: Chad", "2000=1.5 2001=2 2002=3 2003=4")]
    [InlineData(WorldBank, "column: per, from: 2001", "2001=7 2002=8")]
    [InlineData(WorldBank, "where: {Country Code: PER}, to: 2000", "1999=5 2000=6")]
    [InlineData(WorldBank, "column: Chad, divide_by: Peru, to: 2000", "2000=0.25")]
    [InlineData("id,name,2000-01-31,2000-02-29,2000-03-31,2000-04-30,2000-05-31|7,A,1,2,3,4,5", "from: 2000-04", "2000-04=4 2000-05=5")]
    [InlineData("unit,geo\\TIME\t2005 \t2004 \t2003 \t2002 \t2001 |I15,DE\t5 p\t4 \t3 b\t: \t: c", "where: {geo: DE}", "2003=3 2004=4 2005=5")]
    [InlineData(",2005,2004,2003,2002,2001,name|,5,4,3,2,1,A|,9,8,7,6,5,B", "column: B, to: 2002", "2001=5 2002=6")]
    [InlineData("name,X2001,X2002,X2003,X2004,X2005|A,1,2,3,4,5", "to: 2002", "2001=1 2002=2")]
    [InlineData(",2001,,,,2002|,Q1,Q2,Q3,Q4,Q1|GDP,1,2,3,4,5", "from: 2001Q4", "2001Q4=4 2002Q1=5")]
    [InlineData("Year,Q1,Q2,Q3,Q4,Annual|2002,5,6,,,|2001,1,2,3,4,9", "from: 2001Q4", "2001Q4=4 2002Q1=5 2002Q2=6")]
    public void A_series_is_chosen(string file, string block, string expected) =>
        Assert.Equal(expected, Files.Read(file, block).Shown());

    [Theory]
    [InlineData(Long, "", "holds 3 series, told apart by 'geo' and 'unit': 'DE / EUR', 'DE / PC', 'FR / EUR'.")]
    [InlineData(Long, "", "add 'where: {geo: DE, unit: EUR}' beside 'file'. To run the job on each, add 'by: [geo, unit]'.")]
    [InlineData(Long, "where: {geo: DE}", "where 'geo' is 'DE': it holds 2 series, told apart by 'unit'")]
    [InlineData(Long, "where: {geo: [DE, IT]}", "no row of standard input has 'IT' in column 'geo'.")]
    [InlineData(Long, "where: {geo: FR, unit: PC}", "no row of standard input is left")]
    [InlineData(Long, "where: {gep: FR}", "has no column 'gep'. Did you mean 'geo'?")]
    [InlineData("geo,f,t,y|A,A,2001,1|A,A,2002,2|A,Q,2001Q1,3|B,A,2001,1|B,A,2002,2|B,Q,2001Q1,3", "", "told apart by 'geo'")]
    [InlineData("geo,year,y|A,2001,1%|A,2002,2%|B,2001,3|B,2002,4", "", "told apart by 'geo'")]
    [InlineData("geo,year,y|A,2001,1|Korea, Rep.,2001,2|A,2002,2", "where: {geo: A}", "line 3: this row has 4 fields")]
    [InlineData(WorldBank, "", "its periods run across the header, and it holds 2 series")]
    [InlineData(WorldBank, "column: Chat", "none is called 'Chat'. Did you mean 'Chad'?")]
    [InlineData(WorldBank, "column: Oman", "every value of 'Oman'")]
    [InlineData("Line,,2001,2002,2003,2004,2005|1,GDP,1,2,3,4,5|2,Goods,1,2,3,4,5", "", "add 'column: GDP'")]
    public void A_table_is_refused_with(string file, string block, string expected) =>
        Assert.Contains(expected, Files.Refusal(file, block));

    [Fact]
    public void One_year_of_a_wide_table_is_no_time_series()
    {
        const string file = "Country,1999,2000,2001,2002,2003|A,1.5,2,3,4,5|B,2.5,2,3,4,5|C,3.5,2,3,4,5";
        Assert.Contains("has one value of each series", Assert.Single(Files.Read(file, "column: 1999").Series.Doubts));
        Assert.Empty(Files.Read(file, "column: 1999, time: none").Series.Doubts);
    }

    [Theory]
    [InlineData("by: geo, where: {unit: EUR}", "100 300")]
    [InlineData("by: [geo, unit]", "100 200 300")]
    [InlineData("by: unit, where: {geo: DE}", "100 200")]
    [InlineData("by: geo, where: {geo: [FR, DE], unit: EUR}", "100 300")]
    public void Each_group_is_a_design(string block, string firstValues)
    {
        string[] groups = ["DE,EUR", "DE,PC", "FR,EUR", "IT,EUR"];
        string Row(int i) =>
            $"{groups[i % 4]},{1980 + (i / 4)},{(i % 4 == 3 ? "" : $"{(100 * (1 + (i % 4))) + (i / 4 % 3)}")}";
        var readings = Files.ReadJob(Job(Files.Lines("geo,unit,year,value", 120, Row), block));
        Assert.Equal(firstValues, string.Join(' ', readings.Select(reading => reading.Series.Values[0])));
    }

    [Fact]
    public void A_group_gives_the_result_that_it_gives_alone()
    {
        var file = Files.Lines("geo,year,value", 80, i => $"{"AB"[i / 40]},{1970 + (i % 40)},{10 + Math.Sin(i * i):F3}");
        var campaign = Written.Run(Job(file, "by: geo")).Table("designs");
        Assert.Equal(["A", "B"], campaign.Column("data.where.geo").Select(datum => datum.Text));
        Assert.Equal(Written.Run(Job(file, "where: {geo: B}")).Number("gsadf"), campaign.Numbers("gsadf")[1]);
    }

    [Fact]
    public void Groups_cannot_be_found_for_a_file_that_varies() => Assert.Contains(
        "it cannot be used while the job varies data.where.unit",
        Written.Refusal(Job(Long, "by: geo"), "vary.data.where.unit=[EUR, PC]"));

    private string Job(string file, string block) =>
        $"{{method: bubbles.gsadf, draws: 99, data: {{file: '{_scratch.Write("data.csv", file.Replace('|', '\n'))}', {block}}}}}";
}
