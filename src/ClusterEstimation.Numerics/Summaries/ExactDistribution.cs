using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterEstimation.Numerics.Summaries;

/// <summary>Keeps every value.</summary>
internal sealed class ExactDistribution(int expected = 0) : Distribution
{
    private readonly List<double> _values = new(expected);
    private bool _isSorted = true;
    private BinEdges? _edges;

    public override long Count => _values.Count;

    public override double RankError => 0;

    public override CentralMoments Moments
    {
        get
        {
            var moments = EmptyMoments();
            moments.Add(Sorted);
            return moments.Central;
        }
    }

    /// <summary>For bins that suit values like these.</summary>
    public BinEdges Edges => _edges ??= new BinEdges(Sorted);

    public ReadOnlySpan<double> Sorted
    {
        get
        {
            if (!_isSorted)
                Ranking.Sort(CollectionsMarshal.AsSpan(_values));
            _isSorted = true;
            return CollectionsMarshal.AsSpan(_values);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(ReadOnlySpan<double> values)
    {
        foreach (var value in values)
            _values.Add(value + 0.0); // −0 would show in a quantile.
        (_isSorted, _edges) = (false, null);
    }

    /// <summary>An accumulator whose centre and unit suit values like these.</summary>
    public Moments EmptyMoments()
    {
        var (median, range) = (Quantile(0.5), Quantile(1) - Quantile(0));
        return new Moments(double.IsFinite(median) ? median : 0, double.IsNormal(range) ? Math.ScaleB(1, Math.ILogB(range)) : 1);
    }

    protected override double OrderStatistic(long rank) => Sorted[(int)rank];
}
