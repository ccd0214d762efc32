using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>The weights of a wild bootstrap: all that there are if the draws suffice, and otherwise random ones.</summary>
/// <remarks>
/// A Rademacher weight is a sign that eight neighbouring replications share, times a flip that one replication gives a
/// group in all its draws. Each replication's weights are thus independent fair signs, and lanes can read
/// <see cref="SignTables{TLane}"/> at one place. Two replications' verdicts are linked only by how a shared set of
/// draws is spread, and not by which signs it has.
/// </remarks>
internal sealed class WildWeights
{
    /// <summary>From the top bit down.</summary>
    public const int SignsInWord = 60;

    private const int Sharers = 8;

    /// <summary>A sign, and 20 bits that choose among Webb's three sizes.</summary>
    private const int WebbBits = 21;

    private static readonly double[] Webb = [Math.Sqrt(0.5), 1, Math.Sqrt(1.5), -Math.Sqrt(0.5), -1, -Math.Sqrt(1.5)];

    private readonly ArsStream _own, _shared;

    public WildWeights(ErrorKind kind, int groups, int draws, long seed)
    {
        (AreSigns, Groups) = (kind == ErrorKind.Wild, groups);
        (_own, _shared) = (new(seed, RandomPurpose.Bootstrap, channel: 0), new(seed, RandomPurpose.Bootstrap, channel: 1));
        var distinct = 1L;
        for (var group = 0; group < groups && distinct <= draws; group++)
            distinct *= AreSigns ? 2 : Webb.Length;
        (IsListed, Draws) = (distinct <= draws, (int)Math.Min(distinct, draws));
        WordsInDraw = (groups + InWord - 1) / InWord;
    }

    /// <summary>Rademacher's, and not Webb's.</summary>
    public bool AreSigns { get; }

    public int Groups { get; }

    /// <summary>Whether the draws are every possible one, once.</summary>
    public bool IsListed { get; }

    public int Draws { get; }

    public int WordsInDraw { get; }

    private int InWord => AreSigns ? SignsInWord : 64 / WebbBits;

    /// <param name="extreme">The draws whose statistic is at least as extreme as the sample's.</param>
    public TLane PValue<TLane>(TLane extreme)
        where TLane : unmanaged, ILane<TLane> =>
        IsListed ? extreme / TLane.Of(Draws) : (extreme + TLane.Of(1)) / TLane.Of(Draws + 1);

    /// <summary>A row for each of some draws, and a column for each group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneMatrix<TLane> Take<TLane>(Workspace<TLane> workspace, long first, int firstDraw, int count)
        where TLane : unmanaged, ILane<TLane>
    {
        var weights = workspace.Take(count, Groups);
        using var borrowed = workspace.Borrow();
        if (IsListed && !AreSigns)
            ListWebb(weights, firstDraw);
        else
            Unpack(AreSigns ? SignWords(workspace, first, firstDraw, count) : OwnWords(workspace, first, firstDraw, count), weights);
        return weights;
    }

    /// <summary>Each lane's flip of each group, as ±1.</summary>
    public LaneMatrix<TLane> Flips<TLane>(Workspace<TLane> workspace, long first)
        where TLane : unmanaged, ILane<TLane>
    {
        var flips = workspace.Take(1, Groups);
        Unpack(OwnWords(workspace, first, firstDraw: 0, count: 1), flips);
        return flips;
    }

    /// <summary>The sequences of shared signs that some lanes read, each with the mask of those that do.</summary>
    public static IEnumerable<(long Sequence, TLane Lanes)> Sequences<TLane>(long first)
        where TLane : unmanaged, ILane<TLane>
    {
        var inFirst = (int)(Sharers - (first % Sharers));
        var lanes = TLane.Less(TLane.IndexBits | TLane.Of(1), TLane.OfBits((ulong)inFirst) | TLane.Of(1));
        yield return (first / Sharers, lanes);
        if (inFirst < TLane.Count)
            yield return ((first / Sharers) + 1, Masks.Not(lanes));
    }

    /// <summary>The words of some draws, in a space with room for two more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<ulong> SharedSigns(Span<ulong> space, long sequence, int firstDraw, int count)
    {
        var (skipped, length) = ((long)firstDraw * WordsInDraw, count * WordsInDraw);
        var odd = (int)(skipped % 2);
        _shared.FillSequence(space[..((odd + length + 1) / 2 * 2)], sequence, skipped - odd);
        var words = space.Slice(odd, length);
        for (var draw = 0; IsListed && draw < count; draw++)
            words[draw] = (ulong)(firstDraw + draw) << (64 - Groups);
        return words;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane WebbSize<TLane>(TLane bits)
        where TLane : unmanaged, ILane<TLane>
    {
        var place = (TLane.ShiftBitsRight(bits, 11) & TLane.OfBits(0xF_FFFFUL << 32)) | TLane.Of(1);
        var large = TLane.Select(TLane.Less(place, TLane.Of(5.0 / 3)), TLane.Of(1), TLane.Of(Math.Sqrt(1.5)));
        return TLane.Select(TLane.Less(place, TLane.Of(4.0 / 3)), TLane.Of(Math.Sqrt(0.5)), large);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ListWebb<TLane>(LaneMatrix<TLane> weights, int firstDraw)
        where TLane : unmanaged, ILane<TLane>
    {
        for (var draw = 0; draw < weights.Rows; draw++)
        {
            var digits = firstDraw + draw;
            foreach (ref var weight in weights.Row(draw))
            {
                (digits, var digit) = Math.DivRem(digits, Webb.Length);
                weight = TLane.Of(Webb[digit]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<TLane> OwnWords<TLane>(Workspace<TLane> workspace, long first, int firstDraw, int count)
        where TLane : unmanaged, ILane<TLane>
    {
        var words = workspace.Take(1, count * WordsInDraw).Row(0);
        var positions = MemoryMarshal.Cast<TLane, ulong>(workspace.Take(1, words.Length).Row(0))[..words.Length];
        for (int draw = 0, next = 0; draw < count; draw++)
        {
            for (var word = 0; word < WordsInDraw; word++)
                positions[next++] = ((ulong)(firstDraw + draw) << 32) | (uint)word;
        }

        _own.FillBits(words, first, positions);
        return words;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<TLane> SignWords<TLane>(Workspace<TLane> workspace, long first, int firstDraw, int count)
        where TLane : unmanaged, ILane<TLane>
    {
        var flips = OwnWords(workspace, first, firstDraw: 0, count: 1);
        var words = workspace.Zeros(1, count * WordsInDraw).Row(0);
        var space = MemoryMarshal.Cast<TLane, ulong>(workspace.Take(1, words.Length + 2).Row(0));
        foreach (var (sequence, lanes) in Sequences<TLane>(first))
        {
            var shared = SharedSigns(space, sequence, firstDraw, count);
            for (var i = 0; i < words.Length; i++)
                words[i] |= lanes & (TLane.OfBits(shared[i]) ^ flips[i % flips.Length]);
        }

        return words;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unpack<TLane>(ReadOnlySpan<TLane> words, LaneMatrix<TLane> weights)
        where TLane : unmanaged, ILane<TLane>
    {
        var (areSigns, inWord, next) = (AreSigns, InWord, 0);
        for (var draw = 0; draw < weights.Rows; draw++)
        {
            var (left, bits) = (0, TLane.Of(0));
            foreach (ref var weight in weights.Row(draw))
            {
                if (left-- == 0)
                    (left, bits) = (inWord - 1, words[next++]);
                weight = (bits & TLane.Of(-0.0)) | (areSigns ? TLane.Of(1) : WebbSize(bits));
                bits = areSigns ? TLane.AddBits(bits, bits) : TLane.ShiftBitsLeft(bits, WebbBits);
            }
        }
    }
}
