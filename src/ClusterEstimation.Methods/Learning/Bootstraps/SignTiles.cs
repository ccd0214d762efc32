using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>The cells of one period whose cohorts share a word of signs, in fours.</summary>
/// <param name="Word">Which word, counting by cohort.</param>
/// <param name="FirstBit">That of the first four.</param>
/// <param name="Cells">The cell for each bit from there on; −1 where there is none.</param>
internal sealed record Tile(int Word, int FirstBit, int[] Cells);

/// <summary>A panel cut into tiles, and the signs of some draws as bits, of which a set one flips its cell.</summary>
internal sealed class SignTiles
{
    /// <summary>The bits of a word, which one uniform number supplies.</summary>
    public const int Bits = 48;

    /// <summary>Enough for the data and 99 draws, and a multiple of 8.</summary>
    public const int MostDraws = 104;

    private readonly ulong[] _words;
    private readonly double[] _uniforms;

    public SignTiles(PanelShape shape)
    {
        var byPeriod = Enumerable.Range(0, shape.Count).GroupBy(cell => (Period: shape.PeriodOf[cell], Word: shape.CohortOf[cell] / Bits)).ToList();
        Tiles = [.. byPeriod.Select(cells =>
        {
            var first = shape.CohortOf[cells.First()] / 4 * 4;
            var slots = Enumerable.Repeat(-1, (shape.CohortOf[cells.Last()] / 4 * 4) + 4 - first).ToArray();
            foreach (var cell in cells)
                slots[shape.CohortOf[cell] - first] = cell;
            return new Tile(cells.Key.Word, first % Bits, slots);
        })];
        Starts = [.. Enumerable.Range(0, Tiles.Length).Where(tile => tile == 0 || byPeriod[tile].Key.Period != byPeriod[tile - 1].Key.Period), Tiles.Length];
        (_words, _uniforms) = (new ulong[Tiles.Length * MostDraws], new double[Tiles.Length]);
    }

    public Tile[] Tiles { get; }

    /// <summary>Each period's first tile, and then their count.</summary>
    public int[] Starts { get; }

    /// <summary>Draws so many words for each of some consecutive draws. Draw 0 flips nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(RandomStream first, int draws, int words)
    {
        for (var draw = 0; draw < draws; draw++)
        {
            (first with { Draw = first.Draw + draw }).FillUniform(_uniforms.AsSpan(0, words));
            var scale = first.Draw + draw == 0 ? 0 : (double)(1L << Bits);
            for (var word = 0; word < words; word++)
                _words[(word * MostDraws) + draw] = (ulong)double.ConvertToIntegerNative<long>(_uniforms[word] * scale);
        }
    }

    /// <summary>One word of each draw.</summary>
    public ReadOnlySpan<ulong> Words(int word, int draws) => _words.AsSpan(word * MostDraws, draws);
}
