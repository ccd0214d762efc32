using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Storage.Estimation;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Storage;

/// <summary>A fit as tables, a figure, and what not to trust.</summary>
internal sealed class StorageFitResult(StorageFitSettings settings, PriceSample sample, double drift,
    ReplicationResults? draws, ReplicationResults? shuffles, double[] logLinear)
{
    public static readonly ResultWarning TwoStepErrors = new(
        "two-step-errors", "The two-step estimator's standard errors treat its trend as known, so they are too small, above all for p*.");

    private const int EnoughStockouts = 200;

    private readonly StorageEstimate _fit = StorageEstimate.Of(sample, new StorageEstimators(sample, settings.Box).At(drift));
    private readonly StorageEstimate _twoStep = new StorageEstimators(sample, settings.Box).TwoStep();

    private StorageIntervals? Bootstrap => field ??= draws is null ? null : new(sample, _fit, draws, settings.Level);

    private BootstrapInterval[] Intervals =>
        Bootstrap?.OfParameters ?? [.. _fit.Values.Select(_ => BootstrapInterval.None)];

    private (double P, double Error) NoTrend => Bootstrap?.NoTrend ?? (double.NaN, double.NaN);

    private (double P, double Error) RandomWalk =>
        shuffles is null ? (double.NaN, double.NaN) : RandomWalkTest.PValue(_fit, shuffles);

    private bool MayBeRandomWalk => RandomWalk.P > RandomWalkTest.Size;

    public Result Describe()
    {
        var rows = settings.Data.Values.Length;
        var band = Bootstrap is { } intervals && _fit.Stockouts > 0
            ? ThresholdBand.Of(intervals, rows)
            : [.. Enumerable.Repeat((double.NaN, double.NaN), rows)];
        return new()
        {
            Findings = [.. Findings()],
            Values = Values(),
            Tables = [Estimates(), Comparators(), Prices(band)],
            Figures = [Figure(band)],
            Warnings = [.. Warnings()],
        };
    }

    /// <summary>γ = (1 + r)/(1 − d).</summary>
    private double InterestRate(double gamma) => (gamma * (1 - settings.Depreciation)) - 1;

    private OrderedDictionary<string, Datum> Values() => new()
    {
        ["n"] = _fit.Count,
        ["ssr"] = _fit.SumOfSquares,
        ["stockouts"] = _fit.Stockouts,
        ["interest_rate"] = InterestRate(_fit.Parameters.Gamma),
        ["interest_rate_lower"] = InterestRate(Intervals[2].Lower.Value).OrMissing(),
        ["interest_rate_upper"] = InterestRate(Intervals[2].Upper.Value).OrMissing(),
        ["p_no_trend"] = NoTrend.P.OrMissing(),
        ["p_no_trend_mc_se"] = NoTrend.Error.OrMissing(),
        ["p_random_walk"] = RandomWalk.P.OrMissing(),
        ["p_random_walk_mc_se"] = RandomWalk.Error.OrMissing(),
    };

    private LineFigure Figure((double Lower, double Upper)[] band)
    {
        double[] ends = [.. band.SelectMany(row => new[] { row.Lower, row.Upper }).Where(double.IsFinite)];
        double[] heights = [.. settings.Data.Values, .. ends];
        var interval = $"{Words.Percent(settings.Level)} interval";
        var withBand = ends.Length > 0 ? $", with its {interval} on each row" : "";
        return new()
        {
            Name = "prices",
            Caption = $"Prices and the fitted threshold{withBand}. " +
                "A price above the threshold is a stock-out; the last has no ratio after it, and is not counted.",
            Table = "prices",
            X = new("period", settings.Data.Periods.IsEmpty ? "t" : "Period"),
            YLabel = settings.Data.Name,
            Lines = _fit.Stockouts == 0
                ? [new("price", "Price")]
                : [new("price", "Price"), new("threshold", "Threshold")],
            Marks = new("stockout", "Stock-out"),
            Bands = ends.Length > 0 ? [new("threshold_lower", "threshold_upper", interval)] : null,
            IsLogarithmic = heights.Max() > 20 * heights.Min(),
        };
    }

    private IEnumerable<string> Findings()
    {
        var (lambda, gamma) = (_fit.Parameters.Lambda, _fit.Parameters.Gamma);
        yield return $"The global least-squares fit to {_fit.Count:N0} price ratios of {settings.Data.Name} has {_fit.Stockouts:N0} " +
            $"{(_fit.Stockouts == 1 ? "stock-out" : "stock-outs")}, and a sum of squares of {_fit.SumOfSquares:G7}.";
        if (_fit.Stockouts > 0)
        {
            var loss = settings.Depreciation == 0
                ? "stocks do not depreciate"
                : $"stocks lose {Words.Percent(settings.Depreciation)} a row";
            var (low, high) = (InterestRate(Intervals[2].Lower.Value), InterestRate(Intervals[2].Upper.Value));
            var range = double.IsFinite(low + high) ? $" (its interval is {100 * low:0.###}% to {100 * high:0.###}%)" : "";
            yield return $"From one row to the next the trend is {100 * (lambda - 1):+0.###;-0.###;0}% " +
                $"and the interest rate is {100 * InterestRate(gamma):0.###}%{range}, if {loss}. " +
                $"The threshold runs from {Threshold(0):G5} on the first row to {Threshold(_fit.Count):G5} on the last; "
                    + "p* is its value one row before the first.";
            yield return TrendVerdict();
        }

        var bounds = draws is null
            ? ""
            : $". The intervals are {Words.Percent(settings.Level)} bootstrap intervals";
        yield return "The first standard error is the sandwich one, and the second (se_paper) is from the paper's " +
            $"Theorem 3{bounds}. The table comparators has two other estimators. The log-linear one's exp_v is not " +
            "γ, and gives no interest rate.";
    }

    private string TrendVerdict()
    {
        const string Null = "The hypothesis of no trend in the stock-out threshold (λ = 1)";
        if (draws is null)
            return $"{Null} is not tested: set draws to test it.";
        var size = Words.Percent(Significance.Size(settings.Level));
        var verdict = Significance.Rejects(NoTrend.P, settings.Level) ? "is rejected" : "is not rejected";
        var caveat = MayBeRandomWalk
            ? "But the test needs a threshold to exist, and these prices do not show that one does."
            : "The test takes the storage model as true.";
        var close = Words.IfClose(NoTrend.P, NoTrend.Error, settings.Level);
        return $"{Null} {verdict} at the {size} level (p = {NoTrend.P:G3}){close}. {caveat}";
    }

    private double Threshold(int row) => _fit.Stockouts == 0 ? double.NaN : PortableMath.Exp(_fit.Parameters.LogThresholdAt(row + 1));

    private Table Estimates()
    {
        var table = EstimatesTable.Create(["se_paper", .. BootstrapInterval.Columns]);
        foreach (var (i, value) in _fit.Values.Index())
        {
            var paper = double.IsNaN(_fit.Errors[i]) ? double.NaN : _fit.PaperErrors[i];
            double[] cells = [_fit.Errors[i], paper, .. Intervals[i].Cells];
            table.AddEstimate(StorageEstimate.Names[i], value.OrMissing(), cells);
        }

        return table;
    }

    private Table Comparators()
    {
        var table = new Table("comparators", "estimator", "parameter", "estimate", "se");
        foreach (var (i, value) in _twoStep.Values.Index())
            table.Add("two-step", StorageEstimate.Names[i], (i == 0 ? _twoStep.Parameters.Lambda : value).OrMissing(), _twoStep.Errors[i].OrMissing());
        foreach (var (i, value) in logLinear.Index())
            table.Add("log-linear", i == 2 ? "exp_v" : StorageEstimate.Names[i], value.OrMissing(), Datum.Missing);
        return table;
    }

    private Table Prices((double Lower, double Upper)[] band)
    {
        var table = new Table(
            "prices", "period", "price", "threshold", "stockout", "threshold_lower", "threshold_upper");
        foreach (var (row, price) in settings.Data.Values.Index())
            table.Add(settings.Data.Period(row), price, Threshold(row).OrMissing(),
                row < _fit.Count && StorageEstimate.IsStockout(sample, _fit.Parameters, row),
                band[row].Lower.OrMissing(), band[row].Upper.OrMissing());
        return table;
    }

    private IEnumerable<ResultWarning> Warnings()
    {
        var (k, lambda, gamma) = (_fit.Stockouts, _fit.Parameters.Lambda, _fit.Parameters.Gamma);
        if (k == 0)
            yield return new("no-stockouts",
                "No price is above the threshold, so λ and p* are not identified, γ is just the mean ratio, and " +
                "there are no standard errors.");
        else if (k < ThresholdRules.FewestRows)
            yield return new("few-stockouts",
                "The threshold just fits one or two stock-outs, so λ and p* cannot be trusted, and there are no standard errors.");
        else if (_fit.Count - k < ThresholdRules.FewestRows)
            yield return new("few-storage-rows",
                "Nearly every row is a stock-out, so only λ and the product γ p* can be trusted, and there are no standard errors.");
        else if (double.IsNaN(_fit.Errors[0]))
            yield return new("not-identified", "The stock-outs are too close together to tell λ from p*, so there are no standard errors.");

        if (k > 0 && StorageEstimators.IsOnEdge(drift, settings.Box))
            yield return new("trend-on-edge",
                "The best trend is on the edge of the search, so a better one may lie beyond it. Raise box, and " +
                "distrust the standard errors.");
        if (InterestRate(gamma) <= 0)
        {
            var given = settings.Depreciation == 0 ? "" : " at this depreciation";
            var meaning = InterestRate(Intervals[2].Upper.Value) switch
            {
                > 0 => "Its interval does hold positive rates, so this may be chance.",
                <= 0 => "Nor does its interval hold one, so the storage model does not fit these prices.",
                _ => "Unless that is chance, the storage model does not fit these prices.",
            };
            yield return new(
                "no-positive-interest",
                $"γ is {gamma:G5}, which{given} implies an interest rate that is not positive. {meaning}");
        }

        if (k > 0 && lambda >= gamma)
            yield return new("no-equilibrium", $"λ = {lambda:G5} is not below γ = {gamma:G5}, so at these values the model has no equilibrium.");
        if (k > 0 && Intervals.Any(interval => interval.IsUnbounded))
            yield return new("unbounded-intervals", "So many bootstrap samples have no stock-out that the intervals of λ and p* have no upper end.");
        foreach (var warning in BootstrapInterval.FragileWarning(StorageEstimate.Names, Intervals))
            yield return warning;
        if (k > 0 && MayBeRandomWalk)
        {
            yield return new(
                "may-be-random-walk",
                "λ and p* may mean nothing, because a random walk with drift in the log price is not rejected (p = " +
                $"{RandomWalk.P:G3}). A threshold often fits as well when the price changes are shuffled. If stocks " +
                "never ran out, λ and p* are not identified, and neither their intervals nor the test of no trend " +
                "can be trusted.");
        }

        if (k is > 0 and < EnoughStockouts)
        {
            yield return new(
                "few-rows",
                "The standard errors of λ and p* are unreliable, because they rest on the stock-outs, which number " +
                $"{k}. Below {EnoughStockouts} of those, however long the sample, ± 2 standard errors is usually too " +
                "narrow: with 20 it covers about 65%. " +
                (draws is null ? "Set draws to get bootstrap intervals." : "Report the bootstrap intervals."));
        }

        if (k > 0)
            yield return new("stockouts-not-evidence",
                "Finding stock-outs is no evidence of storage: the fit finds about a dozen in 100 steps of a random walk.");
        if (double.IsFinite(_twoStep.Errors[1]))
            yield return TwoStepErrors;
        if (double.IsNaN(_twoStep.Errors[1]) || double.IsNaN(logLinear[0]))
            yield return new("comparators-incomplete", "The two-step or log-linear fit has too few rows on one side of its threshold for all of its numbers.");
    }
}
