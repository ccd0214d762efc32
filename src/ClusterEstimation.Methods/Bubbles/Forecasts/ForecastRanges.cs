using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods.Bubbles.ConfidenceSets;

namespace ClusterEstimation.Methods.Bubbles.Forecasts;

/// <summary>The least and greatest value of each forecast over a confidence set.</summary>
internal sealed class ForecastRanges
{
    private const int MostRows = 256;
    private const int FewestCellsInRow = 4;

    private readonly ConfidenceSet _set;
    private readonly BubbleForecastSettings _settings;
    private readonly Range[] _ranges;

    private ForecastRanges(ConfidenceSet set, BubbleForecastSettings settings, Range[] ranges) => (_set, _settings, _ranges) = (set, settings, ranges);

    private int Width => CellForecast.InUnits + _settings.Growth.Points.Length;

    /// <summary>Null where none is asked for, or the set is empty. A row of the stage has the ranges over some of the cells.</summary>
    public static Plan<ForecastRanges?> Of(ConfidenceSet set, long seed)
    {
        if (set.Settings.Forecast is not { } settings || set.Members.Count == 0)
            return Plan.Done<ForecastRanges?>(null);
        var groups = set.Members.Chunk(Math.Max(FewestCellsInRow, (set.Members.Count + MostRows - 1) / MostRows)).ToList();
        var count = 1 + (settings.Horizon * (CellForecast.InUnits + settings.Growth.Points.Length));
        var sigma = settings.Sigma is { } given ? Math.ScaleB(given, -Scaling.Exponent(set.Settings.Data.Values)) : (double?)null;
        return Plan.Replications("forecasts", groups.Count, Range.Size * count, blockSize: 1, () =>
        {
            var forecast = new CellForecast(settings, set.Observed.Scaled, sigma, seed);
            return (group, row, cancellation) =>
            {
                var ranges = new Range?[count];
                foreach (var cell in groups[(int)group])
                {
                    var next = 0;
                    forecast.Describe(cell.Root(set.Grid.Scale), (value, error) =>
                        ranges[next] = new Range(value, error, value, error).With(ranges[next++]), cancellation);
                }

                ranges.SelectMany(range => range!.Value.Numbers).ToArray().CopyTo(row);
                return null;
            };
        }).Select(ForecastRanges? (rows) => new(set, settings,
        [
            .. Enumerable.Range(0, count).Select(i =>
                Enumerable.Range(0, groups.Count).Select(group => Range.Read(rows.Row(group)[(Range.Size * i)..])).Aggregate((all, one) => one.With(all))),
        ]));
    }

    public Result AddTo(Result result)
    {
        var (forecast, fan, growth) = (Forecast(), Fan(), _settings.Growth.Points[^1]);
        var (sigma, reached) = (InUnits(_ranges[0]), _ranges[^1]);
        var chance = double.IsNaN(reached.Lower) ? "" :
            $" The probability that it is then at least {growth} times its last value runs from {reached.Lower:F3} to {reached.Upper:F3}.";
        var mean = At(_settings.Horizon, statistic: 0);
        return result with
        {
            Findings = [.. result.Findings, $"In {_settings.Horizon:N0} periods the series is expected to be from {mean.Lower:G4} to {mean.Upper:G4}.{chance}"],
            Values = new OrderedDictionary<string, Datum>(result.Values) { ["sigma_lower"] = sigma.Lower, ["sigma_upper"] = sigma.Upper },
            Tables = [.. result.Tables, forecast, fan],
            Figures =
            [
                .. result.Figures,
                new LineFigure
                {
                    Name = "fan", Table = fan.Name, X = new("period", "Period"), YLabel = _set.Settings.Data.Name, Lines = [new("y", "Observed")],
                    Caption = "The forecast. Each band reaches from the lowest of its lower quantile over the set to the highest of its upper one.",
                    Bands = [new("q5", "q95", "5% to 95%"), new("q25", "q75", "25% to 75%"), new("median_lower", "median_upper", "Median")],
                },
            ],
            Warnings = [.. result.Warnings, .. Warnings()],
        };
    }

    private Range InUnits(Range range) => range.Times(Math.ScaleB(1, Scaling.Exponent(_set.Settings.Data.Values)));

    private Range At(int horizon, int statistic) =>
        _ranges[1 + ((horizon - 1) * Width) + statistic] is var range && statistic < CellForecast.InUnits ? InUnits(range) : range;

    private Table Forecast()
    {
        var table = new Table("forecast", "horizon", "statistic", "growth", "lower", "upper", "lower_mc_se", "upper_mc_se");
        string[] names = ["mean", "sd", .. CellForecast.Probabilities.Select(Performance.QuantileName), .. _settings.Growth.Points.Select(_ => "probability")];
        for (var horizon = 1; horizon <= _settings.Horizon; horizon++)
        {
            foreach (var (i, name) in names.Index())
            {
                var (range, growth) = (At(horizon, i), i < CellForecast.InUnits ? Datum.Missing : _settings.Growth.Points[i - CellForecast.InUnits]);
                table.Add(horizon, name, growth, range.Lower.OrMissing(), range.Upper.OrMissing(), range.LowerError.OrMissing(), range.UpperError.OrMissing());
            }
        }

        return table;
    }

    private Table Fan()
    {
        var (table, data) = (new Table("fan", "period", "y", "q5", "q25", "median_lower", "median_upper", "q75", "q95"), _set.Settings.Data);
        for (var t = Math.Max(0, data.Values.Length - Math.Max(24, 3 * _settings.Horizon)); t < data.Values.Length; t++)
            table.Add([$"{data.Period(t)}", data.Values[t], .. Enumerable.Repeat(t == data.Values.Length - 1 ? data.Values[t] : Datum.Missing, 6)]);
        for (var k = 1; k <= _settings.Horizon; k++)
        {
            double[] ends = [At(k, 2).Lower, At(k, 3).Lower, At(k, 4).Lower, At(k, 4).Upper, At(k, 5).Upper, At(k, 6).Upper];
            table.Add([$"+{k}", Datum.Missing, .. ends.Select(end => end.OrMissing())]);
        }

        return table;
    }

    private IEnumerable<ResultWarning> Warnings()
    {
        if (_set.TouchesEdge || _set.MissesFixedRoot)
            yield return new("forecast-cut-off", "The set goes on beyond the cells that were tested, so the forecasts' ranges may be too narrow.");
        if (_settings.Sigma is null)
        {
            yield return new(
                "sigma-estimated",
                "The forecasts ignore the uncertainty in σ, which is estimated by maximum likelihood in each cell.");
        }

        if (!Array.TrueForAll(_ranges, range => double.IsFinite(InUnits(range).Upper - InUnits(range).Lower)))
            yield return new(
                "forecast-incomplete", "Some forecasts are null, because they overflow or because the last value, which growth is measured from, is 0.");
    }

    private readonly record struct Range(double Lower, double LowerError, double Upper, double UpperError)
    {
        public const int Size = 4;

        public double[] Numbers => [Lower, LowerError, Upper, UpperError];

        public static Range Read(ReadOnlySpan<double> numbers) => new(numbers[0], numbers[1], numbers[2], numbers[3]);

        public Range Times(double factor) => new(factor * Lower, factor * LowerError, factor * Upper, factor * UpperError);

        /// <summary>An end that is NaN in either stays so.</summary>
        public Range With(Range? other) => other is not { } one ? this : new(
            Math.Min(Lower, one.Lower), Lower < one.Lower ? LowerError : one.LowerError, Math.Max(Upper, one.Upper),
                Upper > one.Upper ? UpperError : one.UpperError);
    }
}
