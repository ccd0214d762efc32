using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Methods.Regression.Fitting;

/// <summary>What the reader of a fit must know of its sample and its estimators.</summary>
internal sealed class FitWarnings(DataSample sample, List<ProcedureReport> reports)
{
    private const double WeakF = 10;
    private const double MostlyConsecutive = 0.9;

    private Specification Specification => sample.Source.Specification;

    private Formula Formula => Specification.Formula;

    private RegressionRows Rows => sample.Equation.Rows;

    public IEnumerable<ResultWarning> All() =>
    [
        .. OfRows(),
        .. new SpecificationWarnings(Specification).All(),
        .. OfEffects(),
        .. reports.Where(report => report.Procedure.UsesInstruments).SelectMany(OfInstruments),
        .. reports.Where(report => report.IsExact).Select(_ => new ResultWarning(
            "exact-fit", "The regressors fit the outcome exactly, so there are no standard errors or tests.")),
        .. reports.Where(report => report is { Estimates: not null, IsExact: false })
        .SelectMany(report => new ErrorWarnings(sample, report).All()),
    ];

    private IEnumerable<ResultWarning> OfRows()
    {
        if (sample.Lost.Gaps is > 0 and var gaps)
        {
            yield return new(
                "rows-dropped",
                $"{gaps:N0} of the {Rows.Count + sample.Lost.Count:N0} rows lack a value, and were dropped.");
        }

        foreach (var (term, count) in sample.Lost.Undefined)
        {
            yield return new(
                "term-undefined",
                $"The fit may be biased, because {term} is undefined in {count:N0} {(count == 1 ? "row" : "rows")}, "
                + "as the logarithm of 0 is. Such rows were dropped.");
        }

        if (sample.Source.NeedsTime && sample.ConsecutiveShare is < MostlyConsecutive and var share)
        {
            yield return new(
                "irregular-periods",
                $"Only {Words.Percent(Math.Round(share, 2))} of the rows follow their unit's last row by one period, "
                + $"so lags and Newey-West standard errors skip the others. {DataSample.TimeAdvice}");
        }
    }

    private IEnumerable<ResultWarning> OfEffects()
    {
        if (Rows.Effects.Count == 0)
            yield break;
        var (graph, terms) = (sample.Source.Graph, sample.Source.Terms);
        var outcomes = graph.Leaves(Op.Variable, terms[Formula.Roles.Outcome]).ToLookup(leaf => leaf.A, leaf => leaf.B);
        var lagged = Formula.Variables.Index().Where(term => Formula.Regressors.Contains(term.Item)
            && graph.Leaves(Op.Variable, terms[term.Index]).Any(leaf => outcomes[leaf.A].Any(shift => leaf.B < shift)));
        foreach (var (_, term) in lagged.Take(1))
        {
            yield return new(
                "lagged-outcome",
                $"{term.Name} is a lag of the outcome, so with unit fixed effects the estimates are biased by about "
                + "one over the number of periods (Nickell 1981), however many units there are.");
        }

        if (Specification.Procedures.Exists(procedure => procedure.Estimator is Estimator.Logit or Estimator.Probit))
        {
            yield return new(
                "incidental-parameters",
                "Logit and probit with fixed effects are biased unless each effect has many rows. "
                + $"Here one has {Rows.Count / Rows.Effects.Max(effect => effect.Count):N0} on average.");
        }

        if (Rows.Effects.Sum(effect => effect.Sizes.Count(1)) is > 0 and var singletons)
        {
            yield return new(
                "singletons",
                $"{singletons:N0} levels of the fixed effects have only one row, which adds no information but is "
                + "counted among the rows and clusters.");
        }
    }

    private IEnumerable<ResultWarning> OfInstruments(ProcedureReport report)
    {
        if (report.Pieces is { } pieces)
        {
            yield return new(
                "assumes-homoskedasticity",
                "The Anderson-Rubin test holds however weak the instruments are, "
                + "but only for independent errors of equal variance.");
            if (pieces.Length == 0)
            {
                yield return new(
                    "empty-set",
                    "The Anderson-Rubin set is empty, which is evidence against the instruments, not a precise "
                    + "estimate.");
            }
            else if (double.IsInfinity(pieces[^1].Upper - pieces[0].Lower))
            {
                yield return new(
                    "unbounded-set",
                    "The instruments are too weak to bound the coefficient. The table 'pieces' has the set, "
                    + "with open ends left empty.");
            }

            yield break;
        }

        foreach (var (term, f) in Formula.Endogenous.Zip(report.FirstStageF))
        {
            if (double.IsNaN(f))
            {
                yield return new(
                    "no-first-stage-f",
                    $"The first stage of {term.Name} has no F: it fits exactly, or has no more clusters than instruments.");
            }
            else if (f < WeakF)
                yield return Weak($"The first-stage F of {term.Name} is {f:G3}, which is below {WeakF}.");
        }

        if (Formula.Endogenous.Count > 1 && !report.FirstStageF.Exists(f => f < WeakF) && CraggDonald(report) is < WeakF and var least)
            yield return Weak($"Each first stage is strong, but they are nearly collinear: Cragg and Donald's F is {least:G3}.");
        if (report.Rows.Find(row => row.Parameter is Specification.Sargan or Specification.J) is { } test
            && test.PValue <= Specification.Size)
        {
            var assumption = test.Parameter == Specification.Sargan
                ? " That test assumes independent errors of equal variance; gmm's j does not."
                : "";
            yield return new(
                "instruments-rejected",
                $"The {test.Parameter} test rejects the instruments' validity (p = {test.PValue:G2}).{assumption}");
        }

        var bias = Specification.SpareInstruments - 1;
        if (report.Procedure.Estimator is Estimator.TwoStage or Estimator.Gmm && report.FirstStageF.Min() is >= WeakF and var weakest
            && bias / Math.Sqrt(Formula.Instruments.Count * weakest) > 0.3)
        {
            yield return new(
                "many-instruments",
                $"With {Formula.Instruments.Count} instruments and a first-stage F of {weakest:G3}, "
                + "the bias towards OLS may be a sizeable part of a standard error. "
                + "Compare 'estimator: liml'.");
        }
    }

    private ResultWarning Weak(string evidence) => new(
        "weak-instruments",
        $"The instruments are weak, so the estimates may be biased and their intervals too narrow. {evidence}"
            + (Formula.Endogenous.Count == 1 ? " Use 'estimator: anderson-rubin'." : ""));

    /// <summary>The least classical first-stage F of any combination of the endogenous regressors.</summary>
    private double CraggDonald(ProcedureReport report)
    {
        var factored = report.Estimates!.Value.Fit.Sample;
        return factored.LeastExplainedRatio(Formula.Endogenous.Count).Value * factored.FreedomOfInstruments / Formula.Instruments.Count;
    }
}
