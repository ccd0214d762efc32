using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Bubbles;
using ClusterEstimation.Methods.Bubbles.Recursive;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using CsCheck;

namespace ClusterEstimation.Tests.Methods.Bubbles;

public class GsadfTests
{
    private static readonly JsonNode Reference = JsonNode.Parse(File.ReadAllText(Fixture.Path("bubbles-sample.json")));

    [Theory]
    [InlineData(0, "")]
    [InlineData(1, "_lag1")]
    public void The_reference_sample_has_its_statistics(int lag, string suffix)
    {
        var result = new BubbleGsadf().Run(new() { Data = Bubble.Sample, Lags = lag, Draws = 19 });
        Assert.Equal(34, result.Value("window_rows"));
        foreach (var name in new[] { "adf", "sadf", "gsadf" }.Where(name => Reference[name + suffix] is not null))
            Assert.Equal((double)Reference[name + suffix], result.Value(name), 1e-8);
        Assert.Equal(0, result.Value("episodes"));
    }

    [Fact]
    public void Every_scanner_equals_a_regression_for_each_window_at_every_width() =>
        Gen.Select(Gen.Int[20, 70], Gen.Int[0, 3], Gen.Int[0, 8], Gen.Long[1, 1L << 40]).ForAll(
            one =>
            {
                var (shape, y) = (new AdfShape(one.Item1, one.Item2 + 6 + one.Item3, one.Item2), Walk(one.Item1, one.Item4));
                double[] Windows(int end) => [.. Enumerable.Range(0, end + 1).Select(start =>
                    new Autoregression(y[start..(shape.FirstEnd + end + 1)], shape.Lag, trendDegree: 0) is var fit ? (fit.Root - 1) / fit.Error : 0)];
                var all = Enumerable.Range(0, shape.Ends).Select(Windows).ToList();
                double[] expected = [all[^1][0], all.Max(ends => ends[0]), all.Max(ends => ends.Max()), .. all.Select(ends => ends.Max())];
                foreach (var isTame in new[] { false, true })
                {
                    Assert.Equal(expected, Scan(y, shape, isTame, 128), (a, b) => Math.Abs(a - b) < 1e-7);
                    Assert.All([256, 512], bits => Assert.Equal(Scan(y, shape, isTame, 128), Scan(y, shape, isTame, bits)));
                }
            },
            cases: 40);

    [Fact]
    public void Pruning_never_passes_over_the_largest_window() => Gen.Select(Gen.Int[100, 700], Gen.Int[8, 60], Gen.Long[1, 1L << 40]).ForAll(one =>
    {
        var (shape, y) = (new AdfShape(one.Item1, one.Item2, Lag: 0), Walk(one.Item1, one.Item3, swing: one.Item3 % 3));
        Assert.Equal(Scan(y, shape, isTame: false, 256), Scan(y, shape, isTame: true, 256), (a, b) => Math.Abs(a - b) < 1e-6);
    });

    /// <summary>With drifts, uneven variances, autocorrelated changes and the shortest windows, to the last bit.</summary>
    [Fact]
    public void With_lags_pruning_gives_what_trying_every_window_does() =>
        Gen.Select(Gen.Int[50, 900], Gen.Int[1, 5], Gen.Int[0, 40], Gen.Long[1, 1L << 40], Property.OneOf(0, 0, 0.3, -9.0)).ForAll(
            one =>
            {
                var (length, lag, spare, seed, drift) = one;
                var (shape, y) = (new AdfShape(length + lag, lag + 4 + spare, lag), Walk(length + lag, seed, swing: seed % 3));
                for (var t = 1; t < y.Length; t++)
                    y[t] += (seed % 2 * 0.8 * y[t - 1]) + (drift * t / 5);
                var windows = new LaggedRegressions<Lane128>(shape);
                windows.Load(y);
                var largest = Enumerable.Range(0, shape.Ends).Select(end =>
                {
                    windows.SetEnds(shape.Window + end, step: 0);
                    return AdfNull.Root(
                        windows.Largest([.. Enumerable.Range(0, end + 1)], Lane128.Of(double.NegativeInfinity))[0]);
                });
                Assert.Equal(largest, Scan(y, shape, isTame: true, 256)[AdfNull.Tests.Count..]);
            },
            cases: int.Parse(Environment.GetEnvironmentVariable("FUZZ_CASES") ?? "150"));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Floors_hide_only_what_is_below_them_and_never_a_test(int lag) =>
        Gen.Select(Gen.Int[30, 900], Gen.Int[4, 29], Gen.Long[1, 1L << 40], Gen.Double[-2, 2.5]).ForAll(
            one =>
            {
                var shape = new AdfShape(one.Item1 + (2 * lag), one.Item2 + lag, lag);
                var y = Walk(shape.Length, one.Item3, swing: one.Item3 % 3);
                var (exact, tests) = (Scan(y, shape, isTame: true, 256), AdfNull.Tests.Count);

                // Floors just under the truth leave the bounds no slack.
                double[] floors = [.. exact[tests..].Select((t, end) => one.Item3 % 2 == 0 ? t - 1e-4 : one.Item4 + Math.Sin(end / 40.0))];
                foreach (var found in new[] { 128, 256, 512 }.Select(bits => Scan(y, shape, isTame: true, bits, floors)))
                {
                    Assert.Equal(exact[..tests], found[..tests]);
                    Assert.Equal(exact[tests..].Zip(floors, Math.Max), found[tests..].Zip(floors, Math.Max));
                }
            },
            cases: 200);

    /// <summary>Windows after the peak are those of the calm part alone, and the others can only raise the largest.</summary>
    [Fact]
    public void A_huge_peak_spoils_no_later_window()
    {
        var calm = Walk(200, seed: 5);
        double[] y = [.. Walk(100, seed: 6).Select((shock, t) => shock + Math.Pow(1.3, t)), .. calm];
        var (whole, part) = (Scan(y, new(300, 30, 1), isTame: false, 256), Scan(calm, new(200, 30, 1), isTame: false, 256));
        var pairs = whole.TakeLast(150).Zip(part.TakeLast(150)).ToList();
        Assert.All(pairs, pair => Assert.True(pair.First >= pair.Second - 1e-12));
        Assert.Contains(pairs, pair => Math.Abs(pair.First - pair.Second) < 1e-12);

        var wild = new BubbleGsadf().Run(new() { Data = new(y), Test = GsadfTest.Wild, Draws = 199 });
        Assert.InRange(wild.Table("sequence").Column("critical_value").Last().Number.Value, -1, 3);
    }

    [Fact]
    public void Windows_of_a_constant_stretch_are_skipped_and_counted()
    {
        var y = Walk(100, seed: 2);
        Array.Fill(y, y[59], 60, 40);
        var result = new BubbleGsadf().Run(new() { Data = new(y), MinWindow = 30, Draws = 99, Test = GsadfTest.Wild });

        // 11 × 12/2 windows lie within the stretch, and 12 that start one row earlier fit exactly.
        Assert.Equal(66 + 12, result.Value("skipped_windows"));
        Assert.Contains("windows-skipped", Bubble.Codes(result));
        Assert.Contains("stale-values", Bubble.Codes(new BubbleGsadf().Run(new() { Data = new(y), MinWindow = 45, Draws = 19 })));
        Assert.Throws<JobFailedException>(() => new BubbleGsadf().Run(new() { Data = new(Enumerable.Range(1, 50).Select(t => 0.1 * t)) }));
    }

    /// <summary>Phillips, Shi and Yu (2015), table 1, from 2,000 draws.</summary>
    [Theory]
    [InlineData(100, 1.30, 2.00)]
    [InlineData(400, 1.49, 2.20)]
    public void Critical_values_are_the_published_ones(int size, double sadf, double gsadf)
    {
        var table = new BubbleCriticalValues().Run(new() { SampleSize = size }).Table("critical_values");
        foreach (var (name, expected) in new[] { ("sadf", sadf), ("gsadf", gsadf) })
        {
            var row = table.Where(new Dictionary<string, string> { ["test"] = name, ["level"] = "0.95" });
            Near.Simulated(expected, (Bubble.Numbers(row, "value")[0], Math.Sqrt(2) * Bubble.Numbers(row, "mc_se")[0]));
        }
    }

    [Fact]
    [UsesSharedData]
    public void The_stock_market_has_its_known_episodes()
    {
        var job = $"method: bubbles.gsadf\ndata: {{file: '{Needs.SharedFile("data/bubbles-psy-sp500-pd.csv")}', column: pd_ratio}}";
        var result = Written.Run(job);
        Assert.Equal(4.206874, result.Value("gsadf"), 1e-6);
        Assert.Equal(3.443243, result.Value("sadf"), 1e-6);
        static bool WithinAMonth(string a, string b) => Math.Abs((DateTime.Parse($"{a}-01", null) - DateTime.Parse($"{b}-01", null)).Days) <= 31;
        IEnumerable<string> Dates(string column) => result.Table("episodes").Column(column).Select(datum => datum.Text);
        Assert.Equal("1879-05 1917-09 1928-09 1955-04 1958-11 1987-01 1995-12 1996-09".Split(' '), Dates("start"), WithinAMonth);
        Assert.Equal("1880-04 1918-04 1929-10 1956-05 1959-08 1987-09 1996-06 2001-08".Split(' '), Dates("end"), WithinAMonth);
        Assert.Equal("rise fall rise rise rise rise rise rise".Split(' '), Dates("direction"));

        var wild = Written.Run(job, "test=wild");
        Near.Simulated(0.09, (wild.Value("p_gsadf"), Math.Sqrt(2 * 0.09 * 0.91 / 1999)));
        Assert.Equal(0, wild.Value("episodes"));
    }

    [Fact]
    public void An_episode_that_is_still_under_way_is_marked()
    {
        var result = Written.Run(File.ReadAllText(Repository.File("examples/gsadf.yaml")), $"data.file={Repository.File("examples/simulated-ratio.csv")}");
        var episodes = result.Table("episodes").Rows().Select(row => (End: row[1].ToString(), Ongoing: row[^1].Flag)).ToList();
        Assert.Equal((("150", false), ("300", true)), (episodes[0], episodes[^1]));
    }

    [Theory]
    [InlineData("'*'", "a b c")]
    [InlineData("'[c, a]'", "")]
    [InlineData("[c, a]", "c a")]
    [InlineData("'b*'", "b")]
    public void Several_columns_are_each_taken_over_their_own_span(string columns, string expected)
    {
        using var scratch = new Scratch();
        var rows = Walk(60, 1).Select((y, t) => FormattableString.Invariant($"{1900 + t},{y},{(t < 10 ? "" : y * y)},{(t >= 55 ? "" : -y)}\n"));
        var job = $"{{method: bubbles.gsadf, draws: 19, data: {{file: '{scratch.Write("d.csv", $"year,a,b,c\n{string.Concat(rows)}")}', column: {columns}}}}}";
        if (expected == "")
        {
            Assert.Contains("has no column", Written.Refusal(job));
            return;
        }

        var (designs, lengths) = (Written.Run(job).Table("designs"), new Dictionary<string, Datum> { ["a"] = 60, ["b"] = 50, ["c"] = 55 });
        Assert.Equal(expected.Split(' ').Select(name => (name, lengths[name])), designs.Column("data.column").Select(one => one.Text).Zip(designs.Column("n")));
    }

    [Theory]
    [InlineData("min_window: 400", "only 399 rows")]
    [InlineData("min_window: 5, lags: 3", "it needs 7")]
    [InlineData("draws: 10", "at least 19")]
    [InlineData("sample_size: 50000, draws: 100000", "the limit is 16,777,216")]
    public void Impossible_settings_are_refused(string settings, string message) =>
        Assert.Contains(message, Written.Refusal($"{{method: bubbles.critical-values, {settings}}}"));

    private static double[] Walk(int length, long seed, double swing = 0)
    {
        var y = new double[length];
        new RandomStream(seed, RandomPurpose.Data).FillNormal(y);
        for (var t = 1; t < length; t++)
            y[t] = y[t - 1] + (y[t] * Math.Exp(swing * Math.Sin(t / 30.0)));
        return y;
    }

    private static double[] Scan(double[] y, AdfShape shape, bool isTame, int bits, double[] floors = null)
    {
        var statistics = new double[AdfNull.Tests.Count + shape.Ends];
        AdfNull.Measure(AdfNull.Scanner(shape, isTame, bits, floors), y, new double[shape.Ends], statistics, default);
        return statistics;
    }
}
