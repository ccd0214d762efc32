using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>Sums over a tile of ±a z or ±a² z, for every draw and every γ of the grid.</summary>
/// <remarks>Four cells have only sixteen sums, so these are tabulated once and each draw looks one up: a quarter of the work of a matrix product.</remarks>
/// <param name="tiles">The tiles and signs.</param>
/// <param name="planes">For each vector of γ, the demeaned forecasts by cell.</param>
/// <param name="z">The demeaned expectations.</param>
internal sealed class SignedSums<TLane>(SignTiles tiles, AlignedLanes<TLane>[] planes, double[] z)
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>The planes that share a table.</summary>
    private const int Group = 4;

    private const int Patterns = 16;

    private readonly AlignedLanes<TLane> _table = new(SignTiles.Bits / 4 * Patterns * Group);
    private readonly double[] _plainTable = new double[SignTiles.Bits / 4 * Patterns];

    public SignTiles Tiles => tiles;

    public AlignedLanes<TLane>[] Planes => planes;

    public double[] Z => z;

    /// <summary>Room for a sum for each draw and γ, in the order that <see cref="Index"/> gives.</summary>
    public static AlignedLanes<TLane> NewSums() => new(SignTiles.MostDraws * PanelKernel.GridPoints / TLane.Count);

    public AlignedLanes<TLane> Sums { get; } = NewSums();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Index(int draw, int plane) => (((plane / Group * SignTiles.MostDraws) + draw) * Group) + (plane % Group);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Tile tile, ReadOnlySpan<ulong> words, bool squares, Span<TLane> sums)
    {
        for (var first = 0; first < planes.Length; first += Group)
        {
            for (var plane = 0; plane < Group; plane++)
                Tabulate(tile.Cells, planes[first + plane].Span, squares, _table.Span[plane..]);
            LookUp(_table.Span[..(tile.Cells.Length / 4 * Patterns * Group)], words, tile.FirstBit, sums.Slice(Index(0, first), Group * words.Length));
        }
    }

    /// <summary>Adds the sums of ±z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddPlain(Tile tile, ReadOnlySpan<ulong> words, Span<double> sums)
    {
        var table = _plainTable.AsSpan(0, tile.Cells.Length / 4 * Patterns);
        for (var first = 0; first < tile.Cells.Length; first += 4)
        {
            var own = table.Slice(first / 4 * Patterns, Patterns);
            double a = Weight(tile.Cells[first]), b = Weight(tile.Cells[first + 1]), c = Weight(tile.Cells[first + 2]), d = Weight(tile.Cells[first + 3]);
            for (var pair = 0; pair < 4; pair++)
            {
                var high = ((pair & 1) == 0 ? c : -c) + (pair < 2 ? d : -d);
                (own[4 * pair], own[(4 * pair) + 1], own[(4 * pair) + 2], own[(4 * pair) + 3]) = (high + (a + b), high + (b - a), high - (b - a), high - (a + b));
            }
        }

        ref var start = ref MemoryMarshal.GetReference(table);
        for (var draw = 0; draw < words.Length; draw++)
        {
            var (word, sum) = (words[draw] >> tile.FirstBit, 0.0);
            for (nuint at = 0; at < (nuint)table.Length; at += Patterns, word >>= 4)
                sum += Unsafe.Add(ref start, at + (nuint)(word & (Patterns - 1)));
            sums[draw] += sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void LookUp(ReadOnlySpan<TLane> table, ReadOnlySpan<ulong> words, int firstBit, Span<TLane> sums)
    {
        // A pattern is below 16, so every entry lies within its own four's part of the table.
        ref var start = ref MemoryMarshal.GetReference(table);
        ref var end = ref Unsafe.Add(ref start, table.Length);
        for (var draw = 0; draw < words.Length; draw++)
        {
            var own = sums.Slice(Group * draw, Group);
            TLane a = own[0], b = own[1], c = own[2], d = own[3];
            var word = words[draw] >> firstBit;
            for (ref var four = ref start; Unsafe.IsAddressLessThan(ref four, ref end); four = ref Unsafe.Add(ref four, Patterns * Group), word >>= 4)
            {
                ref var entry = ref Unsafe.Add(ref four, (nuint)(word & (Patterns - 1)) * Group);
                a += entry;
                b += Unsafe.Add(ref entry, 1);
                c += Unsafe.Add(ref entry, 2);
                d += Unsafe.Add(ref entry, 3);
            }

            (own[0], own[1], own[2], own[3]) = (a, b, c, d);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Weight(int cell) => cell < 0 ? 0 : z[cell];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLane Term(int cell, ReadOnlySpan<TLane> beliefs, bool squares) =>
        cell < 0 ? TLane.Of(0) : squares ? beliefs[cell] * beliefs[cell] * TLane.Of(z[cell]) : beliefs[cell] * TLane.Of(z[cell]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Tabulate(int[] cells, ReadOnlySpan<TLane> beliefs, bool squares, Span<TLane> table)
    {
        for (var first = 0; first + 3 < cells.Length; first += 4)
        {
            TLane a = Term(cells[first], beliefs, squares), b = Term(cells[first + 1], beliefs, squares);
            TLane c = Term(cells[first + 2], beliefs, squares), d = Term(cells[first + 3], beliefs, squares);
            var own = table.Slice(first / 4 * Patterns * Group, ((Patterns - 1) * Group) + 1);
            Store(own, 0, d + c, a + b, b - a);
            Store(own, 4, d - c, a + b, b - a);
            Store(own, 8, c - d, a + b, b - a);
            Store(own, 12, (d + c) ^ TLane.Of(-0.0), a + b, b - a);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(Span<TLane> own, int pattern, TLane high, TLane both, TLane firstFlipped)
        {
            own[pattern * Group] = high + both;
            own[(pattern + 1) * Group] = high + firstFlipped;
            own[(pattern + 2) * Group] = high - firstFlipped;
            own[(pattern + 3) * Group] = high - both;
        }
    }
}
