using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Regression.Fitting;

/// <summary>Signs of dependence between neighbouring rows that errors without clusters do not allow for.</summary>
internal sealed class SerialWarnings(DataSample sample, Procedure procedure, PointFit<Lane64> fit)
{
    /// <summary>The rows that follow another by one period.</summary>
    private readonly int[] _followers =
    [
        .. Enumerable.Range(1, sample.Equation.Rows.Count - 1)
            .Where(row => sample.Equation.Rows.Dates[row] == sample.Equation.Rows.Dates[row - 1] + 1),
    ];

    private Formula Formula => sample.Source.Formula;

    public IEnumerable<ResultWarning> All() => _followers.Length == 0
        ? []
        : [.. procedure.Errors == ErrorKind.NeweyWest ? OfScores() : OfResiduals(), .. OfRegressors()];

    /// <summary>What Bartlett's weights miss of an AR(1)'s long-run variance is about 2ρ/((1 − ρ²)(L + 1)).</summary>
    private IEnumerable<ResultWarning> OfScores()
    {
        var lag = procedure.Lag ?? sample.Equation.Rows.UsualLag;
        var root = Formula.Slopes.Max(term => Autocorrelation(DataSample.Numbers(fit.Scores, term.Index)));
        if (root * Math.Sqrt(_followers.Length) > 2 && 2 * root / ((1 - (root * root)) * (lag + 1)) > 0.1)
        {
            yield return new(
                "persistent-scores",
                "The Newey-West standard errors are too small: the scores (regressor times residual) have an "
                + $"autocorrelation of {root:F2}, too much for a lag of {lag}. Raise lag, or add lags to the formula.");
        }
    }

    private IEnumerable<ResultWarning> OfResiduals()
    {
        var root = Autocorrelation(DataSample.Numbers(fit.Residuals));
        if (root * Math.Sqrt(_followers.Length) > 2.33)
        {
            yield return new(
                "correlated-residuals",
                $"Residuals of neighbouring rows are correlated ({root:F2}), and these standard errors wrongly assume "
                + "independence. Give a cluster, or use 'errors: newey-west'.");
        }
    }

    /// <summary>
    /// A t-ratio is not normal where its regressor is near a unit root and is moved by past errors (Stambaugh 1999).
    /// Both are checked, as in Campbell and Yogo's (2006) pretest. A trend or a sorted column has only the first.
    /// </summary>
    private IEnumerable<ResultWarning> OfRegressors()
    {
        const double LeastRoot = 0.7, NearOne = 30, LeastFeedback = 0.4;
        var residuals = DataSample.Numbers(fit.Residuals).ToArray();
        var errors = Centred(_followers.Select(row => residuals[row - 1]));
        foreach (var (index, term) in Formula.Slopes)
        {
            var values = sample.Regressor(index).ToArray();
            var (now, before) = (Centred(_followers.Select(row => values[row])), Centred(_followers.Select(row => values[row - 1])));
            var root = Product(now, before) / Product(before, before);
            if (!(root > LeastRoot && (1 - root) * now.Length < NearOne))
                continue;

            double[] news = [.. now.Zip(before, (own, last) => own - (root * last))];
            var feedback = Math.Abs(Product(news, errors)) / Math.Sqrt(Product(news, news) * Product(errors, errors));
            var isRandom = Product(news, news) > 1e-12 * Product(now, now);
            if (isRandom && feedback > Math.Max(LeastFeedback, 2.58 / Math.Sqrt(now.Length)))
            {
                yield return new(
                    "persistent-regressor",
                    $"The coefficient of {term.Name} is biased and its t-ratio is not normal, because the regressor "
                    + $"has an autoregressive root of {root:F2} and moves with the last period's residual. Simulate "
                    + "its critical values with regression.monte-carlo.");
            }
        }
    }

    private static double[] Centred(IEnumerable<double> values)
    {
        double[] all = [.. values];
        var mean = all.Average();
        return Array.ConvertAll(all, value => value - mean);
    }

    private static double Product(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private double Autocorrelation(ReadOnlySpan<double> values)
    {
        var (products, squares) = (0.0, 0.0);
        foreach (var row in _followers)
        {
            products += values[row] * values[row - 1];
            squares += ((values[row] * values[row]) + (values[row - 1] * values[row - 1])) / 2;
        }

        return squares > 0 ? products / squares : 0;
    }
}
