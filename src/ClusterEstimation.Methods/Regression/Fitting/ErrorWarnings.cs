using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Methods.Regression.Fitting;

/// <summary>Signs that a procedure's standard errors cannot be trusted on this sample.</summary>
internal sealed class ErrorWarnings(DataSample sample, ProcedureReport report)
{
    private const int FewClusters = 30;
    private const int FewTreated = 8;

    /// <summary>Robust errors for a coefficient that rests on fewer equally weighty rows, or clusters, are too small.</summary>
    private const double FewWeightyRows = 30, FewWeightyClusters = 15;

    /// <summary>Of the checks on the residuals.</summary>
    private const double Size = 0.04;

    private readonly Procedure _procedure = report.Procedure;
    private readonly PointFit<Lane64> _fit = report.Estimates!.Value.Fit;
    private readonly RegressionRows _rows = sample.Equation.Rows;

    private Formula Formula => sample.Source.Formula;

    private IEnumerable<(int Index, FormulaTerm Item)> Slopes => Formula.Slopes;

    public IEnumerable<ResultWarning> All() =>
    [
        .. _procedure.IsClustered(_rows) ? OfClusters() : OfRows(),
        .. _procedure.Errors == ErrorKind.Wild ? Cautions.FewSigns(_rows, sample.Source.Specification.Size) : [],
        .. _procedure.Errors == ErrorKind.Classical ? OfVariance() : [],
        .. _procedure.IsClustered(_rows) ? [] : new SerialWarnings(sample, _procedure, _fit).All(),
    ];

    /// <summary>How many equal weights would be as evenly spread as these.</summary>
    private static double EffectiveCount(IReadOnlyCollection<double> weights)
    {
        var total = weights.Sum();
        return 1 / weights.Sum(weight => weight / total * (weight / total));
    }

    private static double Correlation(double[] a, double[] b)
    {
        var (meanA, meanB, both, ofA, ofB) = (a.Average(), b.Average(), 0.0, 0.0, 0.0);
        for (var i = 0; i < a.Length; i++)
        {
            var (x, y) = ((a[i] / meanA) - 1, (b[i] / meanB) - 1);
            (both, ofA, ofB) = (both + (x * y), ofA + (x * x), ofB + (y * y));
        }

        return ofB > 1e-16 * a.Length ? both / Math.Sqrt(ofA * ofB) : 0;
    }

    private static double[] Squares(ReadOnlySpan<double> values) => Array.ConvertAll(values.ToArray(), value => value * value);

    private IEnumerable<ResultWarning> OfClusters()
    {
        var isPlain = _procedure.Errors is ErrorKind.Cr0 or ErrorKind.Cr1;
        var advice = _procedure.Estimator == Estimator.Ols && _rows.Clusters.Count == 1 ? " Use 'errors: cr3' or 'errors: wild'." : "";
        if (_rows.FewestClusters < FewClusters)
        {
            yield return new("few-clusters", isPlain
                ? $"With {_rows.FewestClusters} clusters, {ChoiceType.Word(_procedure.Errors)} standard errors are "
                  + $"likely to be too small.{advice}"
                : $"With {_rows.FewestClusters} clusters, even cr3 and the wild bootstrap can mislead. Trust a verdict on which they agree.");
        }

        if (report.Estimates!.Value.NegativeEigenvalues.Value is > 0 and var negative)
        {
            yield return new(
                "negative-eigenvalues",
                "The two-way clustered standard errors depend on the regressors' units, because their covariance had "
                + $"{negative} negative {(negative == 1 ? "eigenvalue" : "eigenvalues")}, now set to zero. Compare "
                + "clustering by each variable alone.");
        }

        foreach (var (index, term) in Slopes)
        {
            if (_rows.Clusters.Min(clusters => ClustersOnRarerSide(index, clusters)) is < FewTreated and var treated)
            {
                yield return new(
                    "few-treated-clusters",
                    $"The dummy {term.Name} takes one of its values in only {treated} of the clusters, so its test is "
                    + "unreliable: cr1 rejects far too often, and the wild bootstrap too seldom.");
            }
            else if (isPlain && _rows.FewestClusters >= FewClusters
                && _rows.Clusters.Min(clusters => WeightyClusters(index, clusters)) is < FewWeightyClusters and var count)
            {
                yield return new(
                    "high-leverage",
                    $"The estimate of {term.Name} rests in effect on only {count:F0} clusters, so its standard error "
                    + $"may be too small.{advice}");
            }
        }
    }

    private IEnumerable<ResultWarning> OfRows()
    {
        if (_procedure.Estimator == Estimator.Ols)
        {
            var leverage = DataSample.Numbers(_fit.Sample.Leverage()).ToArray();
            var highest = leverage.Max();
            if (highest > Math.Max(0.2, 3 * leverage.Average()) && (_procedure.Errors != ErrorKind.Classical || IsOutlying(highest)))
            {
                yield return new(
                    "high-leverage",
                    $"The fit depends heavily on one row: row {sample.RowNumber(Array.IndexOf(leverage, highest)):N0} "
                    + $"of the data has leverage {highest:F2}, against {leverage.Average():G2} on average. Of the "
                    + "robust standard errors, only hc3 and the wild bootstrap allow for that.");
            }
        }

        foreach (var (index, term) in Slopes.Where(_ => _procedure is { Errors: ErrorKind.Classical, IsLikelihood: false }))
        {
            if (ClustersOnRarerSide(index, _rows.EachRow) is < FewTreated and var treated)
            {
                yield return new(
                    "few-weighty-rows",
                    $"The dummy {term.Name} takes one of its values in only {treated} of the rows, so its standard "
                    + "error is right only if those rows' errors are normal, with the variance of the others.");
            }
        }

        if (_procedure.Errors is not (ErrorKind.Hc0 or ErrorKind.Hc1 or ErrorKind.NeweyWest))
            yield break;
        var advice = _procedure.Estimator == Estimator.Ols && _procedure.Errors != ErrorKind.NeweyWest
            ? " Use 'errors: hc3' or 'errors: wild'."
            : "";
        var (count, name) = Slopes.Select(term => (Count: WeightyRows(term.Index), term.Item.Name)).MinBy(one => one.Count);
        if (count < FewWeightyRows)
        {
            yield return new(
                "few-weighty-rows",
                $"The estimate of {name} rests in effect on only {count:F0} rows, so its robust standard error may be "
                + $"too small.{advice}");
        }
    }

    /// <summary>Each row weighs as its share of the estimate's variance, which for a count rises with its mean.</summary>
    private double WeightyRows(int regressor)
    {
        var weights = Squares(DataSample.Numbers(_fit.Influence, regressor));
        return EffectiveCount(_procedure.Estimator == Estimator.Poisson
            ? [.. weights.Zip(FittedMeans(), (weight, mean) => weight * mean)]
            : weights);
    }

    private double[] Outcomes() => DataSample.Numbers(sample.Equation.Variables, Formula.Roles.Outcome).ToArray();

    private IEnumerable<double> FittedMeans() =>
        Outcomes().Zip(DataSample.Numbers(_fit.Residuals).ToArray(), (y, residual) => y - residual);

    /// <summary>Whether normal regressors would give so high a leverage in under one sample in a hundred.</summary>
    /// <remarks>Belsley, Kuh and Welsch (1980), section 2.1, with Bonferroni's bound.</remarks>
    private bool IsOutlying(double leverage)
    {
        var (n, slopes) = (_rows.Count, Math.Max(1, _rows.Count - _fit.ResidualFreedom - 1));
        var f = (leverage - (1.0 / n)) / slopes / (Math.Max(0, 1 - leverage) / _fit.ResidualFreedom);
        return !(n * new FLaw(slopes, _fit.ResidualFreedom).UpperTail(f) >= 0.01);
    }

    /// <summary>Classical errors are wrong where the squared residuals move with the squared influence (Koenker's test).</summary>
    private IEnumerable<ResultWarning> OfVariance()
    {
        var squares = Squares(DataSample.Numbers(_fit.Residuals));
        if (_procedure.Estimator == Estimator.Poisson)
        {
            var pearson = squares.Zip(FittedMeans(), (square, mean) => square > 0 ? square / mean : 0).Sum();
            var dispersion = pearson / _fit.ResidualFreedom;
            if (dispersion > 1 + (2 * Math.Sqrt(2.0 / _fit.ResidualFreedom)) || !Array.TrueForAll(Outcomes(), double.IsInteger))
            {
                yield return new(
                    "overdispersion",
                    "The outcome is not Poisson, so classical standard errors are wrong: its variance is "
                    + $"{dispersion:G3} times its mean. Use 'errors: hc1'.");
            }
        }
        else if (!_procedure.IsLikelihood)
        {
            var largest = Slopes.Max(term => Math.Abs(Correlation(squares, Squares(DataSample.Numbers(_fit.Influence, term.Index)))));
            if (new FLaw(1, double.PositiveInfinity).UpperTail(_rows.Count * largest * largest) * Slopes.Count() < Size)
            {
                yield return new(
                    "heteroskedasticity",
                    "The residuals' variance changes with the regressors, so classical standard errors are wrong. Use "
                    + "robust ones: hc3 for ols, or hc1.");
            }
        }
    }

    /// <summary>For a regressor with two values, the fewest clusters in which one of them occurs.</summary>
    private int ClustersOnRarerSide(int regressor, Grouping clusters)
    {
        var values = sample.Regressor(regressor);
        var homes = new Dictionary<double, HashSet<int>>();
        for (var row = 0; row < values.Length && homes.Count <= 2; row++)
        {
            homes.TryAdd(values[row], []);
            homes[values[row]].Add(clusters.Levels[row]);
        }

        // A dummy that varies within every cluster is no treatment of some.
        return homes.Count == 2 && homes.Values.Min(home => home.Count) is var fewest && fewest < clusters.Count
            ? fewest
            : int.MaxValue;
    }

    /// <summary>Carter, Schnepel and Steigerwald's (2017) count, for errors with a correlation of 1/2 within a cluster.</summary>
    private double WeightyClusters(int regressor, Grouping clusters)
    {
        var influence = DataSample.Numbers(_fit.Influence, regressor);
        var (squares, sums) = (new double[clusters.Count], new double[clusters.Count]);
        for (var row = 0; row < influence.Length; row++)
        {
            squares[clusters.Levels[row]] += influence[row] * influence[row];
            sums[clusters.Levels[row]] += influence[row];
        }

        return EffectiveCount([.. squares.Zip(sums, (square, sum) => square + (sum * sum))]);
    }
}
