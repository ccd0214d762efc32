using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>The recursive tests of one series as values, tables and figures.</summary>
/// <param name="settings">The job.</param>
/// <param name="observed">The data's statistics.</param>
/// <param name="tests">Their tests.</param>
/// <param name="drift">Null unless the series drifts and its null does not.</param>
internal sealed class GsadfResult(
    BubbleGsadfSettings settings, ObservedAdf observed, RecursiveTests tests, DriftCheck? drift)
{
    private readonly AdfShape _shape = tests.Shape;

    public Result Describe()
    {
        var data = settings.Data;
        var episodes = tests.Episodes(settings.MinDuration, t => tests.IsRising(data, t));
        var inside = tests.Inside(episodes);
        return new Result
        {
            Findings = [.. Findings(episodes)],
            Values = Values(episodes),
            Tables =
            [
                tests.TestsTable(), tests.EpisodesTable(episodes, data), Sequence(inside), tests.Draws.CriticalValues(),
            ],
            Figures =
            [
                new LineFigure
                {
                    Name = "series", Caption = $"The series, with any episodes shaded.{drift?.OfEpisodes}",
                    Table = "sequence",
                    X = new("period", "Period"), YLabel = data.Name, Lines = [new("y", data.Name)],
                    Shaded = new("in_episode", "Episode"),
                },
                tests.BsadfFigure(
                    "The largest ADF statistic of the windows that end at each date, and its critical value." +
                    drift?.OfEpisodes),
            ],
            Warnings =
            [
                .. GsadfWarnings.AboutStillness(data, _shape, observed.Skipped),
                .. tests.AnyRejects ? PercentGrowth.Warnings([data]) : [],
                .. drift?.Warnings(inside) ?? [],
                .. GsadfWarnings.AboutShocks(Scaling.ToUnit(data.Values), _shape.Lag, settings.Test, tests.Rejects),
                .. GsadfWarnings.AboutMomentum(Scaling.ToUnit(data.Values), tests),
                .. GsadfWarnings.AboutEpisodes(tests, episodes, data),
                .. tests.Draws.Warnings(),
            ],
        };
    }

    private OrderedDictionary<string, Datum> Values(List<Episode> episodes)
    {
        var values = tests.Values(episodes);
        values["skipped_windows"] = observed.Skipped;
        values["lag"] = _shape.Lag;
        var withDrift = settings.Drift == GsadfDrift.Estimated ? tests.PValue : drift?.PValue ?? double.NaN;
        values["p_gsadf_with_drift"] = withDrift.OrMissing();
        return values;
    }

    private Table Sequence(bool[] inside)
    {
        var table = new Table("sequence", "period", "y", "adf", "bsadf", "critical_value", "in_episode");
        foreach (var (t, y) in settings.Data.Values.Index())
        {
            var forward = t < _shape.FirstEnd ? double.NaN : AdfNull.Root(observed.Forward[t - _shape.FirstEnd]);
            table.Add(
                settings.Data.Period(t), y, forward.OrMissing(), tests.Bsadf(t).OrMissing(),
                tests.Critical(t).OrMissing(), inside[t]);
        }

        return table;
    }

    private IEnumerable<string> Findings(List<Episode> episodes)
    {
        var data = settings.Data;
        yield return $"{Words.Span(data)}: {_shape.Length:N0} observations, in windows of at least " +
            $"{_shape.Window:N0} rows with {settings.LagChoice.Describe(_shape)}.";

        var source = settings.Test == GsadfTest.Wild ? "wild-bootstrap" : "Monte Carlo";
        var kind = settings.Drift == GsadfDrift.Estimated ? "with" : "without";
        var hypothesis = $"a random walk {kind} drift in {NullWords.Subject(data)}";
        yield return $"GSADF is {tests.Verdict(data, source, hypothesis)}.{drift?.Caveat}";
        yield return tests.CountOfEpisodes(episodes, settings.MinDuration) + drift?.OfEpisodes;
    }
}
