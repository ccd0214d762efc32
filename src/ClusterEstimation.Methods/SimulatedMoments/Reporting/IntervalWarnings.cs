using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Methods.SimulatedMoments.Estimation;

namespace ClusterEstimation.Methods.SimulatedMoments.Reporting;

/// <summary>What not to trust in a fit's <c>lower</c> and <c>upper</c>.</summary>
internal static class IntervalWarnings
{
    public static IEnumerable<ResultWarning> Of(Fit fit) =>
        [.. OfBounds(fit), .. fit.Bootstrap is { } bootstrap ? OfBootstrap(fit, bootstrap) : OfWald(fit)];

    private static IEnumerable<ResultWarning> OfBounds(Fit fit)
    {
        var cut = fit.Design.Parameters
            .Where((parameter, i) => fit.IntervalOf(i).Lower <= parameter.Min || fit.IntervalOf(i).Upper >= parameter.Max)
            .Select(parameter => parameter.Name).Except(fit.Inference.OnBound).ToList();
        if (cut.Count > 0)
        {
            yield return new(
                "interval-cut-off",
                $"The interval of {string.Join(", ", cut)} ends at the parameter's bound, and would go on beyond it. "
                + "So near a bound, any of the intervals can miss more often than its level says.");
        }
    }

    private static IEnumerable<ResultWarning> OfWald(Fit fit)
    {
        var persistence = fit.MomentChecks.MostAutocorrelation;
        if (fit.Inference.Identification.Inverse is not null && BootstrapChoice.IsSmall(fit.Design, persistence))
        {
            yield return new(
                "small-sample",
                $"The data are worth about {BootstrapChoice.EffectiveRows(fit.Design, persistence):N0} independent "
                + "rows, so Wald intervals are too narrow, and J rejects too often. Set 'draws: 399' for a bootstrap.");
        }
    }

    private static IEnumerable<ResultWarning> OfBootstrap(Fit fit, SmeBootstrap bootstrap)
    {
        // Among hundreds of draws that nobody asked for, a few that fail change no interval.
        var tolerated = fit.Design.Options.Draws == 0 ? bootstrap.Draws.Succeeded / 100 : 0;
        if (bootstrap.Draws.Failures is var failures && failures.Count > tolerated)
        {
            var causes = failures.CountBy(failure => failure.Cause).Select(cause => $"{cause.Key}: {cause.Value:N0}");
            yield return new(
                "failed-draws",
                $"Some bootstrap samples gave no estimate ({string.Join("; ", causes)}), so the bootstrap's figures "
                + "use only the rest, which may not be typical.");
        }

        if (TailCounts.RejectionRank(bootstrap.Draws.Succeeded, fit.Design.Options.Level, Tail.TwoSided) < 5)
        {
            yield return new(
                "few-draws",
                "Fewer than five bootstrap samples lie in each tail, so the intervals are rough, "
                + "or null if there is none. Raise draws.");
        }
    }
}
