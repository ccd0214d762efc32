using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>A confidence set in plain words.</summary>
internal static class ConfidenceSetFindings
{
    public static IEnumerable<string> For(ConfidenceSet set)
    {
        var settings = set.Settings;
        yield return $"{Words.Span(settings.Data)}: {set.Observed.Length:N0} observations, with a least-squares root of {set.Observed.Root:G5}.";

        var side = settings.Tail switch { Tail.Upper => "upper-tail ", Tail.Lower => "lower-tail ", _ => "" };
        var test = $"{side}{ChoiceType.Word(settings.Test)} test{(settings.SecondStatistic ? " with the second statistic" : "")}";
        var name = $"The {Words.Percent(settings.Level)} confidence set ({test}, {settings.Draws:N0} draws)";
        if (set.MeanRoot is { } meanRoot)
        {
            var (held, kind) = (set.Tests.Count(cell => cell.IsIn), settings.RandomCells is null ? "of the grid" : "that were drawn");
            var added = settings.Refine > 0 ? $", and {set.Members.Count - held:N0} more between them" : "";
            yield return $"{name} holds {held:N0} of the {set.Tests.Count:N0} cells {kind}{added}.";
            yield return $"Over the set the mean root E[ρ] of {NullWords.Subject(settings.Data)} runs from " +
                $"{Show(meanRoot.Lower, meanRoot)} to {Show(meanRoot.Upper, meanRoot)}. {Verdict(set, meanRoot)}";
        }
        else
        {
            yield return $"{name} is empty on this grid: the largest p-value is {set.LeastRejected.P:G3}.";
        }

        yield return RandomWalk(set);
    }

    private static string Show(Bound bound, Projection range)
    {
        // Enough digits to tell it from 1 and from the other bound.
        var gap = new[] { Math.Abs(bound.Value - 1), range.Upper.Value - range.Lower.Value, 1 }.Where(distance => distance > 0).Min();
        return Words.Root(bound.Value, gap) + (bound.CutOff ? " (cut off by the grid)" : "");
    }

    /// <summary>A one-sided verdict needs the set to stay clear of the edges beyond which the mean root would cross 1.</summary>
    private static string Verdict(ConfidenceSet set, Projection meanRoot)
    {
        if (set.Settings.IsBootstrap)
            return "This bootstrap cannot settle whether there is a bubble: see the first warning.";
        if (meanRoot.Lower.Value <= 1 && meanRoot.Upper.Value > 1)
            return "So the data neither show nor exclude a bubble, a mean root above 1.";
        if (meanRoot.Lower.Value > 1)
        {
            return set.Observed.Root <= 1 ? "That is no evidence of a bubble: the grid leaves out roots below 1 that would fit too."
                : set.Members.Any(set.Grid.IsOnLowerEdge) ? "All of it is above 1, but this grid cannot rule out lower values."
                : !set.Observed.IsBeyondPrecision && set.Observed.Fit.NeedsIntercept
                    ? "All of it is above 1, but the series drifts, so that is no evidence of a bubble."
                : "All of it is above 1: for the values of λ tested only a bubble fits, provided that the series has no drift or trend.";
        }

        return set.Observed.Root > 1 || set.Members.Any(set.Grid.IsOnUpperEdge)
            ? "None of it is above 1, but this grid cannot rule out higher values."
            : "None of it is above 1: for the values of λ tested, no bubble fits the data.";
    }

    private static string RandomWalk(ConfidenceSet set)
    {
        var (p, error, size) = (set.RandomWalk.P, set.RandomWalk.Error, Significance.Size(set.Settings.Level));
        var decision = Math.Abs(p - size) < 2 * error ? "too close to call" : set.RandomWalk.IsIn ? "not rejected" : "rejected";
        var data = set.Settings.Data;
        return $"A random walk in {NullWords.Subject(data)}, without drift (φ = λ = 0), has p = {p:G3}, with a " +
            $"Monte Carlo standard error of {error:G2}: {decision} at {Words.Percent(size)}." +
            (set.RandomWalk.IsIn ? "" : NullWords.NotTheLevel(data));
    }
}
