using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Bubbles.Recursive;

namespace ClusterEstimation.Methods.Bubbles.Panels;

/// <summary>The panel tests as values, tables and a figure.</summary>
/// <param name="settings">The job.</param>
/// <param name="observed">The statistics of each series alone.</param>
/// <param name="tests">The panel's tests.</param>
internal sealed class PanelResult(BubblePanelGsadfSettings settings, ObservedAdf[] observed, RecursiveTests tests)
{
    /// <summary>The t-ratio that 2% of panels without momentum exceed.</summary>
    private const double CriticalMomentum = 2.05;

    private readonly Series[] _series = settings.Series;
    private readonly AdfShape _shape = tests.Shape;

    private Series Dates => _series[0];

    public Result Describe()
    {
        bool MostAreRising(int t) => 2 * _series.Count(data => tests.IsRising(data, t)) >= _series.Length;
        var episodes = tests.Episodes(settings.MinDuration, MostAreRising);
        var values = tests.Values(episodes);
        (values["series"], values["lag"]) = (_series.Length, _shape.Lag);
        return new Result
        {
            Findings = [.. Findings(episodes)],
            Values = values,
            Tables =
            [
                tests.TestsTable(), tests.EpisodesTable(episodes, Dates), EachSeries(),
                Sequence(tests.Inside(episodes)), tests.Draws.CriticalValues(),
            ],
            Figures = [tests.BsadfFigure("The mean of the series' BSADF at each date, and its critical value.")],
            Warnings =
            [
                .. AboutStillness(), .. tests.AnyRejects ? PercentGrowth.Warnings(_series) : [], .. AboutShocks(),
                .. GsadfWarnings.AboutEpisodes(tests, episodes, Dates), .. tests.Draws.Warnings(),
            ],
        };
    }

    private IEnumerable<string> Findings(List<Episode> episodes)
    {
        var span = Dates.Periods.IsEmpty ? "" : $", {Dates.Periods[0]} to {Dates.Periods[^1]}";
        yield return $"{_series.Length:N0} series{span}: {_shape.Length:N0} observations each, in windows of at " +
            $"least {_shape.Window:N0} rows with {settings.LagChoice.Describe(_shape)}.";

        var subject = NullWords.IsDifferenced(Dates) ? "the changes of every series" : "every series";
        var verdict = tests.Verdict(Dates, "sieve-bootstrap", $"a random walk with drift in {subject}");
        var caveat = tests.Rejects ? " That does not say which series are explosive, nor that all are." : "";
        yield return $"The panel GSADF is {verdict}.{caveat}";
        yield return tests.CountOfEpisodes(episodes, settings.MinDuration);
    }

    private Table EachSeries()
    {
        var table = new Table("series", "column", "gsadf", "peak", "bsadf_at_panel_peak");
        var panelPeak = tests.Peak - _shape.FirstEnd;
        foreach (var (column, own) in settings.Columns.Zip(observed))
        {
            var bsadf = own.Statistics[AdfNull.Tests.Count..];
            var peak = Array.IndexOf(bsadf, bsadf.Max());
            table.Add(column, bsadf[peak], Dates.Period(_shape.FirstEnd + peak), bsadf[panelPeak]);
        }

        return table;
    }

    private Table Sequence(bool[] inside)
    {
        var table = new Table("sequence", "period", "bsadf", "critical_value", "in_episode");
        for (var t = 0; t < _shape.Length; t++)
            table.Add(Dates.Period(t), tests.Bsadf(t).OrMissing(), tests.Critical(t).OrMissing(), inside[t]);
        return table;
    }

    private IEnumerable<ResultWarning> AboutStillness()
    {
        bool IsStale(int i) =>
            observed[i].Skipped > 0 || GsadfWarnings.LongestUnchanged(_series[i]).Length >= _shape.Window / 3;
        if (string.Join(", ", settings.Columns.Where((_, i) => IsStale(i))) is { Length: > 0 } stale)
        {
            yield return new(
                "stale-values",
                "These series are constant or linear for a stretch, which can make the whole panel look explosive: " +
                $"{stale}. Leave them out, or use a longer window.");
        }
    }

    /// <summary>Each check is of the whole panel, so that false alarms do not grow with the number of series.</summary>
    private IEnumerable<ResultWarning> AboutShocks()
    {
        double[][] residuals =
        [
            .. _series.Select(data => GsadfWarnings.Residuals(Scaling.ToUnit(data.Values), _shape.Lag))
                .OfType<double[]>().Select(Standardised),
        ];
        if (residuals.Length == 0)
            yield break;

        if (residuals.Any(own => SerialCorrelation.PValue(own) < SerialCorrelation.Size / residuals.Length)
            || ShockChecks.MomentumT(residuals) > CriticalMomentum)
        {
            yield return new(
                "residual-autocorrelation",
                $"With lag {_shape.Lag} the residuals are autocorrelated, so the test can mistake momentum for a " +
                "bubble. Compare a higher lag, or 'lag_criterion: bic'.");
        }

        double[] sizes = [.. residuals[0].Select((_, t) => residuals.Average(own => Math.Abs(own[t])))];
        if (ShockChecks.VolatilityChanges(sizes))
        {
            yield return new(
                "volatility-changes",
                "Volatility changes over the sample, so the sieve bootstrap can find bubbles that are not there. " +
                "Compare bubbles.gsadf with 'test: wild' on each series.");
        }
    }

    private static double[] Standardised(double[] residuals)
    {
        var deviation = ChangeModel.RootMeanSquare(residuals);
        return Array.ConvertAll(residuals, residual => residual / deviation);
    }
}
