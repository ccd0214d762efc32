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
    private const int DrawsAtOnce = 512;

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
                        entry = ofW + w;
                        Unsafe.Add(ref entry, 1) = ofY + y;
                        Unsafe.Add(ref entry, filled) = ofW - w;
                        Unsafe.Add(ref entry, filled + 1) = ofY - y;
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
        variances.Clear();
        for (var row = 0; row < tables.Rows; row++)
            AddCoefficient(ref tables[row, 0], test.Contrasts[0, row], places, count, ref numerators[0], ref variances[0]);
        var rule = new Rule(test, fixedVariance, flips);
        return rule.CountExtreme(ref numerators[0], ref variances[0], shared, inDraw);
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

    /// <summary>Adds one coefficient's part to each draw's numerator and variance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddCoefficient(
        ref TLane tables, TLane contrast, ReadOnlySpan<int> places, int count, ref TLane numerator, ref TLane variance)
    {
        ref var place = ref MemoryMarshal.GetReference(places);
        for (var draws = places.Length / count; draws > 0; draws--)
        {
            SumOfFour(ref tables, ref place, out var w, out var y);
            for (var table = TablesAtOnce; table < count; table += TablesAtOnce)
            {
                SumOfFour(ref tables, ref Unsafe.Add(ref place, table), out var moreW, out var moreY);
                w += moreW;
                y += moreY;
            }

            place = ref Unsafe.Add(ref place, count);
            numerator = TLane.MultiplyAdd(contrast, w, numerator);
            variance = TLane.MultiplyAdd(w, y, variance);
            numerator = ref Unsafe.Add(ref numerator, 1);
            variance = ref Unsafe.Add(ref variance, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SumOfFour(ref TLane tables, ref int places, out TLane w, out TLane y)
    {
        nuint a = (uint)places, b = (uint)Unsafe.Add(ref places, 1), c = (uint)Unsafe.Add(ref places, 2);
        nuint d = (uint)Unsafe.Add(ref places, 3);
        ref var ofY = ref Unsafe.Add(ref tables, 1);
        w = Pair(ref tables, a, b) + Pair(ref tables, c, d);
        y = Pair(ref ofY, a, b) + Pair(ref ofY, c, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane Pair(ref TLane tables, nuint first, nuint second) =>
        TLane.Add(Unsafe.AddByteOffset(ref tables, first), ref Unsafe.AddByteOffset(ref tables, second), 0);

    /// <summary>Which draws are extreme. Signed squares are compared, which saves a root and a quotient.</summary>
    private readonly struct Rule
    {
        /// <summary>More signs than fit the fraction of a double are never all the same by chance.</summary>
        private const int MostSigns = 52;

        private readonly TLane _side, _unsigned, _threshold, _fixedVariance, _ofMinus;

        /// <summary>The shared signs that make every weight 1, and −1, as the fraction of a number from 1 to 2.</summary>
        private readonly TLane _plus, _minus;

        private readonly int _signs;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Rule(WildTest<TLane> test, TLane fixedVariance, ReadOnlySpan<TLane> flips)
        {
            _side = TLane.Of(test.Tail == Tail.Lower ? -0.0 : 0);
            _unsigned = TLane.OfBits(test.Tail == Tail.TwoSided ? long.MaxValue : ulong.MaxValue);
            var threshold = test.Threshold;
            (_threshold, _fixedVariance) = (threshold * TLane.Abs(threshold), fixedVariance);
            _ofMinus = Masks.Not(TLane.Less((test.Observed ^ _side ^ TLane.Of(-0.0)) & _unsigned, threshold));

            _signs = Math.Min(flips.Length, MostSigns);
            var bits = TLane.Of(0);
            foreach (var flip in flips[.._signs])
                bits = TLane.ShiftBitsLeft(bits, 1) | TLane.ShiftBitsRight(flip, 63);
            _plus = bits | TLane.Of(1);
            _minus = _plus ^ TLane.OfBits((1UL << _signs) - 1);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        public TLane CountExtreme(ref TLane numerators, ref TLane variances, ReadOnlySpan<ulong> shared, int inDraw)
        {
            var (moderate, one, shift) = (TLane.Of(0), TLane.Of(1), 64 - _signs);
            for (int word = 0, draw = 0; word < shared.Length; word += inDraw, draw++)
            {
                var numerator = Unsafe.Add(ref numerators, draw);
                var bound = _threshold * (Unsafe.Add(ref variances, draw) + _fixedVariance);
                var isModerate = TLane.Less(((numerator ^ _side) & _unsigned) * TLane.Abs(numerator), bound) & one;

                // Weights that are all the same give back the sample's statistic, or its negative.
                var pattern = TLane.OfBits((shared[word] >> shift) | BitConverter.DoubleToUInt64Bits(1));
                TLane isPlus = TLane.Equal(pattern, _plus), isMinus = TLane.Equal(pattern, _minus);
                if (Masks.Any(isPlus | isMinus))
                    isModerate = TLane.Select(isMinus, Masks.Not(_ofMinus) & one, Masks.Not(isPlus) & isModerate);
                moderate += isModerate;
            }

            return TLane.Of(shared.Length / inDraw) - moderate;
        }
    }
}
