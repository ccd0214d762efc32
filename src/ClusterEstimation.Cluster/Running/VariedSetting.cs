using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Cluster.Running;

/// <summary>What each value of one varied setting adds to the logarithm of a design's time.</summary>
internal sealed class VariedSetting
{
    private const int MostProbes = 8;

    private readonly int[] _levelOfDesign;
    private readonly double[] _effects;
    private readonly int[] _counts;

    /// <summary>The values on the scale in which to interpolate; null unless all are numbers.</summary>
    private readonly double[]? _positions;

    /// <param name="values">Each design's.</param>
    public VariedSetting(Datum[] values)
    {
        var levels = values.Distinct().OrderBy(value => value.Number).ToList();
        var places = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        _levelOfDesign = Array.ConvertAll(values, value => places[value]);
        (_effects, _counts) = (new double[levels.Count], new int[levels.Count]);

        // Time is usually a power of a size.
        if (levels.TrueForAll(level => level.Number is not null))
            _positions =
                [.. levels.Select(level => levels[0].Number > 0 ? Math.Log(level.Number!.Value) : level.Number!.Value)];
    }

    public int Levels => _effects.Length;

    public double EffectOn(int design) => _effects[_levelOfDesign[design]];

    /// <summary>The first design with each of some evenly spread values, from the largest down.</summary>
    public IEnumerable<int> Spanning()
    {
        var count = Math.Min(Levels, MostProbes);
        return Enumerable.Range(0, count).Reverse()
            .Select(i => Array.IndexOf(_levelOfDesign, i * (Levels - 1) / Math.Max(1, count - 1)));
    }

    public void Reset() => Array.Clear(_effects);

    /// <summary>Moves the mean residual at each value into that value's effect.</summary>
    public void Absorb(int[] designs, double[] residuals)
    {
        var sums = new double[Levels];
        Array.Clear(_counts);
        for (var i = 0; i < designs.Length; i++)
        {
            sums[_levelOfDesign[designs[i]]] += residuals[i];
            _counts[_levelOfDesign[designs[i]]]++;
        }

        for (var level = 0; level < Levels; level++)
            _effects[level] += sums[level] /= Math.Max(1, _counts[level]);
        for (var i = 0; i < designs.Length; i++)
            residuals[i] -= sums[_levelOfDesign[designs[i]]];
    }

    /// <summary>
    /// Gives each number without a timed design the effect between its neighbours', or that of the nearest.
    /// </summary>
    public void Interpolate()
    {
        if (_positions is not { } positions)
            return;
        int[] timed = [.. Enumerable.Range(0, Levels).Where(level => _counts[level] > 0)];
        foreach (var level in Enumerable.Range(0, Levels).Where(level => _counts[level] == 0))
        {
            var next = ~Array.BinarySearch(timed, level);
            var (below, above) = (timed[Math.Max(0, next - 1)], timed[Math.Min(timed.Length - 1, next)]);
            var share = (positions[level] - positions[below]) / (positions[above] - positions[below]);
            _effects[level] = _effects[below] +
                (double.IsFinite(share) ? share * (_effects[above] - _effects[below]) : 0);
        }
    }
}
