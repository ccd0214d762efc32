using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>What a regression knows of its rows besides their numbers. Threads may share it.</summary>
internal sealed class RegressionRows
{
    private readonly Lazy<EffectPlan> _allAbsorbed, _nestedAbsorbed, _noneAbsorbed;
    private readonly Lazy<Grouping> _cells, _eachRow;
    private readonly Lazy<Grouping[]> _nested;

    /// <param name="count">How many there are.</param>
    /// <param name="effects">At most two.</param>
    /// <param name="clusters">At most two.</param>
    /// <param name="dates">See <see cref="Dates"/>.</param>
    public RegressionRows(int count, IReadOnlyList<Grouping> effects, IReadOnlyList<Grouping> clusters, long[] dates)
    {
        (Count, Effects, Clusters, Dates) = (count, effects, clusters, dates);
        _nested = new(() => [.. effects.Where(effect => clusters.Any(effect.IsNestedIn))]);
        _allAbsorbed = new(() => new EffectPlan(effects, kept: []));
        _noneAbsorbed = new(() => effects.Count == 0 ? AllAbsorbed : new EffectPlan(absorbed: [], effects));
        _nestedAbsorbed = new(() => _nested.Value.Length == effects.Count
            ? AllAbsorbed
            : new EffectPlan(_nested.Value, [.. effects.Except(_nested.Value)]));
        _cells = new(() => clusters[0].Cross(clusters[1]));
        _eachRow = new(() => Grouping.Of(Enumerable.Range(0, count)));
    }

    public int Count { get; }

    public IReadOnlyList<Grouping> Effects { get; }

    public IReadOnlyList<Grouping> Clusters { get; }

    /// <summary>Each row's date, increasing, with those of two units far apart: see <see cref="DateOf"/>.</summary>
    public long[] Dates { get; }

    public EffectPlan AllAbsorbed => _allAbsorbed.Value;

    public EffectPlan NestedAbsorbed => _nestedAbsorbed.Value;

    public EffectPlan NoneAbsorbed => _noneAbsorbed.Value;

    /// <summary>The rank of the effects' dummies.</summary>
    public int EffectRank => AllAbsorbed.AbsorbedRank;

    /// <summary>That rank, with the effects that are nested in clusters counted as one in all, as fixest does.</summary>
    public int EffectRankBetweenClusters => _nested.Value switch
    {
        [] => EffectRank,
        [var only] => EffectRank - only.Count + 1,
        _ => 1,
    };

    public int FewestClusters => Clusters.Count == 1 ? Clusters[0].Count : Math.Min(Clusters[0].Count, Clusters[1].Count);

    /// <summary>Where two clusterings meet.</summary>
    public Grouping ClusterCells => _cells.Value;

    public Grouping EachRow => _eachRow.Value;

    /// <summary>The groups that the wild bootstrap gives a weight each.</summary>
    public Grouping WildGroups => Clusters.Count > 0 ? Clusters[0] : EachRow;

    /// <summary>Newey and West's (1994) rule, 4 (n/100)^(2/9), safe from rounding where that is whole.</summary>
    public int UsualLag => (int)((4 * PortableMath.Pow(Count / 100.0, 2.0 / 9)) + 1e-9);

    public static long DateOf(int unit, long date) => ((long)unit << 34) + date;
}
