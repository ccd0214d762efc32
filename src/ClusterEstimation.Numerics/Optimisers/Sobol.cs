using System.Numerics;

namespace ClusterEstimation.Numerics.Optimisers;

/// <summary>Sobol's sequence in the unit cube, in Gray-code order, with the direction numbers of Joe and Kuo (2008).</summary>
internal static class Sobol
{
    private const int Bits = 30;

    /// <summary>For each dimension after the first, its primitive polynomial as bits and then its initial numbers.</summary>
    private static readonly int[][] Seeds =
    [
        [3, 1], [7, 1, 3], [11, 1, 3, 1], [13, 1, 1, 1], [19, 1, 1, 3, 3], [25, 1, 3, 5, 13], [37, 1, 1, 5, 5, 17], [41, 1, 1, 5, 5, 5],
        [47, 1, 1, 7, 11, 19], [55, 1, 1, 5, 1, 1], [59, 1, 1, 1, 3, 11], [61, 1, 3, 5, 5, 31], [67, 1, 3, 3, 9, 7, 49], [91, 1, 1, 1, 15, 21, 21],
        [97, 1, 3, 1, 13, 27, 49], [103, 1, 1, 1, 15, 7, 5], [109, 1, 3, 1, 15, 13, 25], [115, 1, 1, 5, 5, 19, 61], [131, 1, 3, 7, 11, 23, 15, 103],
        [137, 1, 3, 7, 13, 13, 15, 69], [143, 1, 1, 3, 13, 7, 35, 63], [145, 1, 3, 5, 9, 1, 25, 53], [157, 1, 3, 1, 13, 9, 35, 107],
        [167, 1, 3, 1, 5, 27, 61, 31], [171, 1, 1, 5, 11, 19, 41, 61], [185, 1, 3, 5, 3, 3, 13, 69], [191, 1, 1, 7, 13, 1, 19, 1],
        [193, 1, 3, 7, 5, 13, 19, 59], [203, 1, 1, 3, 9, 25, 29, 41], [211, 1, 3, 5, 13, 23, 1, 55], [213, 1, 3, 7, 3, 13, 59, 17],
    ];

    private static readonly int[][] Directions = [[.. Enumerable.Repeat(1, Bits)], .. Seeds.Select(Extend)];

    /// <summary>One coordinate, of up to 32, of one point. Point 0 is the origin.</summary>
    public static double Coordinate(int point, int dimension)
    {
        var sum = 0;
        for (var gray = point ^ (point >> 1); gray != 0; gray &= gray - 1)
        {
            var bit = BitOperations.TrailingZeroCount(gray);
            sum ^= Directions[dimension][bit] << (Bits - 1 - bit);
        }

        return (double)sum / (1 << Bits);
    }

    private static int[] Extend(int[] seed)
    {
        var (degree, numbers) = (seed.Length - 1, seed[1..].ToList());
        while (numbers.Count < Bits)
        {
            var next = numbers[^degree];
            for (var k = 1; k <= degree; k++)
                next ^= ((seed[0] >> (degree - k)) & 1) * (numbers[^k] << k);
            numbers.Add(next);
        }

        return [.. numbers];
    }
}
