using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>Sums over a tile of ±z, and of ±a z or ±a² z for every γ of the grid, for every draw.</summary>
/// <param name="tiles">The tiles and signs.</param>
/// <param name="planes">For each vector of γ, the demeaned forecasts by cell.</param>
/// <param name="z">The demeaned expectations.</param>
internal sealed class SignedSums<TLane>(SignTiles tiles, AlignedLanes<TLane>[] planes, double[] z)
    where TLane : unmanaged, ILane<TLane>
{
    /// <summary>The planes that share a table.</summary>
    private const int Group = SignTable<TLane>.Columns;

    private readonly SignTable<TLane> _table = new();

    /// <summary>The selected tile's cells and their z. A place without a cell has the first cell, and zero.</summary>
    private readonly (int Cell, double Z)[] _places = new (int, double)[SignTiles.Size];

    private int _count;

    public SignTiles Tiles => tiles;

    public AlignedLanes<TLane>[] Planes => planes;

    public double[] Z => z;

    public ReadOnlySpan<(int Cell, double Z)> Places => _places.AsSpan(0, _count);

    /// <summary>Room for a sum for each draw and γ, in the order that <see cref="Index"/> gives.</summary>
    public static AlignedLanes<TLane> NewSums() => new(SignTiles.MostDraws * PanelKernel.GridPoints / TLane.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Index(int draw, int plane) => (((plane / Group * SignTiles.MostDraws) + draw) * Group) + (plane % Group);

    /// <summary>Chooses the tile that is added from now on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Select(Tile tile)
    {
        var (cells, values) = (tile.Cells, z);
        var places = _places.AsSpan(0, _count = cells.Length);
        for (var place = 0; place < cells.Length; place++)
        {
            places[place].Cell = Math.Max(cells[place], 0);
            places[place].Z = cells[place] >= 0 ? values[cells[place]] : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Signs signs, bool squares, Span<TLane> sums)
    {
        for (var first = 0; first < planes.Length; first += Group)
        {
            for (var column = 0; column < Group; column++)
                Tabulate(planes[first + column].Span, squares, column);
            _table.AddTo(sums[Index(0, first)..], signs, _count);
        }
    }

    /// <summary>Adds the sums of ±z, with a draw in each lane. There must be room for a whole number of vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void AddPlain(Signs signs, Span<TLane> sums)
    {
        ref var words = ref Unsafe.As<ulong, TLane>(ref MemoryMarshal.GetReference(signs.Words));
        var sign = TLane.Of(-0.0);
        sums = sums[..((signs.Words.Length + TLane.Count - 1) / TLane.Count)];
        for (var first = 0; first < _count; first += 4)
        {
            TLane a = TLane.Of(_places[first].Z), b = TLane.Of(_places[first + 1].Z), c = TLane.Of(_places[first + 2].Z), d = TLane.Of(_places[first + 3].Z);
            for (var (i, shift) = (0, 60 - signs.FirstBit - first); i < sums.Length; i++)
            {
                TLane fourth = TLane.ShiftBitsLeft(Unsafe.Add(ref words, i), shift), third = TLane.AddBits(fourth, fourth);
                TLane second = TLane.AddBits(third, third), own = TLane.AddBits(second, second);
                sums[i] += (a ^ (own & sign)) + (b ^ (second & sign)) + ((c ^ (third & sign)) + (d ^ (fourth & sign)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Tabulate(ReadOnlySpan<TLane> beliefs, bool squares, int column)
    {
        for (var first = 0; first < _count; first += 4)
        {
            var places = _places.AsSpan(first, 4);
            TLane a = beliefs[places[0].Cell], b = beliefs[places[1].Cell], c = beliefs[places[2].Cell], d = beliefs[places[3].Cell];
            if (squares)
                (a, b, c, d) = (a * a, b * b, c * c, d * d);
            (a, b, c, d) = (a * TLane.Of(places[0].Z), b * TLane.Of(places[1].Z), c * TLane.Of(places[2].Z), d * TLane.Of(places[3].Z));
            SignTable<TLane>.Tabulate(ref Unsafe.Add(ref _table.At(first), column), a, b, c, d);
        }
    }
}
