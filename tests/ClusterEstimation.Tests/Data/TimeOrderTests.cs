namespace ClusterEstimation.Tests.Data;

/// <summary>A series is never read backwards, or across a change of frequency, without a warning.</summary>
public class TimeOrderTests
{
    private static readonly DateTime Start = new(2015, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private static readonly string[] Russian =
        "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь".Split(' ');

    private static readonly Dictionary<string, Func<int, string>> Known = new()
    {
        ["ISO days"] = t => $"{Start.AddDays(t):yyyy-MM-dd}",
        ["digits of days"] = t => $"{Start.AddDays(t):yyyyMMdd}",
        ["digits in thousands"] = t => $"\"{int.Parse($"{Start.AddDays(t):yyyyMMdd}"):N0}\"",
        ["digits of months"] = t => $"{Start.AddMonths(t):yyyyMM}",
        ["digits of quarters"] = t => $"{2001 + (t / 4)}{1 + (t % 4)}",
        ["years"] = t => $"{1980 + t}",
        ["month names"] = t => $"{Start.AddMonths(t):MMM yyyy}",
        ["Unix seconds"] = t => $"{Unix(Start.AddDays(t))}",
        ["Unix milliseconds"] = t => $"{Unix(Start.AddMonths(t))}000",
        ["Unix nanoseconds"] = t => $"{Unix(Start.AddDays(7 * t))}000000000",
        ["Unix hours"] = t => $"{Unix(Start.AddHours(t))}",
        ["ISO weeks"] = t => $"2019-W{t + 1:00}",
        ["fiscal years"] = t => $"FY{1980 + t}",
        ["split years"] = t => $"{1980 + t}/{(81 + t) % 100:00}",
        ["Chinese months"] = t => $"{Start.AddMonths(t):yyyy年M月}",
    };

    private static readonly Dictionary<string, Func<int, string>> Unknown = new()
    {
        ["Russian months"] = t => $"{Russian[t % 12]} {2015 + (t / 12)}",
        ["Russian months of short years"] = t => $"{Russian[t % 12]} {15 + (t / 12)}",
        ["spreadsheet days"] = t => $"{44_000 + t}",
        ["spreadsheet months"] = t => $"{Start.AddMonths(t).ToOADate()}",
        ["Julian days"] = t => $"{2_459_000.5 + (7 * t)}",
        ["day, month and year in digits"] = t => $"{Start.AddDays(t + 25):ddMMyyyy}",
        ["digits with short years"] = t => $"{Start.AddYears(8).AddMonths(t):yyMMdd}",
        ["Unix milliseconds near 1970"] = t => $"{Unix(DateTime.UnixEpoch.AddMonths(t - 12))}000",
        ["decimal years"] = t => $"{2015 + (t / 52.0):F4}",
        ["halves"] = t => $"{2001 + (t / 2)}-H{1 + (t % 2)}",
        ["row numbers"] = t => $"{t + 1}",
    };

    public static TheoryData<string> KnownForms => [.. Known.Keys];

    public static TheoryData<string> UnknownForms => [.. Unknown.Keys];

    [Theory]
    [MemberData(nameof(KnownForms))]
    public void Periods_are_found_in_any_column_under_any_name(string form)
    {
        foreach (var (count, newestFirst) in new[] { (9, true), (30, true), (30, false) })
        {
            var file = Files.Lines("code,y,volume,x", count, t => $"A,{t}.5,{t * 37 % 11},{Known[form](t)}", newestFirst);
            var series = Files.Read(file, "column: y").Series;
            Assert.Equal(Enumerable.Range(0, count).Select(t => t + 0.5), series.Values);
            Assert.Equal(count, series.Periods.Length);
            Assert.Empty(series.Doubts);
        }
    }

    [Theory]
    [MemberData(nameof(UnknownForms))]
    public void Periods_that_cannot_be_read_give_a_warning(string form)
    {
        foreach (var count in new[] { 9, 30 })
        {
            var file = Files.Lines("code,y,volume,x", count, t => $"A,{t}.5,{t * 37 % 11},{Unknown[form](t)}", true);
            Assert.StartsWith("Column 'x'", Assert.Single(Files.Read(file, "column: y").Series.Doubts));
        }
    }

    [Fact]
    public void So_do_a_spreadsheets_weekdays_that_rise()
    {
        var file = Files.Lines("y,x", 30, t => $"{t}.5,{44_991 + t + (2 * (t / 5))}");
        Assert.StartsWith("Column 'x' looks like time", Assert.Single(Files.Read(file, "column: y").Series.Doubts));
    }

    [Fact]
    public void Ordinary_columns_give_none()
    {
        var file = Files.Lines("id,y,people,rate,name", 30, t => $"{t + 1},{t}.5,{9000 - (t * t * 7)},{t % 7}.25,Town {t}");
        Assert.Empty(Files.Read(file, "column: y").Series.Doubts);
        Assert.Empty(Files.Read(Files.Lines("left,y", 30, t => $"{30 - t},{t}"), "column: y, time: none").Series.Doubts);
    }

    [Theory]
    [InlineData("FY2001;FY2002", "2001 2002")]
    [InlineData("1999/00;2000/01;2001/02", "1999 2000 2001")]
    [InlineData("2008-09;2009-10;2010-11", "2008 2009 2010")]
    [InlineData("2020-W52;2020-W53;2021-W01", "2020-12-21 2020-12-28 2021-01-04")]
    [InlineData("1609459200;1609545600;1609632000", "2021-01-01 2021-01-02 2021-01-03")]
    [InlineData("1609426800;1612105200;1614524400", "2021-01 2021-02 2021-03")]
    [InlineData("2001Q4;2002Q1 (p);2002Q2*", "2001Q4 2002Q1 2002Q2")]
    [InlineData("2001 Q3;Q4;2002 Q1;Q2", "2001Q3 2001Q4 2002Q1 2002Q2")]
    public void Periods_are_labelled_as(string dates, string expected)
    {
        var series = Files.Read($"date;y|{dates.Replace(";", ";1|")};1").Series;
        Assert.Equal(expected, string.Join(' ', series.Periods));
    }

    // Twenty rows at one spacing in days, and then ten or thirty at another. The first of those is on line 22.
    [Theory]
    [InlineData(7, 1, 30)]
    [InlineData(1, 7, 10)]
    [InlineData(7, 28, 10)]
    [InlineData(28, 7, 10)]
    [InlineData(7, 1, 10)]
    [InlineData(28, 1, 30)]
    [InlineData(7, 28, 30)]
    [InlineData(14, 7, 10)]
    public void A_change_of_frequency_is_named(int before, int after, int more)
    {
        string Day(int t) => $"{Start.AddDays((Math.Min(t, 19) * before) + (Math.Max(0, t - 19) * after)):yyyy-MM-dd}";
        var complaint = Complaint(Files.Lines("date,y", 20 + more, t => $"{Day(t)},{t % 3}"));
        Assert.Contains("frequency", complaint);
        Assert.Contains("line 22", complaint);
    }

    [Theory]
    [InlineData(1, 3, 10)]
    [InlineData(1, 3, 30)]
    [InlineData(3, 1, 10)]
    [InlineData(12, 1, 30)]
    public void So_is_one_between_months_quarters_and_years(int before, int after, int more)
    {
        string Day(int t) => $"{Start.AddMonths((Math.Min(t, 19) * before) + (Math.Max(0, t - 19) * after)):yyyy-MM-dd}";
        var complaint = Complaint(Files.Lines("date,y", 20 + more, t => $"{Day(t)},{t % 3}"));
        Assert.Contains("frequency", complaint);
        Assert.Contains("line 22", complaint);
    }

    [Theory]
    [InlineData(10, "")]
    [InlineData(30, "taken for a market closure")]
    [InlineData(60, "there is a gap")]
    public void A_closure_is_noted_doubted_or_refused_by_its_length(int daysShut, string expected)
    {
        var days = Enumerable.Range(0, 200).Where(day => day < 50 || day >= 50 + daysShut).Select(day => Start.AddDays(day))
            .Where(day => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)).ToList();
        var complaint = Complaint(Files.Lines("date,y", days.Count, t => $"{days[t]:yyyy-MM-dd},{1 + (t % 3)}"));
        Assert.True(expected == "" ? complaint == "" : complaint.Contains(expected), complaint);
    }

    [Theory]
    [InlineData("", "6: 2015-01=1 2015-06=6")]
    [InlineData("from: 2015", "6: 2015-01=1 2015-06=6")]
    [InlineData("from: 2015Q1", "2: 2015Q1=20 2015Q2=50")]
    public void A_bound_chooses_between_months_and_the_quarters_among_them(string block, string expected)
    {
        const string file = "t,y|2015-01,1|2015-02,2|2015-03,3|2015Q1,20|2015-04,4|2015-05,5|2015-06,6|2015Q2,50";
        Assert.Equal(expected, Files.Read(file, block).Ends());
    }

    [Fact]
    public void Weeks_in_six_digits_are_not_to_be_bridged()
    {
        var refusal = Files.Refusal(Files.Lines("week,y", 30, t => $"{(t < 15 ? 201938 + t : 201986 + t)},1"));
        Assert.Contains("write them as 2020-W52", refusal);
        Assert.DoesNotContain("bridge", refusal);
    }

    [Fact]
    public void Several_rows_a_day_can_be_taken_as_they_stand()
    {
        var file = Files.Lines("date,y", 48, t => $"{Start.AddHours(t):yyyy-MM-dd HH:mm},{t}");
        Assert.Contains("set 'time: none'", Files.Refusal(file));
        Assert.Equal("48: 0 47", Files.Read(file, "column: y, time: none").Ends());
    }

    private static long Unix(DateTime time) => (long)(time - DateTime.UnixEpoch).TotalSeconds;

    /// <summary>The error, or else the warnings.</summary>
    private static string Complaint(string file)
    {
        try
        {
            return string.Join(' ', Files.Read(file).Series.Doubts);
        }
        catch (ClusterEstimation.Jobs.InputException error)
        {
            return error.Message;
        }
    }
}
