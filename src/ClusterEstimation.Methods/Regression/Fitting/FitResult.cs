using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;

namespace ClusterEstimation.Methods.Regression.Fitting;

/// <summary>The result of every procedure that a fit asks for.</summary>
internal sealed class FitResult(DataSample sample)
{
    /// <summary>The value that counts the clusters, or the fewer of two kinds.</summary>
    public const string Clusters = "clusters";

    private readonly List<ProcedureReport> _reports =
        sample.Source.Specification.Procedures.ConvertAll(one => new ProcedureReport(sample, one));

    private Specification Specification => sample.Source.Specification;

    private RegressionRows Rows => sample.Equation.Rows;

    /// <summary>Where there are several procedures, a value of one is named after it.</summary>
    public static string ValueName(Specification specification, Procedure procedure, string name) =>
        specification.Procedures.Count > 1 ? $"{procedure.Label}/{name}" : name;

    public Result Describe()
    {
        var values = new OrderedDictionary<string, Datum>
        {
            ["n"] = Rows.Count,
            ["rows_dropped"] = sample.Lost.Count,
            ["rows_with_gaps"] = sample.Lost.Gaps,
            ["rows_lost_to_lags"] = sample.Lost.Lags,
        };
        if (Rows.Clusters.Count > 0)
            values[Clusters] = Rows.FewestClusters;
        foreach (var report in _reports)
        {
            foreach (var (name, value) in report.Values)
                values[ValueName(Specification, report.Procedure, name)] = value;
        }

        return new Result
        {
            Findings = [.. Findings()],
            Values = values,
            Tables = [EstimateRow.Tabulate([.. _reports.SelectMany(report => report.Rows)]), .. _reports.SelectMany(Pieces)],
            Warnings = [.. new FitWarnings(sample, _reports).All().DistinctBy(warning => warning.Message)],
        };
    }

    private static string Counted(IEnumerable<Factor> factors, IEnumerable<Grouping> groupings) =>
        Words.And([.. factors.Zip(groupings, (factor, groups) => $"{factor.Name} ({groups.Count:N0})")]);

    private IEnumerable<Table> Pieces(ProcedureReport report)
    {
        if (report.Pieces is null)
            yield break;
        var table = new Table("pieces", "parameter", "lower", "upper");
        foreach (var (lower, upper) in report.Pieces)
            table.Add(Specification.Formula.Endogenous[0].Name, lower.OrMissing(), upper.OrMissing());
        yield return table;
    }

    private IEnumerable<string> Findings()
    {
        var (formula, lost) = (Specification.Formula, sample.Lost);
        var effects = Rows.Effects.Count > 0 ? $", with effects for {Counted(formula.Effects, Rows.Effects)}" : "";
        var clusters = Specification.Procedures.Exists(one => one.IsClustered(Rows))
            ? $" Standard errors are clustered by {Counted(Specification.Clusters, Rows.Clusters)}."
            : "";
        var lags = lost.Lags > 0 ? $" {lost.Lags:N0} more {(lost.Lags == 1 ? "was" : "were")} lost to lags or leads." : "";
        yield return $"{formula.Outcome.Name} is fitted by {Words.And([.. Specification.Procedures.Select(one => one.Label)])} "
            + $"on {Rows.Count:N0} rows{effects}.{lags}{clusters}";

        var hasTests = _reports.Exists(report => report.Procedure.UsesInstruments) || Specification.Tests.Count > 0;
        yield return $"Intervals are at the {Words.Percent(Specification.Level)} level, and each p-value tests whether "
            + "the coefficient is zero."
            + (hasTests ? " A test's row has its statistic in place of an estimate." : "")
            + string.Concat(Specification.Tests.Select(test => test.Direction));
        if (Specification.Procedures.Exists(one => one is { Estimator: Estimator.Gmm, Errors: not (ErrorKind.Hc0 or ErrorKind.Cr0) }))
        {
            yield return "GMM's weights and standard errors have no small-sample factor, so its hc1 is hc0 and its cr1 "
                + "is cr0.";
        }

        foreach (var pieces in _reports.Select(report => report.Pieces).OfType<(double Lower, double Upper)[]>())
        {
            yield return $"The Anderson-Rubin set for {formula.Endogenous[0].Name} is " + pieces switch
            {
                [] => "empty: the test rejects every value.",
                [var below, var above] => $"two rays: up to {below.Upper:G4}, and from {above.Lower:G4} on.",
                [(double.NegativeInfinity, double.PositiveInfinity)] => "the whole line: the test rejects no value.",
                _ => $"the interval from {pieces[0].Lower:G4} to {pieces[0].Upper:G4}.",
            };
        }
    }
}
