using System.Diagnostics;
using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Laws;

namespace ClusterEstimation.Methods.Estimators.Regressions;

internal sealed record TestOutcome<TLane>(TLane Statistic, TLane PValue, FLaw Law, Faults Faults);

/// <summary>One equation on a sample in each lane. Procedures that share a step share its work.</summary>
/// <param name="variables">A row for each, in the order of their roles.</param>
/// <param name="roles">Those roles.</param>
/// <param name="rows">The sample.</param>
/// <param name="wanted">The coefficients whose errors are needed: exogenous regressors from 0, then endogenous ones.</param>
internal sealed class Equation<TLane>(LaneMatrix<TLane> variables, Roles roles, RegressionRows rows, int[] wanted)
    where TLane : unmanaged, ILane<TLane>
{
    private readonly List<(bool UsesInstruments, FactoredSample<TLane> Sample)> _samples = [];
    private readonly List<(Estimator Estimator, PointFit<TLane> Fit)> _fits = [];
    private readonly List<(ErrorKind Errors, int Endogenous, TestOutcome<TLane> Outcome)> _firstStages = [];

    public Roles Roles => roles;

    public RegressionRows Rows => rows;

    public LaneMatrix<TLane> Variables => variables;

    /// <summary>For the wild bootstrap, the errors are those of its t-ratio: CR1, or HC1 without clusters.</summary>
    public Estimates<TLane> Estimate(Procedure procedure) => procedure.Estimator == Estimator.Gmm
        ? TwoStepGmm<TLane>.Of(FitOf(procedure with { Estimator = Estimator.TwoStage }), procedure)
        : StandardErrors<TLane>.Of(FitOf(procedure), procedure);

    public AndersonRubin<TLane> AndersonRubin(Procedure procedure) => new(SampleOf(procedure));

    /// <summary>Tests that the excluded instruments do not explain an endogenous regressor, with the procedure's errors.</summary>
    /// <param name="procedure">One with instruments.</param>
    /// <param name="endogenous">Which regressor.</param>
    /// <param name="law">From <see cref="FirstStageLaw"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TestOutcome<TLane> FirstStage(Procedure procedure, int endogenous, FLaw law)
    {
        foreach (var (errors, regressor, known) in _firstStages)
        {
            if (errors == procedure.Errors && regressor == endogenous && known.Law.Freedom == law.Freedom)
                return known;
        }

        var (sample, variable) = (SampleOf(procedure), roles.AllInstruments + endogenous);
        TLane statistic;
        Faults faults;
        if (procedure.Errors == ErrorKind.Classical)
        {
            var unexplained = sample.UnexplainedProducts[endogenous, endogenous];
            statistic = sample.ExplainedProducts[endogenous, endogenous] / unexplained
                * TLane.Of((double)sample.FreedomOfInstruments / roles.Instruments);
            faults = sample.Faults.With(LinearFits<TLane>.IsExact(sample, variable, unexplained), FaultKind.ExactFit);
        }
        else
        {
            var fit = LinearFits<TLane>.LeastSquares(sample, variable, [.. Enumerable.Range(roles.Exogenous, roles.Instruments)]);
            statistic = Restriction.AllZero(roles.Instruments).FStatistic(StandardErrors<TLane>.Of(fit, procedure), out faults);
        }

        var outcome = new TestOutcome<TLane>(statistic, law.UpperTail(statistic), law, faults);
        _firstStages.Add((procedure.Errors, endogenous, outcome));
        return outcome;
    }

    public FLaw FirstStageLaw(Procedure procedure) => new(roles.Instruments, procedure.Freedom(rows, roles.AllInstruments));

    /// <summary>Sargan's n u′Pu/u′u, or after GMM Hansen's J. Either is χ² with a degree for each spare instrument.</summary>
    public TLane Overidentification(Procedure procedure, Estimates<TLane> estimates) => procedure.Estimator == Estimator.Gmm
        ? estimates.J
        : TLane.Of(rows.Count) * estimates.Fit.InstrumentedSquares / estimates.Fit.ResidualSquares;

    /// <summary>1 − u′u over the outcome's sum of squares, which is about its mean if the model has a constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TLane RSquared(PointFit<TLane> fit, bool hasConstant)
    {
        var (sum, total) = (TLane.Of(0), TLane.Of(0));
        foreach (var y in variables.Row(roles.Outcome))
            sum += y;
        var mean = hasConstant ? sum / TLane.Of(rows.Count) : TLane.Of(0);
        foreach (var y in variables.Row(roles.Outcome))
            total = TLane.MultiplyAdd(y - mean, y - mean, total);
        return TLane.Of(1) - (fit.ResidualSquares / total);
    }

    /// <summary>Durbin and Watson's statistic, over the rows that follow one another within a unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TLane DurbinWatson(PointFit<TLane> fit)
    {
        var residuals = fit.Residuals.Row(0);
        var sum = TLane.Of(0);
        for (var row = 1; row < residuals.Length; row++)
        {
            var change = residuals[row] - residuals[row - 1];
            if (rows.Dates[row] == rows.Dates[row - 1] + 1)
                sum = TLane.MultiplyAdd(change, change, sum);
        }

        return sum / fit.ResidualSquares;
    }

    private PointFit<TLane> FitOf(Procedure procedure)
    {
        var sample = SampleOf(procedure);
        foreach (var (estimator, known) in _fits)
        {
            if (estimator == procedure.Estimator && known.Sample == sample)
                return known;
        }

        var fit = procedure.Estimator switch
        {
            Estimator.Ols => LinearFits<TLane>.LeastSquares(sample, sample.Roles.Outcome, wanted),
            Estimator.TwoStage or Estimator.Liml or Estimator.Fuller => LinearFits<TLane>.KClass(sample, procedure.Estimator, wanted),
            Estimator.Logit => new Likelihood<TLane, LogitLink<TLane>>(sample, isBinary: true).Fit(wanted),
            Estimator.Probit => new Likelihood<TLane, ProbitLink<TLane>>(sample, isBinary: true).Fit(wanted),
            Estimator.Poisson => new Likelihood<TLane, PoissonLink<TLane>>(sample, isBinary: false).Fit(wanted),
            _ => throw new UnreachableException($"{procedure.Estimator} has no fit of its own."),
        };
        _fits.Add((procedure.Estimator, fit));
        return fit;
    }

    private FactoredSample<TLane> SampleOf(Procedure procedure)
    {
        var effects = procedure.EffectsOf(rows);
        foreach (var (usesInstruments, known) in _samples)
        {
            if (usesInstruments == procedure.UsesInstruments && known.Effects == effects)
                return known;
        }

        var sample = procedure.UsesInstruments || roles.Instruments == 0
            ? new FactoredSample<TLane>(variables, roles, rows, effects)
            : new FactoredSample<TLane>(WithoutInstruments(), new Roles(roles.Regressors, 0, 0), rows, effects);
        _samples.Add((procedure.UsesInstruments, sample));
        return sample;
    }

    private LaneMatrix<TLane> WithoutInstruments() => variables.Pick(
        [.. Enumerable.Range(0, roles.Exogenous), .. Enumerable.Range(roles.AllInstruments, roles.Endogenous + 1)]);
}
