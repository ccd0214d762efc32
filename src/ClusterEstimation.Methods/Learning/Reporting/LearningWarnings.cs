using ClusterEstimation.Jobs.Results;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Methods.Learning.Reporting;

/// <summary>What not to trust in a fit, most serious first.</summary>
internal static class LearningWarnings
{
    private const int FewClusters = 20, UnitsApart = 3;

    public static IEnumerable<ResultWarning> Of(PanelFit fit) =>
        [.. OfEstimate(fit), .. OfGenerations(fit), .. OfBeta(fit), .. OfDesign(fit)];

    private static IEnumerable<ResultWarning> OfGenerations(PanelFit fit)
    {
        if (fit is { BootstrapsReject: true, IsIdentified: false })
        {
            yield return new(
                "placebo-not-rejected",
                "The bootstraps' small p-values are no evidence of learning from experience: cohorts do differ, but "
                + "made-up (placebo) series explain that about as well as yours does.");
        }
        else if (fit is { BootstrapsReject: true, Placebo: null })
        {
            yield return new(
                "no-placebos",
                "Without placebos, pure noise can pass for experience: the bootstraps reject most true nulls when "
                + "generations differ for any other reason. Leave 'placebos' at its default.");
        }

        if (GenerationEffects.Autocorrelation(fit) is { } correlation)
        {
            yield return new(
                "generation-effects",
                $"The residuals of neighbouring cohorts are correlated ({correlation:F2}), so the intervals are too "
                + "narrow, and every p-value but the placebos' is too small. Clustering by cohort does not allow for "
                + "that.");
        }
    }

    /// <summary>β is a weight, which means something only where the expectations and y share their units.</summary>
    private static IEnumerable<ResultWarning> OfBeta(PanelFit fit)
    {
        static double Size(IEnumerable<double> values) => values.Select(Math.Abs).Median();
        var (periods, expected) = (fit.Shape.Periods, Size(fit.Panel.Expectations));
        var (seen, learnt) = (Size(fit.Settings.Series.Y.Values.Skip(periods[0] - fit.Rule.Lag).Take(periods[^1] - periods[0] + 1)), Size(fit.Forecasts));
        const string Advice = "If their units differ, β is off by that factor: set series.scale.";
        if (expected > UnitsApart * Math.Max(seen, learnt) || UnitsApart * expected < learnt)
        {
            yield return new(
                "units-differ",
                $"Expectations and y may be in different units: they are typically {expected:G3} and {seen:G3} in "
                + $"size. {Advice}");
        }
        else if (fit.BootstrapsReject && fit.Estimate.OfBeta.Lower > 1)
            yield return new("units-differ", $"β is well above 1, so expectations move by more than the forecasts from y do. {Advice}");

        if (fit.BootstrapsReject && fit.Estimate.Beta < 0)
            yield return new("beta-negative", "β is negative, so cohorts expect the opposite of what they saw. An effect of age itself can do that.");
    }

    private static IEnumerable<ResultWarning> OfEstimate(PanelFit fit)
    {
        var (estimate, range) = (fit.Estimate, fit.Settings.Gamma);
        if (!fit.IsIdentified)
        {
            yield return new(
                "gamma-not-identified",
                "γ is not identified, because β may be 0: do not trust its estimate or tests. In such panels about 30% "
                + "of estimates sit on a bound, and 5% t tests reject some 15% of true values of β and 40% of any "
                + "value of γ.");
        }

        if (fit.Rejects(fit.Wild) && !fit.Rejects(fit.Clustered))
        {
            yield return new(
                "bootstraps-disagree",
                "Do not trust the plain supF's rejection, since the clustered supF does not reject. With errors that "
                + "are correlated within a cohort, the plain test rejects up to half of true nulls.");
        }

        if (estimate.IsOnBound(range))
            yield return new("on-bound", $"γ is on the bound {estimate.Gamma:G4}, so the standard errors and Wald tests do not hold. Widen gamma.");
        else if (estimate.Lower == range.From || estimate.Upper == range.To)
            yield return new("interval-cut-off", "The interval for γ reaches an end of the range that was searched, and may go on beyond it.");
        foreach (var other in OtherMinima(fit).Take(1))
            yield return new(
                "several-minima", $"The criterion has another minimum within the interval, near γ = {other:G3}, which no standard error allows for.");
        if (fit.BootstrapsReject
            && (estimate.Upper - estimate.Lower) / (2 * fit.Critical * Math.Sqrt(estimate.Clustered.Gamma)) is var ratio and > 1.5)
        {
            yield return new(
                "criterion-is-flatter",
                $"The interval for γ is {ratio:F1} times as wide as the clustered standard error implies, so that "
                + "standard error and the clustered tests of γ overstate its precision.");
        }

        if (!double.IsFinite(estimate.Hessian.Gamma + estimate.Clustered.Gamma))
        {
            yield return new(
                "no-errors",
                "The derivatives in β and γ cannot be told apart, so some standard errors and tests are null.");
        }

        if (!estimate.IsDefinite)
        {
            yield return new(
                "hessian-indefinite",
                "The numerical Hessian is not positive definite, so the standard errors come from the products of "
                + "first derivatives.");
        }

        if (estimate.WasIndefinite)
            yield return new(
                "clustered-indefinite",
                "The clustered standard errors may be far off, and depend on the units: their covariance matrix had a "
                + "negative eigenvalue, which was set to zero.");
    }

    /// <summary>Points of the grid that beat their neighbours and lie in the interval, but not around the estimate.</summary>
    private static IEnumerable<double> OtherMinima(PanelFit fit) =>
        from point in Enumerable.Range(0, fit.Grid.Length)
        let near = fit.Grid[Math.Max(0, point - 1)..Math.Min(fit.Grid.Length, point + 2)]
        let gamma = fit.Grid[point].Gamma
        where near.MaxBy(one => one.Explained).Gamma == gamma && gamma >= fit.Estimate.Lower && gamma <= fit.Estimate.Upper
        where fit.Estimate.Gamma < near[0].Gamma || fit.Estimate.Gamma > near[^1].Gamma
        select gamma;

    private static IEnumerable<ResultWarning> OfDesign(PanelFit fit)
    {
        var (shape, rule, range) = (fit.Shape, fit.Rule, fit.Settings.Gamma);
        if (Array.FindLastIndex(shape.Births, birth => birth < 0) is var last and >= 0)
        {
            var most = shape.CellsOfCohort[..(last + 1)].Max(cells => rule.Weights(fit.Estimate.Gamma, shape.AgeOf(cells[0]) - rule.Lag)
                .Skip(shape.Periods[shape.PeriodOf[cells[0]]] - rule.Lag + 1).Sum());
            yield return new(
                "short-history",
                $"The cohorts {fit.Panel.Label(shape.Births[0])} to {fit.Panel.Label(shape.Births[last])} were born "
                + "before the series starts, so their forecasts are approximate. The weight of their missing years, up "
                + $"to {most:P2} of the whole, falls on its first row.");
        }

        if (rule.Law != LawOfMotion.Ar0 && Enumerable.Range(0, shape.Count).Min(shape.AgeOf) is var youngest && youngest < range.To + 2)
            yield return new(
                "young-cohorts",
                $"The youngest age is {youngest} periods, so for γ near that, forecasts rest on one or two "
                + "observations and can be erratic.");
        if (rule.Effects == Effects.Cohort)
            yield return new("cohort-effects", "Cohort effects leave shocks that are common to a period in the errors, and the paper has no theory for them.");
        if (range.From < 0.6666)
            yield return new("outside-the-theory", "The paper's theory needs γ above 2/3, and the range goes below that.");
        if (Math.Min(shape.Periods.Length, shape.Births.Length) < FewClusters)
        {
            yield return new(
                "few-clusters",
                $"With fewer than {FewClusters} periods or cohorts, clustered standard errors and tests are "
                + "unreliable.");
        }
    }
}
