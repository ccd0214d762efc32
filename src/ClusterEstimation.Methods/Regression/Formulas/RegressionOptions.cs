using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.Estimators.Regressions;

namespace ClusterEstimation.Methods.Regression.Formulas;

/// <summary>How to fit an equation, to data or to each sample of a study.</summary>
internal record RegressionOptions
{
    [Setting("The equation: outcome ~ terms | effects | endogenous ~ instruments. The last two parts may be left out.",
        Example = "y ~ x")]
    public required Phrase Formula { get; init; }

    [Setting("By default ols, or with instruments 2sls.", Example = "ols")]
    public IReadOnlyList<Estimator>? Estimator { get; init; }

    [Setting("The standard errors, or a wild bootstrap. By default cr1 with a cluster, and otherwise classical. "
        + "Stata's robust is hc1.",
        Example = "[classical, hc3]")]
    public IReadOnlyList<ErrorKind>? Errors { get; init; }

    [Setting("What the standard errors are clustered by: one variable, or two as in [firm, year].", Example = "unit")]
    public IReadOnlyList<Phrase>? Cluster { get; init; }

    [Setting("Hypotheses such as x = 0, x1 = x2 = 0 or x <= 1, in which a term stands for its coefficient.", Example = "[x = 0]")]
    public IReadOnlyList<Phrase>? Tests { get; init; }

    [Setting("The confidence level of intervals, and 1 minus the size of tests.", AtLeast = 0.5, AtMost = 0.9999)]
    public double Level { get; init; } = 0.95;

    [Setting("The longest lag in Newey-West standard errors. By default 4 (n/100)^(2/9), rounded down.", AtLeast = 0,
        AtMost = 10_000, Example = "4")]
    public int? Lag { get; init; }

    [Setting("Draws of the wild bootstrap: by default 9,999 on data and 399 in a study.", AtLeast = 1,
        AtMost = 1_000_000, Example = "999")]
    public int? Draws { get; init; }

    [Setting("By default normal for gmm, logit, probit and poisson, and t for the others.", Example = "normal")]
    public CriticalValues? CriticalValues { get; init; }

    [Setting("Whether cr1's factor counts every effect that is nested in the clusters, as lm with dummies does. fixest does not.")]
    public bool CountNested { get; init; }
}
