using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>A regression's effects: those that are absorbed, and those that are kept as dummies.</summary>
internal sealed class EffectPlan
{
    /// <summary>Each kept effect, with the dummy of each level; −1 where the others make it redundant.</summary>
    private readonly List<(Grouping Effect, int[] Dummies)> _kept = [];

    private readonly Lazy<double[]> _leverage;

    public EffectPlan(IReadOnlyList<Grouping> absorbed, IReadOnlyList<Grouping> kept)
    {
        Absorbed = [.. absorbed.OrderByDescending(effect => effect.Count)];
        Grouping[] all = [.. Absorbed, .. kept];
        var redundant = all.Length == 2 ? RedundantLevels(all[0], all[1]) : [];
        AbsorbedRank = absorbed.Sum(effect => effect.Count) - (absorbed.Count == 2 ? redundant.Count : 0);
        foreach (var (position, effect) in all.Index().Skip(absorbed.Count))
        {
            var dummies = new int[effect.Count];
            for (var level = 0; level < dummies.Length; level++)
                dummies[level] = position == 1 && redundant.Contains(level) ? -1 : Dummies++;
            _kept.Add((effect, dummies));
        }

        _leverage = new(() => EffectLeverage.Of(Absorbed, redundant));
    }

    /// <summary>The one with more levels is first.</summary>
    public Grouping[] Absorbed { get; }

    public int AbsorbedRank { get; }

    public int Dummies { get; }

    /// <summary>Each row's leverage in a regression on the absorbed effects alone, of which there must be one.</summary>
    public double[] Leverage => _leverage.Value;

    public void WriteDummies<TLane>(LaneMatrix<TLane> dummies)
        where TLane : unmanaged, ILane<TLane>
    {
        for (var dummy = 0; dummy < Dummies; dummy++)
            dummies.Row(dummy).Clear();
        foreach (var (effect, own) in _kept)
        {
            for (var row = 0; row < effect.Levels.Length; row++)
            {
                if (own[effect.Levels[row]] is >= 0 and var dummy)
                    dummies[dummy, row] = TLane.Of(1);
            }
        }
    }

    /// <summary>One level of the second effect in each connected component of the two.</summary>
    private static HashSet<int> RedundantLevels(Grouping first, Grouping second)
    {
        int[] parents = [.. Enumerable.Range(0, second.Count)];
        int Root(int level)
        {
            while (parents[level] != level)
                level = parents[level] = parents[parents[level]];
            return level;
        }

        var partners = new int[first.Count];
        for (var row = 0; row < first.Levels.Length; row++)
            partners[first.Levels[row]] = second.Levels[row];
        for (var row = 0; row < first.Levels.Length; row++)
        {
            var (one, other) = (Root(partners[first.Levels[row]]), Root(second.Levels[row]));
            parents[Math.Max(one, other)] = Math.Min(one, other);
        }

        return [.. Enumerable.Range(0, second.Count).Where(level => parents[level] == level)];
    }
}
