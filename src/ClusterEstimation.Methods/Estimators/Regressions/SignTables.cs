using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>
/// Counts the extreme Rademacher draws of one restriction as <see cref="WildTest{TLane}"/> does, but reads sums over
/// five groups at a time from tables of their 32 patterns of signs.
/// </summary>
/// <remarks>
/// A draw's variance is Σc² + w′y, where w = Σ v s and y = Σ v (D D′ s − 2 c d) are both sums of signed terms. Here s is
/// a group's restricted score, c its part in the restriction, and d its column of D.
/// </remarks>
internal static class SignTables<TLane>
    where TLane : unmanaged, ILane<TLane>
{
    private const int Signs = 5, Patterns = 1 << Signs;

    /// <summary>Beyond this many entries, tables would be read from main memory.</summary>
    private const int MostEntries = 1 << 16;

    private const int TablesAtOnce = 4;
    private const int DrawsAtOnce = 128;

    public static bool Suit(WildWeights weights, Restriction restriction, int coefficients) =>
        weights.AreSigns && restriction.Count == 1 && weights.Draws >= Patterns
        && 2L * coefficients * Patterns * TablesFor(weights.Groups) <= MostEntries;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TLane CountExtreme(WildTest<TLane> test, WildWeights weights, long first)
    {
        var (scores, slopes) = (test.RestrictedScores, test.Slopes);
        using var borrowed = scores.Workspace.Borrow();
        var own = test.Contrasts.Times(scores);
        var terms = slopes.Gram().Times(scores).Add(slopes.Weighted(own.Row(0)), TLane.Of(-2));
        var flips = weights.Flips(scores.Workspace, first);
        var tables = Tabulate(scores.Weighted(flips.Row(0)), terms.Weighted(flips.Row(0)));

        var (count, fixedVariance) = (TLane.Of(0), own.Squares());
        Span<ulong> words = MemoryMarshal.Cast<TLane, ulong>(scores.Workspace.Take(1, (DrawsAtOnce * weights.WordsInDraw) + 2).Row(0));
        foreach (var (sequence, lanes) in WildWeights.Sequences<TLane>(first))
        {
            for (var draw = 0; draw < weights.Draws; draw += DrawsAtOnce)
            {
                var shared = weights.SharedSigns(words, sequence, draw, Math.Min(DrawsAtOnce, weights.Draws - draw));
                count += lanes & Count(test, tables, fixedVariance, flips.Row(0), shared, weights.WordsInDraw);
            }
        }

        return count;
    }

    private static int TablesFor(int groups) => (groups + (Signs * TablesAtOnce) - 1) / (Signs * TablesAtOnce) * TablesAtOnce;

    /// <summary>A row for each coefficient. Along it go the tables, with a w and a y for each pattern.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static LaneMatrix<TLane> Tabulate(LaneMatrix<TLane> scores, LaneMatrix<TLane> terms)
    {
        var tables = scores.Workspace.Take(scores.Rows, 2 * Patterns * TablesFor(scores.Columns));
        for (var row = 0; row < scores.Rows; row++)
        {
            for (var first = 0; first < Signs * TablesFor(scores.Columns); first += Signs)
            {
                // The last group goes in first, since its sign is the pattern's lowest bit.
                ref var table = ref tables[row, 2 * Patterns * (first / Signs)];
                (table, Unsafe.Add(ref table, 1)) = (default, default);
                for (int group = first + Signs - 1, filled = 2; group >= first; group--, filled *= 2)
                {
                    var (w, y) = group < scores.Columns ? (scores[row, group], terms[row, group]) : default;
                    for (var at = 0; at < filled; at += 2)
                    {
                        ref var entry = ref Unsafe.Add(ref table, at);
                        TLane ofW = entry, ofY = Unsafe.Add(ref entry, 1);
                        (entry, Unsafe.Add(ref entry, filled)) = (ofW + w, ofW - w);
                        (Unsafe.Add(ref entry, 1), Unsafe.Add(ref entry, filled + 1)) = (ofY + y, ofY - y);
                    }
                }
            }
        }

        return tables;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TLane Count(
        WildTest<TLane> test, LaneMatrix<TLane> tables, TLane fixedVariance, ReadOnlySpan<TLane> flips, ReadOnlySpan<ulong> shared, int inDraw)
    {
        using var borrowed = tables.Workspace.Borrow();
        var draws = shared.Length / inDraw;
        var sums = tables.Workspace.Take(2, draws);
        Span<TLane> numerators = sums.Row(0), variances = sums.Row(1);
        var count = tables.Columns / (2 * Patterns);
        var places = MemoryMarshal.Cast<TLane, int>(tables.Workspace.Take(1, draws * count).Row(0))[..(draws * count)];
        FindPlaces(shared, inDraw, places, count);
        numerators.Clear();
        foreach (ref var variance in variances)
            variance = fixedVariance;
        for (var row = 0; row < tables.Rows; row++)
            AddCoefficient(ref tables[row, 0], test.Contrasts[0, row], places, count, ref numerators[0], ref variances[0]);
        return Judge(test, numerators, variances, flips, shared, inDraw);
    }

    /// <summary>For each draw and table, how many bytes along a row of tables its entry is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FindPlaces(ReadOnlySpan<ulong> shared, int inDraw, Span<int> places, int count)
    {
        const int InWord = WildWeights.SignsInWord / Signs;
        var entry = 2 * Unsafe.SizeOf<TLane>();
        for (var table = 0; table < count; table += TablesAtOnce)
        {
            var (word, shift) = (table / InWord, 64 - (Signs * (TablesAtOnce + (table % InWord))));
            var starts = (Vector128<int>.Indices + Vector128.Create(table)) * (Patterns * entry);
            for (var at = table; at < places.Length; at += count, word += inDraw)
            {
                // Multiplying moves each table's five signs to the top of its own element.
                var signs = Vector128.Create((uint)(shared[word] >> shift)) * Vector128.Create(1u << 12, 1u << 17, 1u << 22, 1u << 27);
                (starts + ((signs >>> 27).AsInt32() * entry)).CopyTo(places[at..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TLane Judge(
        WildTest<TLane> test, Span<TLane> numerators, Span<TLane> variances, ReadOnlySpan<TLane> flips, ReadOnlySpan<ulong> shared, int inDraw)
    {
        // Signed squares are compared, which saves a root and a quotient.
        var threshold = test.Threshold * TLane.Abs(test.Threshold);
        var (count, flipped) = (TLane.Of(0), Pattern(flips));
        var (side, unsigned) = (TLane.Of(test.Tail == Tail.Lower ? -0.0 : 0), TLane.OfBits(test.Tail == Tail.TwoSided ? long.MaxValue : ulong.MaxValue));
        var (bits, ofMinus) = (Math.Min(flips.Length, 52), Masks.Not(TLane.Less((test.Observed ^ side ^ TLane.Of(-0.0)) & unsigned, test.Threshold)));
        var opposite = flipped ^ TLane.OfBits((1UL << bits) - 1);
        for (var draw = 0; draw < numerators.Length; draw++)
        {
            var numerator = numerators[draw];
            var isExtreme = Masks.Not(TLane.Less(((numerator ^ side) & unsigned) * TLane.Abs(numerator), threshold * variances[draw]));

            // Weights that are all the same give back the sample's statistic, or its negative.
            var pattern = TLane.OfBits(shared[draw * inDraw] >> (64 - bits)) | TLane.Of(1);
            var isMinus = TLane.Equal(pattern, opposite);
            count += (TLane.Equal(pattern, flipped) | TLane.Select(isMinus, ofMinus, isExtreme)) & TLane.Of(1);
        }

        return count;
    }

    /// <summary>Adds one coefficient's part to each draw's numerator and variance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddCoefficient(ref TLane tables, TLane contrast, ReadOnlySpan<int> places, int count, ref TLane numerator, ref TLane variance)
    {
        ref var place = ref MemoryMarshal.GetReference(places);
        for (var draws = places.Length / count; draws > 0; draws--)
        {
            TLane w = default, y = default;
            var left = count;
            do
            {
                ref TLane a = ref Unsafe.AddByteOffset(ref tables, (uint)place), b = ref Unsafe.AddByteOffset(ref tables, (uint)Unsafe.Add(ref place, 1));
                ref TLane c = ref Unsafe.AddByteOffset(ref tables, (uint)Unsafe.Add(ref place, 2)), d = ref Unsafe.AddByteOffset(ref tables, (uint)Unsafe.Add(ref place, 3));
                w = TLane.Add(TLane.Add(w, ref a, 0), ref b, 0) + TLane.Add(c, ref d, 0);
                y = TLane.Add(TLane.Add(y, ref a, 1), ref b, 1) + TLane.Add(Unsafe.Add(ref c, 1), ref d, 1);
                place = ref Unsafe.Add(ref place, TablesAtOnce);
            }
            while ((left -= TablesAtOnce) > 0);

            numerator = TLane.MultiplyAdd(contrast, w, numerator);
            variance = TLane.MultiplyAdd(w, y, variance);
            numerator = ref Unsafe.Add(ref numerator, 1);
            variance = ref Unsafe.Add(ref variance, 1);
        }
    }

    /// <summary>The first 52 signs as the fraction of a number from 1 to 2. More are never all the same by chance.</summary>
    private static TLane Pattern(ReadOnlySpan<TLane> signs)
    {
        var bits = TLane.Of(0);
        foreach (var sign in signs[..Math.Min(signs.Length, 52)])
            bits = TLane.ShiftBitsLeft(bits, 1) | TLane.ShiftBitsRight(sign, 63);
        return bits | TLane.Of(1);
    }
}
