using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>A series that drifts although its null does not, and whether that drift explains a rejection.</summary>
/// <param name="changes">The series' changes.</param>
/// <param name="retest">The tests against a walk with that drift; null if GSADF did not reject to begin with.</param>
internal sealed class DriftCheck(ChangeModel changes, RecursiveTests? retest)
{
    public double PValue => retest?.PValue ?? double.NaN;

    /// <summary>Sentences, with a leading space, to follow the verdict.</summary>
    public string Caveat => retest switch
    {
        null => "",
        { Rejects: true } =>
            $" The series drifts, but a random walk with that drift is rejected too (p = {PValue:G3}).",
        _ => $" But the series drifts, and a random walk with that drift is not rejected (p = {PValue:G3}). " +
            "So this is no evidence of a bubble.",
    };

    /// <summary>The same, to follow any mention of episodes.</summary>
    public string OfEpisodes =>
        retest is { Rejects: false } ? " The drift alone can explain the episodes: do not report them as bubbles." : "";

    /// <param name="inside">For each date, whether it lies in an episode.</param>
    public IEnumerable<ResultWarning> Warnings(bool[] inside)
    {
        // A bubble that has not burst gives a mean change too, but within its episodes.
        var isBubble = retest is { Rejects: true };
        if (isBubble && !DriftsOutside(inside))
            yield break;

        var harm = isBubble
            ? "GSADF rejects even so, but the episodes may be too many and too long."
            : "These critical values are for a walk without drift, and a drift alone often exceeds them.";
        yield return new(
            "series-drifts",
            $"The series drifts (its mean change has a t-ratio of {changes.DriftT:G3}), which can look like a " +
            $"bubble. {harm} Use 'drift: estimated'.");
    }

    private bool DriftsOutside(bool[] inside)
    {
        double[] calm = [.. changes.Centred.Where((_, t) => !inside[t + 1])];
        var offset = calm.Average();
        var deviation = ChangeModel.RootMeanSquare(Array.ConvertAll(calm, change => change - offset));
        return ChangeModel.IsSignificant((changes.Mean + offset) * Math.Sqrt(calm.Length - 1) / deviation);
    }
}
