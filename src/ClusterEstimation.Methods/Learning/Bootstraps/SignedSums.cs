using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>Sums over a tile of ±a z or ±a² z, for every draw and every γ of the grid.</summary>
/// <param name="planes">For each vector of γ, the demeaned forecasts by cell.</param>
/// <param name="z">The demeaned expectations.</param>
internal sealed class SignedSums<TLane>(AlignedLanes<TLane>[] planes, double[] z)
    where TLane : unmanaged, ILane<TLane>
{
    private const int Group = SignTable<TLane>.Columns;

    private readonly SignTable<TLane> _table = new();

    /// <summary>Room for a sum for each draw and γ, in the order that <see cref="Index"/> gives.</summary>
    public static AlignedLanes<TLane> NewSums() => new(SignTiles.MostDraws * PanelKernel.GridPoints / TLane.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Index(int draw, int plane) => (((plane / Group * SignTiles.MostDraws) + draw) * Group) + (plane % Group);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int[] cells, Signs signs, bool squares, Span<TLane> sums)
    {
        for (var first = 0; first < planes.Length; first += Group)
        {
            for (var column = 0; column < Group; column++)
                Tabulate(cells, planes[first + column].Span, squares, column);
            _table.AddTo(sums[Index(0, first)..], signs, cells.Length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLane Term(ReadOnlySpan<TLane> beliefs, double[] values, int cell, bool squares) =>
        cell < 0 ? TLane.Of(0) : (squares ? beliefs[cell] * beliefs[cell] : beliefs[cell]) * TLane.Of(values[cell]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Tabulate(int[] cells, ReadOnlySpan<TLane> beliefs, bool squares, int column)
    {
        for (var first = 0; first + 3 < cells.Length; first += 4)
        {
            SignTable<TLane>.Tabulate(
                ref Unsafe.Add(ref _table.At(first), column), Term(beliefs, z, cells[first], squares), Term(beliefs, z, cells[first + 1], squares),
                Term(beliefs, z, cells[first + 2], squares), Term(beliefs, z, cells[first + 3], squares));
        }
    }
}
