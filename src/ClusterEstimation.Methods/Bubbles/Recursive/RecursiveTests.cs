using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>A run of dates at which BSADF exceeds its critical value. Dates count from 0.</summary>
internal sealed record Episode(int Start, int End, int Peak, bool IsRise)
{
    public bool Holds(int t) => Start <= t && t <= End;
}

/// <summary>Sets the statistics of a series, or of a panel, against their draws under a null.</summary>
/// <param name="options">The draws and the level.</param>
/// <param name="shape">The windows.</param>
/// <param name="statistics">The three tests, and then BSADF at each end.</param>
/// <param name="draws">The same under the null.</param>
internal sealed class RecursiveTests(GsadfOptions options, AdfShape shape, double[] statistics, AdfNull draws)
{
    private const int Gsadf = 2;

    public AdfShape Shape => shape;

    public AdfNull Draws => draws;

    public double PValue => P(Gsadf);

    /// <summary>Whether GSADF rejects.</summary>
    public bool Rejects => IsRejectedBy(Gsadf);

    /// <summary>Whether ADF, SADF or GSADF does.</summary>
    public bool AnyRejects => Enumerable.Range(0, AdfNull.Tests.Count)
        .Any(test => double.IsFinite(statistics[test]) && IsRejectedBy(test));

    /// <summary>Where BSADF is largest.</summary>
    public int Peak => Enumerable.Range(shape.FirstEnd, shape.Ends).MaxBy(Bsadf);

    public double Bsadf(int t) =>
        t < shape.FirstEnd ? double.NaN : statistics[AdfNull.Tests.Count + t - shape.FirstEnd];

    public double Critical(int t) => t < shape.FirstEnd ? double.NaN : draws.SequenceAt(t - shape.FirstEnd);

    public int ShortestEpisode(int? minDuration) => minDuration ?? (int)PortableMath.Log(shape.Length);

    /// <summary>Whether a series is above its mean over the window that ends at a date.</summary>
    public bool IsRising(Series data, int t) =>
        data.Values[t] > data.Values[(t + 1 - shape.Window)..(t + 1)].Average();

    /// <summary>None unless GSADF rejects, since BSADF nearly always crosses somewhere.</summary>
    public List<Episode> Episodes(int? minDuration, Func<int, bool> isRising)
    {
        var (episodes, shortest) = (new List<Episode>(), Math.Max(1, ShortestEpisode(minDuration)));
        if (!Rejects)
            return episodes;
        for (int start = shape.FirstEnd, end; start < shape.Length; start = end + 1)
        {
            for (end = start; end < shape.Length && Bsadf(end) > Critical(end);)
                end++;
            if (end - start >= shortest)
            {
                var peak = Enumerable.Range(start, end - start).MaxBy(Bsadf);
                episodes.Add(new Episode(start, end - 1, peak, isRising(peak)));
            }
        }

        return episodes;
    }

    /// <summary>For each date, whether it lies in an episode.</summary>
    public bool[] Inside(List<Episode> episodes)
    {
        var inside = new bool[shape.Length];
        episodes.ForEach(episode => inside.AsSpan(episode.Start..(episode.End + 1)).Fill(true));
        return inside;
    }

    public OrderedDictionary<string, Datum> Values(List<Episode> episodes)
    {
        var values = new OrderedDictionary<string, Datum> { ["n"] = shape.Length, ["window_rows"] = shape.Window };
        foreach (var (test, name) in AdfNull.Tests.Index())
            (values[name], values[$"p_{name}"]) = (statistics[test].OrMissing(), P(test).OrMissing());
        values["episodes"] = episodes.Count;
        return values;
    }

    public Table TestsTable()
    {
        var table = new Table("tests", "test", "statistic", "critical_value", "p_value", "mc_se");
        foreach (var (test, name) in AdfNull.Tests.Index())
        {
            double[] numbers = [statistics[test], draws.CriticalValue(test), P(test), Error(test)];
            table.Add([name, .. numbers.Select(number => number.OrMissing())]);
        }

        return table;
    }

    public Table EpisodesTable(List<Episode> episodes, Series dates)
    {
        var table = new Table("episodes", "start", "end", "length", "peak", "peak_bsadf", "direction", "ongoing");
        foreach (var (start, end, peak, isRise) in episodes)
        {
            table.Add(
                dates.Period(start), dates.Period(end), end - start + 1, dates.Period(peak), Bsadf(peak),
                isRise ? "rise" : "fall", end == shape.Length - 1);
        }

        return table;
    }

    /// <summary>"2.31, at 1987-01, with p = 0.03 from 1,999 … draws: … is rejected at 5%".</summary>
    public string Verdict(Series dates, string source, string hypothesis)
    {
        var size = Significance.Size(options.Level);
        var close = Words.IfClose(PValue, Error(Gsadf), options.Level);
        return $"{statistics[Gsadf]:G4}, at {dates.Period(Peak)}, with p = {PValue:G3} from {options.Draws:N0} " +
            $"{source} draws: {hypothesis} is {(Rejects ? "" : "not ")}rejected at {Words.Percent(size)}{close}";
    }

    public string CountOfEpisodes(List<Episode> episodes, int? minDuration) => Rejects
        ? $"Episodes in which BSADF stays above its critical value for {ShortestEpisode(minDuration):N0} periods or " +
            $"more: {episodes.Count:N0}."
        : "So no episode is dated. BSADF may still cross its critical value, as it often does by chance.";

    public LineFigure BsadfFigure(string caption) => new()
    {
        Name = "bsadf",
        Caption = caption,
        Table = "sequence",
        X = new("period", "Period"),
        YLabel = "BSADF",
        Lines = [new("bsadf", "BSADF"), new("critical_value", $"{Words.Percent(options.Level)} critical value")],
        Shaded = new("in_episode", "Episode"),
    };

    private bool IsRejectedBy(int test) => 1m + draws.Exceeding(test, statistics[test])
        <= TailCounts.RejectionRank(options.Draws, options.Level, Tail.Upper);

    private double P(int test) => double.IsFinite(statistics[test])
        ? (1.0 + draws.Exceeding(test, statistics[test])) / (options.Draws + 1.0)
        : double.NaN;

    private double Error(int test) => Significance.ErrorOfShare(P(test), options.Draws);
}
