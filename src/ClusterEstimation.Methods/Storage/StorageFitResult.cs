using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Storage.Estimation;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Storage;

/// <summary>A fit as tables, a figure, and what not to trust.</summary>
internal sealed class StorageFitResult(StorageFitSettings settings, PriceSample sample, double drift,
    (double Lower, double Upper)[] intervals, double[] logLinear)
{
    public static readonly ResultWarning TwoStepErrors = new(
        "two-step-errors", "The two-step estimator's standard errors treat its trend as known, so they are too small, above all for p*.");

    private const int EnoughRows = 500;

    private readonly StorageEstimate _fit = StorageEstimate.Of(sample, new StorageEstimators(sample, settings.Box).At(drift));
    private readonly StorageEstimate _twoStep = new StorageEstimators(sample, settings.Box).TwoStep();

    public Result Describe() => new()
    {
        Findings = [.. Findings()],
        Values = new OrderedDictionary<string, Datum> { ["n"] = _fit.Count, ["ssr"] = _fit.SumOfSquares, ["stockouts"] = _fit.Stockouts },
        Tables = [Estimates(), Comparators(), Prices()],
        Figures =
        [
            new LineFigure
            {
                Name = "prices",
                Caption = "Prices and the fitted threshold. A price above it is a stock-out; the last has no ratio after it, and is not counted.",
                Table = "prices",
                X = new("period", settings.Data.Periods.IsEmpty ? "t" : "Period"),
                YLabel = settings.Data.Name,
                Lines = _fit.Stockouts == 0 ? [new("price", "Price")] : [new("price", "Price"), new("threshold", "Threshold")],
                Marks = new("stockout", "Stock-out"),
                IsLogarithmic = settings.Data.Values.Max() > 20 * settings.Data.Values.Min(),
            },
        ],
        Warnings = [.. Warnings()],
    };

    private IEnumerable<string> Findings()
    {
        var (lambda, gamma) = (_fit.Parameters.Lambda, _fit.Parameters.Gamma);
        yield return $"The global least-squares fit to {_fit.Count:N0} price ratios of {settings.Data.Name} has {_fit.Stockouts:N0} " +
            $"{(_fit.Stockouts == 1 ? "stock-out" : "stock-outs")}, and a sum of squares of {_fit.SumOfSquares:G7}.";
        if (_fit.Stockouts > 0)
        {
            yield return $"From one row to the next the trend is {100 * (lambda - 1):+0.###;-0.###;0}% and the interest rate is {100 * (gamma - 1):0.###}%. " +
                $"The threshold runs from {Threshold(0):G5} on the first row to {Threshold(_fit.Count):G5} on the last; "
                    + "p* is its value one row before the first.";
        }

        var bounds = intervals.Length == 0 ? "" : $", and lower and upper bound a {Words.Percent(settings.Level)} bootstrap interval";
        yield return $"se is the sandwich error, se_paper is that of the paper's Theorem 3{bounds}. " +
            "The table comparators has two other estimators. The log-linear one's exp_v is not γ, and gives no interest rate.";
    }

    private double Threshold(int row) => _fit.Stockouts == 0 ? double.NaN : PortableMath.Exp(_fit.Parameters.LogThresholdAt(row + 1));

    private Table Estimates()
    {
        var table = EstimatesTable.Create("se_paper", "lower", "upper");
        foreach (var (i, value) in _fit.Values.Index())
        {
            var (lower, upper) = intervals.Length == 0 || double.IsNaN(value) ? (double.NaN, double.NaN) : intervals[i];
            var paper = double.IsNaN(_fit.Errors[i]) ? double.NaN : _fit.PaperErrors[i];
            table.AddEstimate(StorageEstimate.Names[i], value.OrMissing(), _fit.Errors[i], paper, lower, upper);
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

    private Table Prices()
    {
        var table = new Table("prices", "period", "price", "threshold", "stockout");
        foreach (var (row, price) in settings.Data.Values.Index())
            table.Add(settings.Data.Period(row), price, Threshold(row).OrMissing(),
                row < _fit.Count && StorageEstimate.IsStockout(sample, _fit.Parameters, row));
        return table;
    }

    private IEnumerable<ResultWarning> Warnings()
    {
        var (k, lambda, gamma) = (_fit.Stockouts, _fit.Parameters.Lambda, _fit.Parameters.Gamma);
        if (k == 0)
            yield return new("no-stockouts",
                "No price is above the threshold, so λ and p* are not identified, γ is just the mean ratio, and there are no errors.");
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
                "The best trend is on the edge of the search, so a better one may lie beyond it. Raise box, and distrust the errors.");
        if (gamma <= 1)
            yield return new("no-positive-interest", $"γ is {gamma:G5}, which is no positive interest rate: the storage model does not fit these prices.");
        if (k > 0 && lambda >= gamma)
            yield return new("no-equilibrium", $"λ = {lambda:G5} is not below γ = {gamma:G5}, so at these values the model has no equilibrium.");
        if (k > 0 && intervals.Any(interval => double.IsInfinity(interval.Upper)))
            yield return new("unbounded-intervals", "So many bootstrap samples have no stock-out that the intervals of λ and p* have no upper end.");
        if (k > 0 && _fit.Count + 1 < EnoughRows)
        {
            yield return new(
                "few-rows",
                $"Below {EnoughRows} rows, λ and p* ± 2 se is too narrow: at 100 rows it covers as little as 74% in the paper's designs. " +
                (intervals.Length > 0 ? "Report the bootstrap intervals." : "Set draws to get bootstrap intervals."));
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
