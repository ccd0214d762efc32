using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>Sums of a tile's terms under each draw's signs, for <see cref="Columns"/> vectors at a time.</summary>
/// <remarks>Four terms have only sixteen sums, so these are tabulated once and each draw looks one up: a quarter of the work of a matrix product.</remarks>
internal readonly struct SignTable<T>()
    where T : unmanaged, IAddend<T>
{
    public const int Columns = 4;

    public const int PerFour = 16 * Columns;

    private readonly AlignedLanes<T> _entries = new(SignTiles.Size / 4 * PerFour);

    /// <summary>Where <see cref="Tabulate"/> puts the first column of the terms from a place on, which is a multiple of 4.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T At(int place) => ref _entries.Span[place / 4 * PerFour];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Tabulate(ref T entries, T a, T b, T c, T d)
    {
        T both = a + b, firstFlipped = b - a, high = d + c;
        Store(ref entries, high, both, firstFlipped);
        Store(ref Unsafe.Add(ref entries, 4 * Columns), d - c, both, firstFlipped);
        Store(ref Unsafe.Add(ref entries, 8 * Columns), c - d, both, firstFlipped);
        Store(ref Unsafe.Add(ref entries, 12 * Columns), default(T) - high, both, firstFlipped);
    }

    /// <summary>Adds to each draw's columns the signed sum of the first so many terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void AddTo(Span<T> sums, Signs signs, int terms)
    {
        // A pattern is below 16, so every entry lies within its own four's part of the table.
        var table = _entries.Span[..(terms / 4 * PerFour)];
        ref var start = ref MemoryMarshal.GetReference(table);
        ref var end = ref Unsafe.Add(ref start, table.Length);
        ref var own = ref MemoryMarshal.GetReference(sums[..(Columns * signs.Words.Length)]);
        var (firstBit, size) = (signs.FirstBit, (nuint)(Columns * Unsafe.SizeOf<T>()));
        foreach (var whole in signs.Words)
        {
            T a = own, b = Unsafe.Add(ref own, 1), c = Unsafe.Add(ref own, 2), d = Unsafe.Add(ref own, 3);
            var offsets = (nuint)(whole >> firstBit) * size;
            for (ref var four = ref start; Unsafe.IsAddressLessThan(ref four, ref end); four = ref Unsafe.Add(ref four, PerFour), offsets >>= 4)
            {
                ref var entry = ref Unsafe.AddByteOffset(ref four, offsets & (15 * size));
                a = T.Add(a, ref entry, 0);
                b = T.Add(b, ref entry, 1);
                c = T.Add(c, ref entry, 2);
                d = T.Add(d, ref entry, 3);
            }

            own = a;
            Unsafe.Add(ref own, 1) = b;
            Unsafe.Add(ref own, 2) = c;
            Unsafe.Add(ref own, 3) = d;
            own = ref Unsafe.Add(ref own, Columns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(ref T own, T high, T both, T firstFlipped)
    {
        own = high + both;
        Unsafe.Add(ref own, Columns) = high + firstFlipped;
        Unsafe.Add(ref own, 2 * Columns) = high - firstFlipped;
        Unsafe.Add(ref own, 3 * Columns) = high - both;
    }
}
