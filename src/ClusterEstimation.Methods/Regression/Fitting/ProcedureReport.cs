using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Methods.Regression.Fitting;

/// <summary>What one procedure finds on the data.</summary>
internal sealed class ProcedureReport
{
    private readonly DataSample _sample;
    private readonly FaultMessages _faults;

    public ProcedureReport(DataSample sample, Procedure procedure)
    {
        (_sample, Procedure, _faults) = (sample, procedure, new FaultMessages(sample, procedure));
        if (procedure.Estimator == Estimator.AndersonRubin)
            AddAndersonRubin();
        else
            Estimates = AddFit();
        for (var endogenous = 0; procedure.UsesInstruments && endogenous < Formula.Endogenous.Count; endogenous++)
            AddFirstStage(endogenous);
    }

    public Procedure Procedure { get; }

    /// <summary>Null for Anderson-Rubin, which gives none.</summary>
    public Estimates<Lane64>? Estimates { get; }

    /// <summary>After a wild bootstrap's fit, they still have the p-values and intervals of its t-ratios.</summary>
    public List<EstimateRow> Rows { get; } = [];

    public OrderedDictionary<string, Datum> Values { get; } = [];

    /// <summary>Anderson and Rubin's set; null for any other procedure.</summary>
    public (double Lower, double Upper)[]? Pieces { get; private set; }

    /// <summary>For each endogenous regressor; NaN where it does not exist.</summary>
    public List<double> FirstStageF { get; } = [];

    public bool IsExact => Estimates?.Faults[0]?.Kind == FaultKind.ExactFit;

    private Specification Specification => _sample.Source.Specification;

    private Formula Formula => Specification.Formula;

    private Equation<Lane64> Equation => _sample.Equation;

    private Estimates<Lane64> AddFit()
    {
        var estimates = Equation.Estimate(Procedure);
        var isExact = estimates.Faults[0]?.Kind == FaultKind.ExactFit && !Procedure.IsWild;
        _faults.Throw(isExact ? estimates.Fit.Faults : estimates.Faults);

        var law = new FLaw(1, estimates.Freedom);
        var critical = Math.Sqrt(law.CriticalValue(Specification.Size));
        foreach (var (index, term) in Formula.Regressors.Index())
        {
            var (value, error) = (estimates.Value(index).Value, isExact ? double.NaN : estimates.Error(index).Value);
            var p = law.UpperTail(value / error * (value / error));
            Rows.Add(new EstimateRow(Procedure.Label, term.Name, value, p, EstimateRow.NameOf(law, isRatio: true))
            {
                Error = error,
                Interval = (value - (critical * error), value + (critical * error)),
            });
        }

        AddValues(estimates);
        if (isExact)
            return estimates;
        foreach (var test in Specification.Tests)
            AddTest(test, estimates);
        if (Procedure.UsesInstruments && Specification.SpareInstruments is > 0 and var spare)
        {
            var statistic = Equation.Overidentification(Procedure, estimates).Value;
            var p = new FLaw(spare, double.PositiveInfinity).UpperTail(statistic / spare);
            Rows.Add(new EstimateRow(Procedure.Label, Specification.OveridentificationName(Procedure), statistic, p, $"chi2({spare})"));
        }

        return estimates;
    }

    private void AddTest(NamedTest test, Estimates<Lane64> estimates)
    {
        var statistic = test.Restriction.Statistic(estimates, out var faults);
        _faults.Throw(faults, test.Name);
        var law = new FLaw(test.Restriction.Count, estimates.Freedom);
        var p = test.Restriction.PValue(statistic, law).Value;
        Rows.Add(new EstimateRow(Procedure.Label, test.Name, statistic.Value, p, EstimateRow.NameOf(law, test.Restriction.Count == 1)));
    }

    private void AddValues(Estimates<Lane64> estimates)
    {
        var fit = estimates.Fit;
        if (double.IsFinite(estimates.Freedom))
            Values["df"] = estimates.Freedom;
        if (fit.Index is { } index)
            Values["log_likelihood"] = LogLikelihood(DataSample.Numbers(index));
        else
            Values["r2"] = Equation.RSquared(fit, Formula.HasConstant).Value.OrMissing();
        if (Procedure.Estimator is Estimator.Liml or Estimator.Fuller)
            Values["kappa"] = fit.Kappa.Value;
        if (Procedure.Errors == ErrorKind.NeweyWest)
            Values["lag"] = Procedure.Lag ?? Equation.Rows.UsualLag;
        if (Procedure.IsClustered(Equation.Rows) && Equation.Rows.Clusters.Count == 2)
            Values["negative_eigenvalues"] = estimates.NegativeEigenvalues.Value;
    }

    private double LogLikelihood(ReadOnlySpan<double> index)
    {
        var outcomes = DataSample.Numbers(Equation.Variables, Formula.Roles.Outcome);
        var sum = 0.0;
        for (var row = 0; row < index.Length; row++)
        {
            var (own, y) = (Lane64.Of(index[row]), Lane64.Of(outcomes[row]));
            sum += Procedure.Estimator switch
            {
                Estimator.Logit => LogitLink<Lane64>.LogLikelihood(own, y).Value,
                Estimator.Probit => ProbitLink<Lane64>.LogLikelihood(own, y).Value,
                _ => PoissonLink<Lane64>.LogLikelihood(own, y).Value - GammaFunction.Log(y.Value + 1),
            };
        }

        return sum;
    }

    /// <summary>A first stage that cannot be tested takes nothing from the estimates, so it is left empty.</summary>
    private void AddFirstStage(int endogenous)
    {
        var (statistic, _, law, faults) = Equation.FirstStage(Procedure, endogenous, Equation.FirstStageLaw(Procedure));
        FirstStageF.Add(faults[0] is null ? statistic.Value : double.NaN);
        Rows.Add(new EstimateRow(
            Procedure.Label, Specification.FirstStageName(endogenous), FirstStageF[^1],
            law.UpperTail(FirstStageF[^1]), EstimateRow.NameOf(law, isRatio: false)));
    }

    private void AddAndersonRubin()
    {
        var test = Equation.AndersonRubin(Procedure);
        _faults.Throw(test.Faults);
        var law = AndersonRubin<Lane64>.LawOf(Formula.Roles, Equation.Rows);
        var name = EstimateRow.NameOf(law, isRatio: false);
        Pieces = test.Set(law.CriticalValue(Specification.Size), lane: 0);
        Rows.Add(new EstimateRow(Procedure.Label, Formula.Endogenous[0].Name, double.NaN, law.UpperTail(test.Statistic(0).Value), name)
        {
            Interval = Pieces is [var only] ? only : (double.NaN, double.NaN),
        });
        foreach (var tested in Specification.Tests.Where(Specification.SuitsAndersonRubin))
        {
            var statistic = test.Statistic(tested.Restriction.Values[0] / tested.Restriction.Weights[0][^1]).Value;
            Rows.Add(new EstimateRow(Procedure.Label, tested.Name, statistic, law.UpperTail(statistic), name));
        }

        Values["shape"] = Pieces switch
        {
            [] => "empty",
            [_, _] => "rays",
            [(double.NegativeInfinity, double.PositiveInfinity)] => "line",
            _ => "interval",
        };
    }
}
