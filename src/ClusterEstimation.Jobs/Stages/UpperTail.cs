using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Jobs.Stages;

/// <summary>The largest of some draws of a statistic, which give its upper quantiles exactly.</summary>
/// <param name="Draws">How many there were in all.</param>
/// <param name="Largest">From the largest down.</param>
internal sealed record UpperTail(int Draws, double[] Largest)
{
    /// <summary>The chance that the first draws put one statistic's floor too high, so that the others must be drawn again.</summary>
    private const double Risk = 1e-5;

    private const int FewestFirst = 128;

    /// <summary>How many must be kept for the quantiles from this probability up.</summary>
    public static int Needed(int draws, double probability) => Math.Min(draws, draws - (int)((draws - 1) * probability) + 1);

    /// <summary>Draws many statistics, and keeps so many of the largest of each.</summary>
    /// <remarks>The first draws set floors. A later draw below its floor need be neither computed exactly nor sent.</remarks>
    /// <param name="draws">How many.</param>
    /// <param name="kept">For each statistic.</param>
    /// <param name="blockSize">Draws in a block.</param>
    /// <param name="createKernel">Takes the floors. Where a statistic is at or below its own, the kernel may give any such value.</param>
    public static Plan<UpperTail[]> Draw(int draws, int[] kept, int blockSize, Func<double[], DrawKernel> createKernel)
    {
        var none = Array.ConvertAll(kept, _ => double.NegativeInfinity);
        Plan<double[][]> Run(string name, Range range, double[] floors)
        {
            var workAfter = (double)(draws - range.End.Value) / (range.End.Value - range.Start.Value);
            var stage = new UpperTailStage(name, range, kept, floors, blockSize, createKernel) { WorkAfter = workAfter };
            return stage.ToPlan();
        }

        UpperTail[] Tails(double[][] largest) => Array.ConvertAll(largest, one => new UpperTail(draws, one));
        var first = Math.Max(FewestFirst, (int)(3 * Math.Sqrt(draws)));
        if (draws < 2 * first)
            return Run("draws", ..draws, none).Select(Tails);

        return Run("first draws", ..first, none).Then(early =>
        {
            var ranks = kept.Distinct().ToDictionary(count => count, count => FloorRank(first, (double)count / draws));
            double[] floors = [.. early.Select((one, i) => ranks[kept[i]] < one.Length ? one[ranks[kept[i]]] : double.NegativeInfinity)];
            double[][] WithEarly(double[][] late) => [.. late.Select((one, i) => Merge(early[i], one, kept[i]))];
            return Run("draws", first..draws, floors).Select(WithEarly).Then(all => all.Zip(floors).All(one => one.First[^1] >= one.Second)
                ? Plan.Done(all)
                : Run("draws without floors", first..draws, none).Select(WithEarly));
        }).Select(Tails);
    }

    /// <summary>By R's type 7.</summary>
    public double Quantile(double probability)
    {
        var position = (Draws - 1) * probability;
        var (below, above) = (Largest[Draws - 1 - (int)position], Largest[Math.Max(0, Draws - 2 - (int)position)]);
        return below + ((position - (int)position) * (above - below));
    }

    public double QuantileError(double probability) => Significance.ErrorOfQuantile(Quantile, probability, Draws);

    /// <summary>The most of so many draws that are likely to be among this share of the largest.</summary>
    private static int FloorRank(int draws, double share) =>
        share >= 1 ? draws : Enumerable.Range(0, draws).FirstOrDefault(rank => 1 - Binomial.CDF(share, draws, rank) < Risk, draws);

    /// <summary>The largest of two falling lists, with −∞ for those that are missing.</summary>
    private static double[] Merge(double[] one, double[] other, int count)
    {
        var merged = new double[count];
        for (int rank = 0, i = 0, j = 0; rank < count; rank++)
            merged[rank] = i < one.Length && (j == other.Length || one[i] >= other[j]) ? one[i++] : j < other.Length ? other[j++] : double.NegativeInfinity;
        return merged;
    }
}
