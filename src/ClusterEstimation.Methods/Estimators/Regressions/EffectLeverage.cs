using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>The diagonal of the projection on one or two sets of dummies.</summary>
internal static class EffectLeverage
{
    /// <summary>Of the smaller of two effects, whose dummies' cross-products are inverted.</summary>
    public const int MostLevels = 2000;

    /// <param name="effects">The one with more levels first.</param>
    /// <param name="redundant">The levels of the second that are left out.</param>
    public static double[] Of(Grouping[] effects, IReadOnlySet<int> redundant)
    {
        var first = effects[0];
        var leverage = Array.ConvertAll(first.Levels, level => 1.0 / first.Sizes[level]);
        if (effects is not [_, var second])
            return leverage;

        // The second adds z′S⁻¹z, where z is a row's dummies less their shares in its group of the first.
        var inverse = InverseCrossProducts(first, second, redundant);
        foreach (var (rows, shares) in Groups(first, second))
        {
            double Loading(int level) => shares.Sum(other => inverse[level, other.Key].Value * other.Value);
            var loadings = shares.ToDictionary(share => share.Key, share => Loading(share.Key));
            var ofShares = shares.Sum(share => share.Value * loadings[share.Key]);
            foreach (var row in rows)
            {
                var level = second.Levels[row];
                leverage[row] += inverse[level, level].Value - (2 * loadings[level]) + ofShares;
            }
        }

        return leverage;
    }

    private static LaneMatrix<Lane64> InverseCrossProducts(Grouping first, Grouping second, IReadOnlySet<int> redundant)
    {
        // Adding to one diagonal entry in each component makes it regular, and changes no z′S⁻¹z.
        var products = new Workspace<Lane64>().Zeros(second.Count, second.Count);
        for (var level = 0; level < second.Count; level++)
            products[level, level] = Lane64.Of(second.Sizes[level] * (redundant.Contains(level) ? 2.0 : 1));
        foreach (var (rows, shares) in Groups(first, second))
        {
            foreach (var (one, share) in shares)
            {
                foreach (var (other, otherShare) in shares)
                    products[one, other] -= Lane64.Of(rows.Count * share * otherShare);
            }
        }

        return products.Cholesky(tolerance: 0, out _).InverseOfLower().Transposed().Gram();
    }

    /// <summary>The rows of each group of the first effect, and the share of them in each level of the second.</summary>
    private static IEnumerable<(ArraySegment<int> Rows, KeyValuePair<int, double>[] Shares)> Groups(
        Grouping first, Grouping second)
    {
        var start = 0;
        foreach (var size in first.Sizes)
        {
            var rows = new ArraySegment<int>(first.Order, start, size);
            var counts = rows.CountBy(row => second.Levels[row]);
            yield return (rows, [.. counts.Select(count => KeyValuePair.Create(count.Key, (double)count.Value / size))]);
            start += size;
        }
    }
}
