using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Security.Cryptography;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;
using CsCheck;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Tests.Numerics;

public class FastDrawsTests
{
    private static readonly RandomStream First = JobSeed.Stream(JobSeed.Of(1, Generator.Fast), RandomPurpose.Data);

    [Fact]
    public void The_words_are_those_of_the_cipher_on_the_documented_counters()
    {
        var hash = new Ars(0xB7E1_5162_8AED_2A6A, 0xBF71_5880_9CF4_F3C7);
        var key = hash.Encrypt<SoftwareAesRound>(
            hash.Encrypt<SoftwareAesRound>(Vector128.Create(1UL, 7)) ^ Vector128.Create(2UL, 3));
        var expected = Enumerable.Range(5, 150)
            .Select(at => new Ars(key[0], key[1]).Encrypt<SoftwareAesRound>(Vector128.Create(11, (ulong)at / 2))[at % 2]);

        var words = new double[150];
        (First with { Purpose = RandomPurpose.Bootstrap, Replication = 7, Draw = 11, Channel = 3 })
            .FillFrom<RawBits>(5, words);
        Assert.Equal(expected, words.Select(BitConverter.DoubleToUInt64Bits));
    }

    /// <summary>Users' results rest on these, which include the ziggurat's rare cases.</summary>
    [Fact]
    public void The_normals_are_those_that_were_released() =>
        Assert.Equal(
            "cc6bf442275a971e",
            Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(Normals(First, 200_000).AsSpan())), 0, 8));

    [Fact]
    public void Any_part_of_a_sequence_is_the_same_in_any_lane_of_any_width() =>
        Gen.Select(Gen.Long[0, 1L << 40], Gen.Int[0, 900], Gen.Int[0, 300], Property.OneOf(128, 256, 512)).ForAll(one =>
        {
            var (draw, length, skipped, bits) = one;
            var (stream, part) = (First with { Draw = draw }, new double[length]);
            stream.FillFrom<Normal>(skipped, part);
            Assert.Equal(Normals(stream, skipped + length)[skipped..], part);

            var rows = LaneWidth.At(bits, new Rows(stream, length, skipped / 4 * 4));
            for (var lane = 0; lane < bits / 64; lane++)
            {
                var own = Normals(stream with { Draw = draw + lane }, (skipped / 4 * 4) + length)[^length..];
                Assert.Equal(own, rows.Where((_, i) => i % (bits / 64) == lane));
            }
        });

    [Fact]
    public void The_normals_have_their_law_into_the_tails()
    {
        var draws = Normals(First, 4_000_000);
        foreach (var cut in new[] { -4.3, -3, -2, -1, -0.2, 0, 0.5, 1.5, 2.5, 3.5, 4.3 })
        {
            var share = MathNet.Numerics.Distributions.Normal.CDF(0, 1, cut);
            Near.Simulated(
                share, (draws.Count(z => z < cut) / (double)draws.Length, Math.Sqrt(share * (1 - share) / draws.Length)));
        }
    }

    [Fact]
    public void Neighbouring_addresses_and_positions_are_uncorrelated()
    {
        const int Count = 100_000;
        RandomStream[] others =
        [
            First with { Seed = 2 }, First with { Purpose = RandomPurpose.Shocks }, First with { Replication = 1 },
            First with { Draw = 1 }, First with { Channel = 1 }, First with { Generator = Generator.Original },
        ];
        var own = Normals(First, Count + 1);
        foreach (var other in others.Select(stream => Normals(stream, Count)).Append(own[1..]))
        {
            Near.Simulated(0, (Correlation.Pearson(own[..Count], other), 1 / Math.Sqrt(Count)));
            Near.Simulated(
                0, (Correlation.Pearson(own[..Count].Select(Math.Abs), other.Select(Math.Abs)), 1 / Math.Sqrt(Count)));
        }
    }

    [Fact]
    public void A_users_own_stream_is_of_the_original_generator_whatever_its_seed() =>
        Assert.Equal(Generator.Original, new RandomStream(JobSeed.Of(1, Generator.Fast), RandomPurpose.Data).Generator);

    private static double[] Normals(RandomStream stream, int count)
    {
        var normals = new double[count];
        stream.FillNormal(normals);
        return normals;
    }

    private sealed record Rows(RandomStream Stream, int Length, int Skipped) : ILaneWork<double[]>
    {
        public double[] With<TLane>()
            where TLane : unmanaged, ILane<TLane>
        {
            var rows = new TLane[Length];
            Stream.FillDraws<Normal, TLane>(rows, Skipped);
            return MemoryMarshal.Cast<TLane, double>(rows.AsSpan()).ToArray();
        }
    }
}
