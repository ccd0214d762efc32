using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;
using CsCheck;
using MathNet.Numerics.Statistics;
using Gaussian = MathNet.Numerics.Distributions.Normal;

namespace ClusterEstimation.Tests.Numerics;

// Statistical bounds are four standard errors, or the 0.1% point of a test.
public class RandomStreamTests
{
    private static readonly RandomStream Stream = new(1, RandomPurpose.Data);

    /// <summary>Counter, key and output of threefry4x64 with 20 rounds, from Random123's kat_vectors.</summary>
    [Theory]
    [InlineData("0 0 0 0", "0 0 0 0", "09218ebde6c85537 55941f5266d86105 4bd25e16282434dc ee29ec846bd2e40b")]
    [InlineData(
        "ffffffffffffffff ffffffffffffffff ffffffffffffffff ffffffffffffffff",
        "ffffffffffffffff ffffffffffffffff ffffffffffffffff ffffffffffffffff",
        "29c24097942bba1b 0371bbfb0f6f4e11 3c231ffa33f83a1c cd29113fde32d168")]
    [InlineData(
        "243f6a8885a308d3 13198a2e03707344 a4093822299f31d0 082efa98ec4e6c89",
        "452821e638d01377 be5466cf34e90c6c be5466cf34e90c6c c0ac29b7c97c50dd",
        "a7e8fde591651bd9 baafd0c30138319b 84a5c1a729e685b9 901d406ccebc1ba4")]
    public void Threefry_gives_the_known_answers(string counter, string key, string expected)
    {
        static ulong[] Words(string text) => [.. text.Split(' ').Select(word => Convert.ToUInt64(word, 16))];
        Assert.All([128, 256, 512], bits => Assert.Equal(Words(expected), LaneWidth.At(bits, new Encrypt(Words(counter), Words(key)))));
    }

    [Fact]
    public void A_stream_is_the_same_at_any_width_in_any_lane_and_at_any_length() => Gen.Select(Gen.Long[0, 1L << 40], Gen.Int[1, 70]).ForAll(drawn =>
    {
        var stream = Stream with { Replication = 3, Draw = drawn.Item1 };
        var expected = Normals(stream, 100)[..drawn.Item2];
        foreach (var bits in new[] { 128, 256, 512 })
            Assert.All(LaneWidth.At(bits, new EveryRoute(stream, drawn.Item2)), actual => Assert.Equal(expected, actual));
    });

    [Fact]
    public void Normals_have_the_right_tails_out_to_five_standard_deviations()
    {
        const int Streams = 1000, Length = 100_000;
        double[] cuts = [0, 1, 2, 3, 4, 4.5, 5];
        var (above, below) = (new long[cuts.Length], new long[cuts.Length]);
        var normals = new double[Length];
        for (var draw = 0; draw < Streams; draw++)
        {
            (Stream with { Draw = draw }).FillNormal(normals);
            foreach (var z in normals)
            {
                for (var i = 0; i < cuts.Length && Math.Abs(z) > cuts[i]; i++)
                    (z > 0 ? above : below)[i]++;
            }
        }

        foreach (var (i, cut) in cuts.Index())
        {
            var p = Gaussian.CDF(0, 1, -cut);
            var (mean, error) = (p * Streams * Length, Math.Sqrt(p * (1 - p) * Streams * Length));
            Assert.All([above[i], below[i]], count => Assert.InRange(count, mean - (4 * error), mean + (4 * error)));
        }
    }

    [Fact]
    public void Normals_and_uniforms_pass_Kolmogorov_Smirnov()
    {
        var uniforms = new double[500_000];
        Stream.FillUniform(uniforms);
        foreach (var sample in new[] { uniforms, [.. Normals(Stream, uniforms.Length).Select(z => Gaussian.CDF(0, 1, z))] })
        {
            var distance = sample.Order().Select((u, i) => Math.Abs(u - ((i + 0.5) / sample.Length))).Max();
            Assert.InRange(distance * Math.Sqrt(sample.Length), 0, 1.95);
        }
    }

    [Fact]
    public void The_most_extreme_words_give_finite_variates()
    {
        Lane128[] words = [Lane128.OfBits(0), Lane128.OfBits(0), Lane128.OfBits(ulong.MaxValue), Lane128.OfBits(ulong.MaxValue)];
        Assert.Equal(Math.ScaleB(1, -53), Uniform.FromWord(words[0])[0]);
        Assert.Equal(1 - Math.ScaleB(1, -53), Uniform.FromWord(words[2])[0]);
        Normal.FromWords<Lane128>(words);
        Assert.Equal(Math.Sqrt(2 * 53 * Math.Log(2)), double.Hypot(words[0][0], words[1][0]), 1e-14);
        Assert.InRange(double.Hypot(words[2][0], words[3][0]), 1e-9, 1e-7);
    }

    [Fact]
    public void Neighbouring_streams_and_successive_values_are_independent()
    {
        const int Length = 200_000;
        RandomStream[] streams =
        [
            Stream, Stream with { Seed = 2 }, Stream with { Purpose = RandomPurpose.Shocks }, Stream with { Replication = 1 },
            Stream with { Draw = 1 }, Stream with { Draw = 1L << 32 }, Stream with { Channel = 1 },
        ];
        var first = Normals(Stream, Length + 4);
        double[][] samples = [.. streams.Select(stream => Normals(stream, Length)), .. Enumerable.Range(1, 4).Select(lag => first[lag..(Length + lag)])];
        for (var i = 0; i < samples.Length; i++)
        {
            for (var j = 0; j < i; j++)
            {
                Assert.InRange(Correlation.Pearson(samples[i], samples[j]) * Math.Sqrt(Length), -4, 4);
                Assert.InRange(Correlation.Pearson(samples[i].Select(z => z * z), samples[j].Select(z => z * z)) * Math.Sqrt(Length), -4, 4);
            }
        }
    }

    private static double[] Normals(RandomStream stream, int count)
    {
        var normals = new double[count];
        stream.FillNormal(normals);
        return normals;
    }

    private sealed class Encrypt(ulong[] counter, ulong[] key) : ILaneWork<ulong[]>
    {
        public ulong[] With<TLane>()
            where TLane : unmanaged, ILane<TLane>
        {
            TLane[] words = [.. counter.Select(word => TLane.OfBits(word))];
            new Threefry(key[0], key[1], key[2], key[3]).Encrypt<TLane>(words);
            return [.. words.Select(word => BitConverter.DoubleToUInt64Bits(word[TLane.Count - 1]))];
        }
    }

    /// <summary>The stream as one sequence, and as each lane of a batch of draws.</summary>
    private sealed class EveryRoute(RandomStream stream, int length) : ILaneWork<List<double[]>>
    {
        public List<double[]> With<TLane>()
            where TLane : unmanaged, ILane<TLane>
        {
            List<double[]> routes = [new double[length]];
            stream.FillSequence<Normal, TLane>(routes[0]);
            for (var lane = 0; lane < TLane.Count; lane++)
            {
                var batch = new TLane[length];
                (stream with { Draw = stream.Draw - lane }).FillDraws<Normal, TLane>(batch);
                routes.Add([.. batch.Select(values => values[lane])]);
            }

            return routes;
        }
    }
}
