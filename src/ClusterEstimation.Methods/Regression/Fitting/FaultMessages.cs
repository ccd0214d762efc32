using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Estimators.Regressions;
using ClusterEstimation.Methods.Regression.Formulas;

namespace ClusterEstimation.Methods.Regression.Fitting;

/// <summary>Says why a procedure gives no result on the user's data, and what would.</summary>
internal sealed class FaultMessages(DataSample sample, Procedure procedure)
{
    private Formula Formula => sample.Source.Formula;

    private RegressionRows Rows => sample.Equation.Rows;

    /// <param name="faults">Of the estimates, of their errors or of a test.</param>
    /// <param name="test">The name of that test.</param>
    public void Throw(Faults faults, string? test = null)
    {
        if (faults[0] is { } fault)
            throw new JobFailedException($"{procedure.Label} fails: {Explain(fault, test)}");
    }

    private string Explain(Fault fault, string? test) => fault.Kind switch
    {
        FaultKind.TooFewRows =>
            $"{Rows.Count:N0} usable rows are no more than the "
            + $"{(procedure.UsesInstruments ? "instruments" : "coefficients")}"
            + $"{(Rows.Effects.Count > 0 ? " and effects" : "")}.",
        FaultKind.Collinear when fault.Where >= 0 =>
            $"{Wording.Quote(NameOf(fault.Where))} is collinear with "
            + $"{(Rows.Effects.Count > 0 ? "the effects and " : "")}the terms before it. "
            + "Remove it, or one of those. If it only has a large mean, subtract that.",
        FaultKind.EffectsUnsolved => "the two effects are so weakly connected that they could not be removed accurately.",
        FaultKind.NotIdentified =>
            "the instruments do not identify the coefficients: in the first stage, "
            + "the fitted endogenous regressors are collinear.",
        FaultKind.BadOutcome =>
            $"the outcome must be {(procedure.Estimator == Estimator.Poisson ? "0 or more" : "0 or 1")}, "
            + $"but in row {sample.RowNumber(fault.Where):N0} "
            + $"of the data it is {sample.Equation.Variables[Formula.Roles.Outcome, fault.Where].Value}.",
        FaultKind.Separation when SeparatedLevels() is { } levels =>
            $"there is separation: {levels} Such rows tell nothing of the coefficients. Remove them.",
        FaultKind.Separation =>
            "there is separation. Some combination of the regressors predicts some outcomes perfectly, "
            + "so the likelihood has no maximum. "
            + $"Look for a dummy{(Rows.Effects.Count > 0 ? " or an effect" : "")} within which the outcome "
            + $"{(procedure.Estimator == Estimator.Poisson ? "is always 0" : "never varies")}, and remove it or its rows.",
        FaultKind.NoConvergence =>
            "Newton's method did not converge in 30 steps. Look for outliers, "
            + "or for regressors that nearly separate the outcomes.",
        FaultKind.OneCluster => "all the rows are in one cluster, and it takes at least two.",
        FaultKind.FullLeverage =>
            $"row {sample.RowNumber(fault.Where):N0} of the data has leverage 1: a dummy or an effect fits it alone. "
            + "Remove the row, or use hc1.",
        FaultKind.SingularDeletion =>
            $"without the cluster of row {sample.RowNumber(fault.Where):N0} of the data, "
            + "the regressors are collinear, as when only one cluster "
            + "is treated. No clustered standard error can be trusted for such a regressor.",
        FaultKind.FewerClustersThanInstruments =>
            "clustered GMM needs as many clusters as instruments, "
            + $"but there are {Rows.FewestClusters} and {Formula.Roles.AllInstruments}. Use 2sls.",
        FaultKind.SingularWeights =>
            "the variance of the moments is singular, so it cannot weight them. Use fewer instruments, or 2sls.",
        FaultKind.ZeroError when test is null =>
            $"the standard error of {Wording.Quote(Formula.Regressors[fault.Where].Name)} is zero, "
            + "since its scores cancel. "
            + "That happens when a regressor picks out single clusters or rows.",
        FaultKind.FewerClustersThanRestrictions =>
            $"the test {Wording.Quote(test!)} needs more clusters than restrictions, and there are {Rows.FewestClusters}.",
        FaultKind.SingularTest =>
            $"the test {Wording.Quote(test!)} has a singular covariance. Does one restriction follow from the others?",
        _ => $"{fault.Cause}.",
    };

    /// <summary>A sentence on the levels of an effect that predict their outcomes perfectly; null if there are none.</summary>
    private string? SeparatedLevels()
    {
        var outcomes = DataSample.Numbers(sample.Equation.Variables, Formula.Roles.Outcome).ToArray();
        var isCount = procedure.Estimator == Estimator.Poisson;
        foreach (var (effect, groups) in Formula.Effects.Zip(Rows.Effects))
        {
            var levels = Enumerable.Range(0, Rows.Count).GroupBy(row => groups.Levels[row])
                .Where(rows => rows.All(row => outcomes[row] == (isCount ? 0 : outcomes[rows.First()]))).ToList();
            if (levels.Count > 0)
            {
                return $"the outcome {(isCount ? "is always 0" : "never varies")} within {levels.Count:N0} of the levels of "
                    + $"{effect.Name}, such as that of row {sample.RowNumber(levels[0].First()):N0} of the data.";
            }
        }

        return null;
    }

    private string NameOf(int variable) => (procedure.UsesInstruments ? Formula.Variables : Formula.Regressors)[variable].Name;
}
