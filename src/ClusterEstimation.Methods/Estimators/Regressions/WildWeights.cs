using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>The weights of a wild bootstrap: all that there are if the draws suffice, and otherwise random ones.</summary>
internal sealed class WildWeights
{
    /// <summary>A sign, and 20 bits that choose among Webb's three sizes.</summary>
    private const int WebbBits = 21;

    private static readonly double[] Rademacher = [1, -1];
    private static readonly double[] Webb = [Math.Sqrt(0.5), 1, Math.Sqrt(1.5), -Math.Sqrt(0.5), -1, -Math.Sqrt(1.5)];

    private readonly double[] _values;
    private readonly int _groups;
    private readonly ArsStream _stream;

    public WildWeights(ErrorKind kind, int groups, int draws, long seed)
    {
        (_values, _groups) = (kind == ErrorKind.WildWebb ? Webb : Rademacher, groups);
        _stream = new ArsStream(seed, RandomPurpose.Bootstrap, channel: 0);
        var distinct = 1L;
        for (var group = 0; group < groups && distinct <= draws; group++)
            distinct *= _values.Length;
        (IsListed, Draws) = (distinct <= draws, (int)Math.Min(distinct, draws));
    }

    /// <summary>Whether the draws are every possible one, once.</summary>
    public bool IsListed { get; }

    public int Draws { get; }

    /// <param name="extreme">The draws whose statistic is at least as extreme as the sample's.</param>
    public TLane PValue<TLane>(TLane extreme)
        where TLane : unmanaged, ILane<TLane> =>
        IsListed ? extreme / TLane.Of(Draws) : (extreme + TLane.Of(1)) / TLane.Of(Draws + 1);

    /// <summary>A row for each of some draws, and a column for each group.</summary>
    public LaneMatrix<TLane> Take<TLane>(Workspace<TLane> workspace, long firstReplication, int firstDraw, int count)
        where TLane : unmanaged, ILane<TLane>
    {
        var weights = workspace.Take(count, _groups);
        if (IsListed)
            List(weights, firstDraw);
        else
            Draw(weights, firstReplication, firstDraw);
        return weights;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane WebbSize<TLane>(TLane bits)
        where TLane : unmanaged, ILane<TLane>
    {
        var fraction = TLane.ShiftBitsRight(TLane.ShiftBitsLeft(bits, 1), 12) & TLane.OfBits(0xF_FFFFUL << 32);
        var place = fraction | TLane.Of(1);
        var large = TLane.Select(TLane.Less(place, TLane.Of(5.0 / 3)), TLane.Of(1), TLane.Of(Math.Sqrt(1.5)));
        return TLane.Select(TLane.Less(place, TLane.Of(4.0 / 3)), TLane.Of(Math.Sqrt(0.5)), large);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void List<TLane>(LaneMatrix<TLane> weights, int firstDraw)
        where TLane : unmanaged, ILane<TLane>
    {
        for (var draw = 0; draw < weights.Rows; draw++)
        {
            var digits = firstDraw + draw;
            foreach (ref var weight in weights.Row(draw))
            {
                (digits, var digit) = Math.DivRem(digits, _values.Length);
                weight = TLane.Of(_values[digit]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw<TLane>(LaneMatrix<TLane> weights, long firstReplication, int firstDraw)
        where TLane : unmanaged, ILane<TLane>
    {
        var isWebb = _values == Webb;
        var inWord = isWebb ? 64 / WebbBits : 64;
        var inDraw = (_groups + inWord - 1) / inWord;
        var words = weights.Workspace.Take(1, weights.Rows * inDraw).Row(0);
        var positions = MemoryMarshal.Cast<TLane, ulong>(
            weights.Workspace.Take(1, words.Length).Row(0))[..words.Length];
        for (int draw = 0, next = 0; draw < weights.Rows; draw++)
        {
            for (var word = 0; word < inDraw; word++)
                positions[next++] = ((ulong)(firstDraw + draw) << 32) | (uint)word;
        }

        _stream.FillBits(words, firstReplication, positions);
        for (int draw = 0, next = 0; draw < weights.Rows; draw++)
        {
            for (var group = 0; group < _groups; group += inWord)
            {
                var bits = words[next++];
                foreach (ref var weight in weights.Row(draw).Slice(group, Math.Min(inWord, _groups - group)))
                {
                    weight = (bits & TLane.Of(-0.0)) | (isWebb ? WebbSize(bits) : TLane.Of(1));
                    bits = isWebb ? TLane.ShiftBitsLeft(bits, WebbBits) : TLane.AddBits(bits, bits);
                }
            }
        }
    }
}
