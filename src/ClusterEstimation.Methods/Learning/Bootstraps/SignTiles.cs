using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>The cells of one period that belong to a run of cohorts, in fours.</summary>
/// <param name="FirstCohort">That of the first place.</param>
/// <param name="Cells">The cell of each cohort from there on; −1 where there is none.</param>
internal sealed record Tile(int FirstCohort, int[] Cells);

/// <summary>A panel cut into tiles, and the signs of some draws as bits.</summary>
internal sealed class SignTiles
{
    /// <summary>The most cells of a tile: half a word, so that its table of sums stays in the fastest cache.</summary>
    public const int Size = 32;

    /// <summary>Enough for the data and 99 draws, and a multiple of 8.</summary>
    public const int MostDraws = 104;

    private readonly AlignedLanes<Lane512> _words, _drawn;

    public SignTiles(PanelShape shape)
    {
        var byPeriod = Enumerable.Range(0, shape.Count).GroupBy(cell => (Period: shape.PeriodOf[cell], Run: shape.CohortOf[cell] / Size)).ToList();
        Tiles = [.. byPeriod.Select(cells =>
        {
            var first = shape.CohortOf[cells.First()] / 4 * 4;
            var slots = Enumerable.Repeat(-1, (shape.CohortOf[cells.Last()] / 4 * 4) + 4 - first).ToArray();
            foreach (var cell in cells)
                slots[shape.CohortOf[cell] - first] = cell;
            return new Tile(first, slots);
        })];
        Starts = [.. Enumerable.Range(0, Tiles.Length).Where(tile => tile == 0 || byPeriod[tile].Key.Period != byPeriod[tile - 1].Key.Period), Tiles.Length];
        (_words, _drawn) = (new(WordsFor(Tiles.Length * Size) * MostDraws / Lane512.Count), new(WordsFor(Tiles.Length * Size)));
    }

    public Tile[] Tiles { get; }

    /// <summary>Each period's first tile, and then their count.</summary>
    public int[] Starts { get; }

    /// <summary>Draws so many signs for each of some consecutive draws. Draw 0 flips nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw<TLane>(RandomStream first, int draws, int signs)
        where TLane : unmanaged, ILane<TLane>
    {
        Span<TLane> drawn = MemoryMarshal.Cast<double, TLane>(_drawn.Numbers)[..WordsFor(signs)], words = MemoryMarshal.Cast<double, TLane>(_words.Numbers);
        for (var draw = 0; draw < draws; draw += TLane.Count)
        {
            (first with { Draw = first.Draw + draw }).FillDraws<RawBits, TLane>(drawn);
            for (var word = 0; word < drawn.Length; word++)
                words[((word * MostDraws) + draw) / TLane.Count] = drawn[word];
        }

        for (var word = 0; first.Draw == 0 && word < drawn.Length; word++)
            _words.Numbers[word * MostDraws] = 0;
    }

    /// <summary>The signs from one on: those of a cohort, or with <see cref="Size"/> times a tile's number, those of its own cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Signs From(int sign, int draws) => new(MemoryMarshal.Cast<double, ulong>(_words.Numbers.Slice(sign / 64 * MostDraws, draws)), sign % 64);

    private static int WordsFor(int signs) => (signs + 63) / 64;
}
