using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>The statistics of the data: the three tests and then BSADF at each end; the forward ADF sequence; and the windows that have none.</summary>
internal sealed record ObservedAdf(double[] Statistics, double[] Forward, long Skipped);

/// <summary>The recursive tests as values, tables and figures.</summary>
internal sealed class GsadfResult(BubbleGsadfSettings settings, AdfShape shape, ObservedAdf observed, AdfNull draws)
{
    private const int Gsadf = 2;

    private readonly int _shortest = settings.MinDuration ?? (int)PortableMath.Log(shape.Length);

    private bool Rejects => 1m + draws.Exceeding(Gsadf, observed.Statistics[Gsadf]) <= TailCounts.RejectionRank(settings.Draws, settings.Level, Tail.Upper);

    /// <summary>Where BSADF is largest.</summary>
    private int Peak => Enumerable.Range(shape.FirstEnd, shape.Ends).MaxBy(Bsadf);

    public Result Describe()
    {
        var episodes = Rejects ? Episodes() : [];
        var values = new OrderedDictionary<string, Datum> { ["n"] = shape.Length, ["window_rows"] = shape.Window };
        var tests = new Table("tests", "test", "statistic", "critical_value", "p_value", "mc_se");
        foreach (var (test, name) in AdfNull.Tests.Index())
        {
            var statistic = observed.Statistics[test];
            (values[name], values[$"p_{name}"]) = (statistic.OrMissing(), P(test).OrMissing());
            tests.Add(name, statistic.OrMissing(), draws.CriticalValue(test).OrMissing(), P(test).OrMissing(), Error(test).OrMissing());
        }

        (values["episodes"], values["skipped_windows"]) = (episodes.Count, observed.Skipped);
        var (period, shaded) = (new Plotted("period", "Period"), new Plotted("in_episode", "Episode"));
        return new Result
        {
            Findings = [.. Findings(episodes)],
            Values = values,
            Tables = [tests, Describe(episodes), Sequence(episodes), draws.CriticalValues()],
            Figures =
            [
                new LineFigure
                {
                    Name = "series", Caption = "The series, with any episodes shaded.", Table = "sequence", X = period, YLabel = settings.Data.Name,
                    Lines = [new("y", settings.Data.Name)], Shaded = shaded,
                },
                new LineFigure
                {
                    Name = "bsadf", Caption = "The largest ADF statistic of the windows that end at each date, and its critical value.", Table = "sequence",
                    X = period, YLabel = "BSADF", Lines = [new("bsadf", "BSADF"), new("critical_value", $"{Words.Percent(settings.Level)} critical value")],
                    Shaded = shaded,
                },
            ],
            Warnings = [.. Warnings(episodes), .. draws.Warnings()],
        };
    }

    private double Bsadf(int t) => t < shape.FirstEnd ? double.NaN : observed.Statistics[AdfNull.Tests.Count + t - shape.FirstEnd];

    private double Critical(int t) => t < shape.FirstEnd ? double.NaN : draws.SequenceAt(t - shape.FirstEnd);

    private double P(int test) =>
        double.IsFinite(observed.Statistics[test]) ? (1.0 + draws.Exceeding(test, observed.Statistics[test])) / (settings.Draws + 1.0) : double.NaN;

    private double Error(int test) => Significance.ErrorOfShare(P(test), settings.Draws);

    private (int Length, int Last) LongestUnchanged()
    {
        var (y, longest) = (settings.Data.Values, (Length: 0, Last: 0));
        for (var (t, run) = (1, 0); t < y.Length; t++)
            longest = (run = y[t] == y[t - 1] ? run + 1 : 0) > longest.Length ? (run, t) : longest;
        return longest;
    }

    private List<Episode> Episodes()
    {
        var (episodes, y) = (new List<Episode>(), settings.Data.Values);
        for (int start = shape.FirstEnd, end; start < shape.Length; start = end + 1)
        {
            for (end = start; end < shape.Length && Bsadf(end) > Critical(end);)
                end++;
            if (end - start >= Math.Max(1, _shortest))
            {
                var peak = Enumerable.Range(start, end - start).MaxBy(Bsadf);
                episodes.Add(new Episode(start, end - 1, peak, IsRise: y[peak] > y[(peak + 1 - shape.Window)..(peak + 1)].Average()));
            }
        }

        return episodes;
    }

    private Table Describe(List<Episode> episodes)
    {
        var (table, data) = (new Table("episodes", "start", "end", "length", "peak", "peak_bsadf", "direction", "ongoing"), settings.Data);
        foreach (var (start, end, peak, isRise) in episodes)
            table.Add(data.Period(start), data.Period(end), end - start + 1, data.Period(peak), Bsadf(peak), isRise ? "rise" : "fall", end == shape.Length - 1);
        return table;
    }

    private Table Sequence(List<Episode> episodes)
    {
        var (table, inside) = (new Table("sequence", "period", "y", "adf", "bsadf", "critical_value", "in_episode"), new bool[shape.Length]);
        episodes.ForEach(episode => inside.AsSpan(episode.Start..(episode.End + 1)).Fill(true));
        foreach (var (t, y) in settings.Data.Values.Index())
        {
            var forward = t < shape.FirstEnd ? double.NaN : AdfNull.Root(observed.Forward[t - shape.FirstEnd]);
            table.Add(settings.Data.Period(t), y, forward.OrMissing(), Bsadf(t).OrMissing(), Critical(t).OrMissing(), inside[t]);
        }

        return table;
    }

    private IEnumerable<string> Findings(List<Episode> episodes)
    {
        var size = Significance.Size(settings.Level);
        var source = settings.Test == GsadfTest.Wild ? "wild-bootstrap" : "Monte Carlo";
        yield return $"{Words.Span(settings.Data)}: {shape.Length:N0} observations, in windows of at least {shape.Window:N0} rows with lag {shape.Lag}.";
        var close = Math.Abs(P(Gsadf) - size) < 2 * Error(Gsadf) ? ", though within simulation error" : "";
        yield return $"GSADF is {observed.Statistics[Gsadf]:G4}, at {settings.Data.Period(Peak)}, with p = {P(Gsadf):G3} from {settings.Draws:N0} {source} " +
            $"draws: a unit root is {(Rejects ? "" : "not ")}rejected at {Words.Percent(size)}{close}.";
        yield return Rejects
            ? $"Episodes in which BSADF stays above its critical value for {_shortest:N0} periods or more: {episodes.Count:N0}."
            : "So no episode is dated. BSADF may still cross its critical value, as it often does by chance.";
    }

    private IEnumerable<ResultWarning> Warnings(List<Episode> episodes)
    {
        if (observed.Skipped > 0)
        {
            yield return new(
                "windows-skipped",
                $"{observed.Skipped:N0} of {shape.Windows:N0} windows have no statistic, because the series is constant or fits exactly there. Windows " +
                "beside them can give huge statistics that are no sign of a bubble. Look for stale or interpolated values.");
        }

        var (longest, last) = LongestUnchanged();
        if (longest >= shape.Window / 3)
        {
            yield return new(
                "stale-values",
                $"The series does not move for {longest:N0} periods up to {settings.Data.Period(last)}. In a window that is mostly such a stretch, the next " +
                "move looks explosive, and Monte Carlo critical values reject far too often. Use 'test: wild', or a longer window.");
        }

        if (Rejects && !episodes.Exists(episode => episode.Start <= Peak && Peak <= episode.End))
            yield return new("peak-outside-episodes", $"GSADF comes from a spike at {settings.Data.Period(Peak)} that is too short to be an episode.");

        var (y, lag) = (Scaling.ToUnit(settings.Data.Values), shape.Lag);
        if (y.Length > (2 * lag) + 4 && new Autoregression(y, lag, trendDegree: 0) is { IsDegenerate: false } fit
            && SerialCorrelation.PValue(fit.Residuals) is var p and < SerialCorrelation.Size)
        {
            yield return new(
                "residual-autocorrelation",
                $"With lag {lag} the residuals are autocorrelated (p = {p:G2}). Momentum in the changes then passes for a bubble: compare a higher lag.");
        }

        if (settings.Test != GsadfTest.Wild)
            yield return new("assumes-constant-variance", "Monte Carlo critical values are too low where volatility rises. Compare 'test: wild'.");
        if (episodes.Exists(episode => !episode.IsRise))
            yield return new("falls-are-flagged", "An episode is a fall. The test finds a series that moves ever faster, down as well as up.");
        if (episodes.Count > 0)
        {
            yield return new(
                "dates-are-pointwise",
                "Each date is tested alone, so short episodes can be chance, and their ends can move with the seed. They start later than the rise does. " +
                "Unless a crash follows, they can last, and count as ongoing, for years after it has stopped.");
        }
    }

    private sealed record Episode(int Start, int End, int Peak, bool IsRise);
}
