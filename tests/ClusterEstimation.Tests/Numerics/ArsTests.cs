using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;
using CsCheck;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace ClusterEstimation.Tests.Numerics;

public class ArsTests
{
    /// <summary>Random123's known answers for ars4x32 with seven rounds, as 64-bit words with the low one first.</summary>
    [Theory]
    [InlineData(0UL, 0UL, 0UL, 0UL, 0xc45798f3dacf61ff, 0x101e27f3113c7eeb)]
    [InlineData(~0UL, ~0UL, ~0UL, ~0UL, 0xbb547ef9fbaaff1f, 0x7aaa969b13d8cd78)]
    [InlineData(0x85a308d3243f6a88, 0x0370734413198a2e, 0x299f31d0a4093822, 0xec4e6c89082efa98, 0xf67d43bad1df87af, 0x393dcb2d4f66afdb)]
    public void The_generator_gives_its_known_answers(ulong low, ulong high, ulong lowKey, ulong highKey, ulong first, ulong second)
    {
        var (generator, counter) = (new Ars(lowKey, highKey), Vector128.Create(low, high));
        Assert.Equal(Vector128.Create(first, second), generator.Encrypt<AesRound>(counter));
        Assert.Equal(Vector128.Create(first, second), generator.Encrypt<SoftwareAesRound>(counter));
    }

    [Fact]
    public void Software_gives_the_bits_of_the_instructions() => Gen.ULong.Array[4].ForAll(words =>
    {
        var (generator, counter) = (new Ars(words[0], words[1]), Vector128.Create(words[2], words[3]));
        Assert.Equal(generator.Encrypt<AesRound>(counter), generator.Encrypt<SoftwareAesRound>(counter));
    });

    [Fact]
    public void A_draw_is_the_same_in_any_lane_of_any_batch() => Gen.Select(Gen.Long[0, 1L << 36], Gen.Int[1, 700]).ForAll(
        drawn =>
        {
            var (first, count) = drawn;
            var alone = Enumerable.Range(0, 8).Select(lane => Normals<Lane64>(first + lane, count)).ToArray();
            double[] Expected(int lanes) => [.. Enumerable.Range(0, count * lanes).Select(i => alone[i % lanes][i / lanes])];
            Assert.Equal(Expected(2), Normals<Lane128>(first, count));
            Assert.Equal(Expected(4), Normals<Lane256>(first, count));
            Assert.Equal(Expected(8), Normals<Lane512>(first, count));
        },
        cases: 40);

    [Fact]
    public void The_layers_have_equal_areas_that_add_up_to_the_curves()
    {
        var tail = Math.Sqrt(2 * Math.PI) * Normal.CDF(0, 1, -Ziggurat.Edge);
        Near.Relative(Ziggurat.Area, (Ziggurat.Edge * Curve(Ziggurat.Edge)) + tail, 1e-12);
        var widths = Ziggurat.Widths;
        for (var layer = 1; layer < Ziggurat.Layers; layer++)
            Near.Relative(Ziggurat.Area, widths[layer] * (Curve(widths[layer + 1]) - Curve(widths[layer])), 1e-9);
    }

    [Fact]
    public void In_a_thin_layer_the_curve_keeps_near_its_chord()
    {
        for (var layer = Ziggurat.ThinFrom; layer < Ziggurat.ThinTo; layer++)
        {
            var (outer, inner) = (Ziggurat.Widths[layer], Ziggurat.Widths[layer + 1]);
            double Height(double share) => (Curve(outer + (share * (inner - outer))) - Curve(outer)) / (Curve(inner) - Curve(outer));
            Assert.InRange(Enumerable.Range(1, 99).Max(step => Math.Abs(Height(step / 100.0) - (step / 100.0))), 0, Ziggurat.ChordGap);
        }
    }

    [Fact]
    public void Normal_draws_follow_their_law() => AssertNormal(batches: 5_000, farthest: 4.5);

    [Fact(Explicit = true)]
    public void Ten_billion_normal_draws_follow_their_law_to_six_deviations() => AssertNormal(batches: 2_500_000, farthest: 6);

    [Fact]
    public void The_tail_follows_its_law()
    {
        // All ones but for the layer: the far end of the bottom one, which stands for the tail.
        const ulong InTail = ~0UL << 12;
        var words = new Counted();
        var beyond = Normal.CDF(0, 1, -Ziggurat.Edge);
        var counts = new long[100];
        for (var draw = 0; draw < 200_000; draw++)
            counts[(int)(100 * Normal.CDF(0, 1, -Ziggurat.Draw(InTail, ref words)) / beyond)]++;
        Frequencies.AssertFit(counts, [.. Enumerable.Repeat(0.01, 100)]);
    }

    [Fact]
    public void Draws_use_every_bit_of_a_double()
    {
        var draws = Normals<Lane256>(0, 25_000);
        Assert.Equal(draws.Length, draws.Distinct().Count());
        for (var bit = 0; bit < 32; bit++)
            Assert.InRange(draws.Count(draw => ((BitConverter.DoubleToUInt64Bits(draw) >> bit) & 1) == 1), 49_200, 50_800);
    }

    [Fact]
    public void Neighbouring_replications_positions_and_channels_are_uncorrelated()
    {
        var (draws, others) = (Normals<Lane128>(0, 200_000), Normals<Lane128>(0, 200_000, channel: 1));
        foreach (var next in new[] { draws[1..], draws[2..], others })
        {
            Assert.InRange(draws.Zip(next, (a, b) => a * b).Average() * Math.Sqrt(next.Length), -4, 4);
            Assert.InRange(draws.Zip(next, (a, b) => ((a * a) - 1) * ((b * b) - 1) / 2).Average() * Math.Sqrt(next.Length), -4, 4);
        }
    }

    private static double Curve(double x) => Math.Exp(-x * x / 2);

    private static double[] Normals<TLane>(long first, int count, int channel = 0)
        where TLane : unmanaged, ILane<TLane>
    {
        var rows = new TLane[count];
        new ArsStream(seed: 1, RandomPurpose.Data, channel).FillNormal<TLane>(rows, first, Positions(count));
        return MemoryMarshal.Cast<TLane, double>(rows).ToArray();
    }

    private static ulong[] Positions(int count) => [.. Enumerable.Range(0, count).Select(position => (ulong)position)];

    /// <summary>In bins a twentieth of a deviation wide, of which the outermost take all that lies beyond.</summary>
    private static void AssertNormal(int batches, double farthest)
    {
        var bins = (int)(40 * farthest);
        var (stream, positions, rows) = (new ArsStream(seed: 2, RandomPurpose.Data, channel: 0), Positions(1000), new Lane256[1000]);
        var counts = new long[bins];
        for (var batch = 0L; batch < batches; batch++)
        {
            stream.FillNormal<Lane256>(rows, 4 * batch, positions);
            foreach (var draw in MemoryMarshal.Cast<Lane256, double>(rows))
                counts[Math.Clamp((int)(20 * (draw + farthest)), 0, bins - 1)]++;
        }

        double Below(int bin) => bin == 0 ? 0 : bin == bins ? 1 : Normal.CDF(0, 1, (bin / 20.0) - farthest);
        Frequencies.AssertFit(counts, [.. Enumerable.Range(0, bins).Select(bin => Below(bin + 1) - Below(bin))]);
    }

    private struct Counted : IWords
    {
        private ulong _used;

        public ulong Next() => new Ars(1, 2).Encrypt<AesRound>(Vector128.Create(_used++, 0))[0];
    }
}
