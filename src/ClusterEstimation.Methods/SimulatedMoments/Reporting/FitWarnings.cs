using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;
using ClusterEstimation.Numerics.Inference;

namespace ClusterEstimation.Methods.SimulatedMoments.Reporting;

/// <summary>What not to trust in a fit, most serious first.</summary>
internal static class FitWarnings
{
    /// <summary>The 99% point of χ²(1): a rival minimum within this of the best is not ruled out by the data.</summary>
    private const double Rival = 6.63;

    private const int FewRowsForEachMoment = 20;

    public static IEnumerable<ResultWarning> Of(Fit fit) =>
    [
        .. OfTimeStep(fit), .. OfSearch(fit), .. OfIdentification(fit), .. fit.DataWarnings, .. fit.Checks.SolverWarnings(),
        .. fit.Design.IsSimulated || (fit.Bootstrap is not null && fit.Design.SimulatesAllData)
            ? fit.Checks.Stability.Warnings(fit.Design.Burn, "the fitted model")
            : [],
        .. fit.Design.Warnings(), .. fit.MomentChecks.Warnings(hasBootstrap: fit.Bootstrap is not null), .. OfTest(fit),
        .. IntervalWarnings.Of(fit),
    ];

    /// <summary>A diffusion fits data of any frequency equally well, with parameters that are off by the ratio of the steps.</summary>
    private static IEnumerable<ResultWarning> OfTimeStep(Fit fit)
    {
        // With a step of 1, the parameters are per row whatever the dates.
        if (fit.Design.Process.TimeStep is not { } dt || dt == 1)
            yield break;
        if (RowsInAYear(fit.Periods) is not { } rows)
        {
            if (Math.Abs((12 * dt) - 1) < 0.01)
            {
                yield return new(
                    "time-step",
                    "The model's dt of 1/12 is for monthly rows, but no dates confirm that, so rates per year may be "
                    + "wrong. If the rows are not monthly, set model.constants.dt.");
            }
        }
        else if (Math.Abs((rows * dt) - 1) > 0.05)
        {
            yield return new(
                "time-step",
                $"The model's dt is 1/{1 / dt:0.##}, but by the dates the number of rows in a year is {rows:0.#}, so "
                + "rates per year come out wrong. If dt is the years between rows, use --set "
                + $"model.constants.dt=1/{Math.Round(rows, rows < 0.99 ? 3 : 0)}.");
        }
    }

    private static double? RowsInAYear(IReadOnlyList<string> periods) =>
        periods.Count > 1 && (Period.Parse(periods[0]), Period.Parse(periods[^1])) is ({ IsDate: true } first, { IsDate: true } last)
            && last.FirstDay > first.FirstDay
            ? 365.25 * (periods.Count - 1) / (last.FirstDay.DayNumber - first.FirstDay.DayNumber)
            : null;

    private static IEnumerable<ResultWarning> OfSearch(Fit fit)
    {
        var (estimate, minima) = (fit.Estimate, fit.DistinctMinima);
        if (!estimate.Minimum.Converged)
            yield return new(
                "no-convergence", "The search stopped short of a minimum, so no number here can be trusted. Try other starts or bounds, or a higher ratio.");
        var margin = estimate.Stride == Stride.Narrow ? 0.05 : 1;
        if (fit.Profiles?.Rows().MinBy(row => row[2].Number) is [var name, var value, { Number: { } lowest }]
            && lowest < estimate.Minimum.SumOfSquares - margin)
            yield return new(
                "not-the-minimum",
                $"The estimate is not the minimum: the profiles found a lower criterion, {lowest:G4}, with {name} at "
                + $"{value.Number:G6}. Start from there.");
        else if (minima.MinBy(one => one.Minimum.SumOfSquares).Minimum is var best
            && best.SumOfSquares < estimate.Minimum.SumOfSquares - margin)
            yield return new(
                "not-the-minimum",
                "The estimate is not the minimum: another start led to a lower criterion, at "
                + $"{fit.Design.Describe(best.Point)}. Start from there.");
        if (minima.Skip(1).FirstOrDefault(other => other.Minimum.Converged).Minimum is { } rival && rival.SumOfSquares < minima[0].Minimum.SumOfSquares + Rival)
        {
            yield return new(
                "several-minima",
                $"The estimate may not be unique: another minimum, at {fit.Design.Describe(rival.Point)}, fits about "
                + $"as well ({rival.SumOfSquares:G4} against {minima[0].Minimum.SumOfSquares:G4}). The standard errors "
                + "do not allow for it. Add a moment that tells the two apart.");
        }

        if (fit.Inference.OnBound.Length > 0)
        {
            var bounds = fit.Design.Parameters.Index().Where(one => fit.Inference.OnBound.Contains(one.Item.Name))
                .Select(one => $"{one.Item.Name} = {estimate.Point[one.Index]:G6}");
            yield return new(
                "on-bound",
                $"The estimate is on a bound, {string.Join(", ", bounds)}, so the standard errors, intervals and J do " +
                "not hold. If the bound does not suit your data's units, change the parameter's min or max.");
        }

        if (estimate.Stride != Stride.Narrow && fit.Design.Options.Steps == DerivativeSteps.Auto)
        {
            var why = estimate.Stride == Stride.Wide
                ? "The criterion is jagged at small scales, as when paths touch a floor"
                : "A comparison can make the criterion jump";
            yield return new(
                "rough-criterion",
                $"{why}, so the search and the standard errors use wide steps. They are approximate: "
                + "compare seeds, and prefer a bootstrap.");
        }
        else if (estimate.Stride == Stride.Narrow && fit.Design.Conditions.HasJumps)
        {
            yield return new(
                "rough-criterion",
                "A comparison can make the criterion jump, so the standard errors may be far too small. Narrow steps "
                + "do not see the jumps.");
        }
    }

    private static IEnumerable<ResultWarning> OfIdentification(Fit fit)
    {
        var identification = fit.Inference.Identification;
        var names = Weighting.Involved(fit.Design.Parameters.Select(parameter => parameter.Name), identification.WeakestDirection);
        var measure = $"(condition number {identification.Condition:G2}). Add moments that depend on them differently, fix one, or try another start";
        if (identification.Condition > Identification.Absent)
            yield return new("not-identified", $"At the estimate the moments do not determine {names} {measure}. There are no standard errors or tests.");
        else if (identification.Condition > Identification.Weak)
        {
            var weakest = fit.Design.Parameters[identification.WeakestDirection.AbsoluteMaximumIndex()].Name;
            yield return new(
                "weakly-identified",
                $"The moments hardly determine {names}, so the standard errors are a poor guide "
                + $"{measure}.{SetJob(fit, [weakest])}");
        }

        // Scaling D hides a column that is nothing but rounding or simulation noise.
        var lost = fit.Design.Parameters.Where((parameter, i) => fit.Inference.Errors[i]
            > Math.Min(parameter.Max - parameter.Min, 1000 * Math.Max(1, Math.Max(Math.Abs(parameter.Start), Math.Abs(fit.Estimate.Point[i]))))).ToList();
        if (identification.Condition <= Identification.Weak && lost.Count > 0)
        {
            yield return new(
                "weakly-identified",
                $"The moments say next to nothing of {string.Join(", ", lost.Select(one => one.Name))}: the standard error dwarfs any sensible value."
                + SetJob(fit, lost.Select(one => one.Name)));
        }
        else if (identification.Condition <= Identification.Weak && fit.FarFits is [var far, ..])
        {
            yield return new(
                "weakly-identified",
                "Identification may be weak for "
                + $"{string.Join(", ", fit.FarFits.Select(one => one.Parameter).Distinct())}, and then neither "
                + $"standard errors nor intervals hold. The moments do not rule out {far.Parameter} = {far.Value:G4}, "
                + $"although that is {far.Errors:0.#} standard errors away. Add moments that say more, or fix a "
                + "parameter."
                + SetJob(fit, fit.FarFits.Select(one => one.Parameter)));
        }
    }

    /// <summary>A set takes all the keys of a fit.</summary>
    private static string SetJob(Fit fit, IEnumerable<string> weak) => fit.Design.Uncertainty != Uncertainty.Known ? "" :
        " For a confidence set that holds regardless, run this job file again: "
        + $"clest run JOB --set method=sme.confidence-set --set 'over=[{string.Join(',', weak.Distinct().Take(2))}]' --out set";

    private static IEnumerable<ResultWarning> OfTest(Fit fit)
    {
        if (fit.Design.Uncertainty == Uncertainty.None)
            yield break;
        var (inference, estimate, conditions) = (fit.Inference, fit.Estimate, fit.Design.Conditions);
        if (fit.IsRejected)
            yield return new(
                "model-rejected",
                "The J test rejects the model, so the estimates depend on the choice of moments and weights. The "
                + "standard errors assume that the model is true.");
        // A few extreme rows can make the error of a square so large that any fitted value is within it.
        bool IsMissed(int j) => Math.Abs(estimate.Gaps[j]) > 2 * Math.Sqrt(estimate.Covariance[j, j] / fit.Design.Rows)
            || (fit.MomentChecks.IsMagnitude(j) && estimate.Gaps[j] / estimate.DataMoments[j] is > 0.5 or < -1);
        if (conditions.MomentNames(IsMissed) is { Length: > 0 } missed)
        {
            var advice = fit.Design.Options.Weights.Word is Weights.Data or Weights.Model
                && fit.Design.Uncertainty == Uncertainty.Known ? " Optimal weights can do that: compare 'weights: diagonal'." : "";
            yield return new(
                "moments-missed",
                "The fitted model misses these moments by over two of the data's standard errors, or by a factor of "
                + $"two: {missed}.{advice}");
        }

        if (fit.Design.Rows < FewRowsForEachMoment * conditions.Moments.Count && !conditions.IsPublished)
        {
            var rows = fit.Design.Targets is { Observations.IsPanel: true } ? "units" : "rows";
            yield return new(
                "few-rows",
                $"With under {FewRowsForEachMoment} {rows} for each moment, the weights, standard errors and J test "
                + "are unreliable. Check by sme.monte-carlo.");
        }

        if (fit.Design.Uncertainty == Uncertainty.WorstCase)
            yield break;
        if (inference.Freedom == 0)
            yield return new("exactly-identified", "There are as many moments as parameters, so there is no J test and there are no t-ratios.");
        else if (inference.Identification.Inverse is not null && double.IsNaN(inference.J))
            yield return new("no-j-test", "The moments' covariance is singular or nearly so, and there is no J test. Drop a moment that the others imply.");
        var exact = conditions.MomentNames(j => double.IsNaN(inference.Ratios[j]));
        if (inference.Freedom > 0 && inference.Identification.Inverse is not null && exact != "")
            yield return new("matched-exactly", $"These moments are matched by construction, and have no t-ratio: {exact}.");
    }
}
