namespace ClusterEstimation.Methods.Peso.Gmm;

/// <summary>All that a fit by instruments computes on the user's sample.</summary>
/// <param name="Estimate">The estimate.</param>
/// <param name="Sets">Its confidence sets.</param>
/// <param name="Searched">Each δ and c that was tried for the instrument; none without a search.</param>
internal sealed record GmmFit(GmmEstimate Estimate, RobustSets Sets, IReadOnlyList<RoughFit> Searched)
{
    public static GmmFit Unpack(double[] numbers)
    {
        var (estimate, sets, searched) = (numbers[2..(int)numbers[0]], (int)numbers[0], (int)numbers[1]);
        return new(
            GmmEstimate.Unpack(estimate),
            RobustSets.Unpack(numbers[sets..searched]),
            [.. numbers[searched..].Chunk(3).Select(fit => new RoughFit(fit[0], fit[1], fit[2]))]);
    }

    /// <summary>Where the sets and the search begin, and then the three parts.</summary>
    public double[] Pack()
    {
        var (estimate, sets) = (Estimate.Pack(), Sets.Pack());
        var searched = Searched.SelectMany(fit => new[] { fit.C, fit.Criterion, fit.Delta });
        return [2 + estimate.Length, 2 + estimate.Length + sets.Length, .. estimate, .. sets, .. searched];
    }
}
