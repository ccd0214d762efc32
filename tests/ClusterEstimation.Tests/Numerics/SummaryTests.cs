using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Summaries;
using CsCheck;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Tests.Numerics;

public class SummaryTests
{
    [Fact]
    public void An_exact_sum_loses_nothing_to_cancellation_order_or_grouping() =>
        Gen.Select(Gen.Select(Gen.Double[-1, 1], Gen.Int[-1070, 1000], Math.ScaleB).Array[1, 60], Gen.Int[-1000, 1000]).ForAll(drawn =>
        {
            var (terms, left) = drawn;
            var (sum, rest) = (new ExactSum(), new ExactSum());
            Array.ForEach(terms, sum.Add);
            sum.Add(left);
            foreach (var term in terms.Order())
                rest.Add(-term);
            sum.Merge(Bytes.Reader(Bytes.Of(rest.Write)));
            Assert.Equal(left, sum.Value);
        });

    [Fact]
    public void Quantiles_are_of_type_7() => Gen.Select(Gen.Double[-9, 9].Array[1, 50], Gen.Double[0, 1]).ForAll(drawn =>
        Assert.Equal(drawn.Item1.QuantileCustom(drawn.Item2, QuantileDefinition.R7), Exact(drawn.Item1).Quantile(drawn.Item2), 1e-9));

    [Theory]
    [InlineData(1e9, 1e-3)]
    [InlineData(0, 1e150)]
    [InlineData(0, 1e-150)]
    public void Moments_hold_at_any_centre_and_scale(double centre, double scale)
    {
        var moments = Exact([centre - scale, centre, centre + scale]).Moments;
        Near.Relative(scale, moments.StandardDeviation, 1e-3);
        Near.Relative(1.5, moments.Kurtosis, 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Binned_quantiles_keep_their_stated_rank_error_however_they_are_merged(bool tied)
    {
        var values = new double[60_000];
        new RandomStream(1, RandomPurpose.Data).FillNormal(values);
        values = Array.ConvertAll(values, z => tied ? Math.Round(z) : 1 / z);
        var pilot = Exact(values[..1000]);
        var (whole, merged) = (new BinnedDistribution(pilot), new BinnedDistribution(pilot));
        whole.Add(values);
        foreach (var chunk in values.Chunk(7001).Reverse())
        {
            var part = new BinnedDistribution(pilot);
            part.Add(chunk);
            merged.Merge(Bytes.Reader(Bytes.Of(part.Write)));
        }

        Assert.Equal(Bytes.Of(whole.Write), Bytes.Of(merged.Write));
        Assert.InRange(merged.RankError, 0, 0.02);
        var exact = Exact(values);
        foreach (var p in new[] { 0.001, 0.05, 0.5, 0.9, 0.9999 })
        {
            var (low, high) = (Math.Min(merged.Quantile(p), exact.Quantile(p)), Math.Max(merged.Quantile(p), exact.Quantile(p)));
            Assert.True(values.Count(value => value > low && value < high) <= merged.RankError * values.Length);
        }
    }

    [Fact]
    public void Counts_of_every_length_in_bytes_are_merged()
    {
        var uniforms = new double[3000];
        new RandomStream(1, RandomPurpose.Data).FillUniform(uniforms);
        var pilot = Exact(uniforms[..1000]);
        var part = new BinnedDistribution(pilot);
        part.Add(uniforms.AsSpan(980));
        for (var doublings = 0; doublings < 36; doublings++)
        {
            var (saved, copy) = (Bytes.Of(part.Write), new BinnedDistribution(pilot));
            using var reader = Bytes.Reader([.. saved, 42]);
            copy.Merge(reader);
            Assert.Equal(42, reader.ReadByte());
            Assert.Equal(saved, Bytes.Of(copy.Write));
            Assert.Equal(2020L << doublings, copy.Count);
            part.Merge(Bytes.Reader(saved));
        }
    }

    private static ExactDistribution Exact(double[] values)
    {
        var distribution = new ExactDistribution();
        distribution.Add(values);
        return distribution;
    }

    [Fact]
    public void A_sum_taken_in_vectors_is_that_of_its_terms_one_by_one() =>
        Gen.OneOf(Gen.Double[-1, 1].Array[1, 512], Gen.Double[0.99, 1].Array[512], Gen.Double.Where(double.IsFinite).Array[1, 512]).ForAll(values =>
        {
            ExactSum single = new(), together = new();
            Array.ForEach(values, single.Add);
            double[] padded = [.. values, .. new double[512 - values.Length]];
            together.Take(System.Runtime.InteropServices.MemoryMarshal.Cast<double, System.Numerics.Vector<double>>(padded.AsSpan()), values.Max(Math.Abs));
            Assert.Equal(Bytes.Of(single.Write), Bytes.Of(together.Write));
        });

    [Fact]
    public void The_radix_order_is_that_of_a_stable_comparing_sort() => Gen.OneOf(
        Gen.Double, Gen.Double[1, 1 + 1e-9], Gen.Double[-1e-3, 1e-3], Property.OneOf(0, -0.0, 1, double.NaN, double.NegativeInfinity, double.Epsilon))
        .Array[0, 300].ForAll(values => Assert.Equal(Enumerable.Range(0, values.Length).OrderBy(i => values[i]), Ranking.Order(values)));

    [Fact]
    public void Moments_are_the_same_one_by_one_and_in_runs() => Gen.OneOf(Gen.Double[-3, 3], Gen.Double[1.9, 2]).Array[1, 3000].ForAll(values =>
    {
        Moments single = new(0.1, 1), together = new(0.1, 1);
        Array.ForEach(values, value => single.Add([value]));
        together.Add([.. values.Order()]);
        Assert.Equal(single.Central, together.Central);
    }, cases: 30);
}
