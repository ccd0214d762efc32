using ClusterEstimation.Methods.Equilibria;
using ClusterEstimation.Methods.Storage;
using ClusterEstimation.Methods.Storage.Estimation;
using ClusterEstimation.Numerics;
using CsCheck;

namespace ClusterEstimation.Tests.Methods.Storage;

/// <summary>The fast search against brute force, which shares no code with it.</summary>
public class SearchTests
{
    private static readonly (StorageMarket Market, Policy Policy)[] Designs =
        [.. Enumerable.Range(1, 3).Select(design => new StorageMarket(new() { Design = design })).Select(m => (m, EndogenousGrid.Solve(m, default)))];

    /// <summary>Kinds 0 to 2 are the paper's designs, 3 is a random walk, and 4 has few distinct prices.</summary>
    private static Gen<PriceSample> Samples(int longest) => Gen.Select(Gen.Int[0, 4], Gen.Int[10, longest], Gen.Long[1, 1L << 40], (kind, size, seed) =>
    {
        var (sample, stream) = (new PriceSample(size), new RandomStream(seed, RandomPurpose.Data));
        var logs = sample.LogPrices;
        stream.FillNormal(logs);
        for (var t = 0; t < size; t++)
            logs[t] = kind == 3 ? (0.2 * logs[t]) + (t > 0 ? logs[t - 1] : 0) : 0.1 * Math.Round(2 * logs[t]);
        if (kind < 3)
            Assert.Null(new PricePath(Designs[kind].Market, Designs[kind].Policy, size).Simulate(stream, 0, logs));
        Assert.True(sample.Prepare());
        return sample;
    });

    [Fact]
    public void The_profile_is_exact_at_any_trend_with_any_weights() =>
        Gen.Select(Samples(300), Gen.Double[-3.7, 3.7], Gen.Int[0, 2].Array[300], Gen.Bool).ForAll(
        drawn =>
        {
            var (sample, drift) = (drawn.Item1, Math.Pow(drawn.Item2, 3));
            double[] weights = [.. drawn.Item3.Take(sample.Count).Select((count, row) => drawn.Item4 && row > 0 ? count : 1.0)];
            var profile = new RatioProfile(sample);
            profile.Load(weights);
            var total = sample.Ratios.Zip(weights, (y, weight) => weight * y * y).Sum();
            Assert.Equal(Profile(sample, sample.Parameters(drift, 0, 0).LogLambda, weights), total + profile.At(drift).Value, 1e-11 * total);
        },
        cases: 600);

    [Fact]
    public void The_search_finds_the_global_minimum() => Samples(70).ForAll(
        sample =>
        {
            var weights = Array.ConvertAll(sample.Ratios, _ => 1.0);
            var found = StorageEstimate.Of(sample, new StorageEstimators(sample, box: 10).OneStep(default)).SumOfSquares;
            Assert.Equal(Minimum(sample, slope => Profile(sample, slope, weights)), found, 1e-8 * found);
        },
        cases: 200);

    [Fact]
    public void The_log_linear_search_finds_the_global_minimum() => Samples(40).ForAll(
        sample =>
        {
            var fit = new StorageEstimators(sample, box: 10).LogLinear(default);
            var found = LogSquares(sample, Math.Log(fit[0]), Math.Log(fit[1]));
            double Best(double slope)
            {
                double[] levels = [.. sample.LogPrices.SkipLast(1).Select((log, row) => log - (slope * (row + 1))).Order()];
                return levels.Zip(levels.Skip(1), (low, high) =>
                {
                    // Between two prices the sum is a parabola in the level.
                    var (a, b, c) = (LogSquares(sample, slope, low), LogSquares(sample, slope, (low + high) / 2), LogSquares(sample, slope, high));
                    var share = a + c - (2 * b) > 0 ? Math.Clamp(0.5 + ((a - c) / (4 * (a + c - (2 * b)))), 0, 1) : 0;
                    return Math.Min(Math.Min(a, c), LogSquares(sample, slope, low + (share * (high - low))));
                }).Min();
            }

            Assert.Equal(Minimum(sample, Best), found, 1e-7 * found);
        },
        cases: 40);

    private static double LogSquares(PriceSample sample, double slope, double level)
    {
        double sum = 0, squares = 0;
        for (var row = 0; row < sample.Count; row++)
        {
            var residual = sample.LogPrices[row + 1] - sample.LogPrices[row] - Math.Min(0, level + (slope * (row + 1)) - sample.LogPrices[row]);
            (sum, squares) = (sum + residual, squares + (residual * residual));
        }

        return squares - (sum * sum / sample.Count);
    }

    /// <summary>Tries every slope through two prices, where alone their order changes, and a dense grid; then narrows around the best few.</summary>
    private static double Minimum(PriceSample sample, Func<double, double> profile)
    {
        var (logs, n, least, most) = (sample.LogPrices, sample.Count, sample.Parameters(-10, 0, 0).LogLambda, sample.Parameters(10, 0, 0).LogLambda);
        var through = from i in Enumerable.Range(0, n) from j in Enumerable.Range(0, i) select (logs[i] - logs[j]) / (i - j);
        double[] slopes = [.. through.Where(s => s > least && s < most).Concat(Enumerable.Range(0, 401).Select(i => least + ((most - least) * i / 400)))
            .DistinctBy(slope => Math.Round(slope, 12)).Order()];
        var values = Array.ConvertAll(slopes, slope => profile(slope));
        return Enumerable.Range(1, slopes.Length - 1).OrderBy(i => Math.Min(values[i - 1], values[i])).Take(16).Min(i =>
        {
            var (low, high) = (slopes[i - 1], slopes[i]);
            for (var step = 0; step < 40; step++)
            {
                var (left, right) = (low + (0.45 * (high - low)), high - (0.45 * (high - low)));
                (low, high) = profile(left) < profile(right) ? (low, right) : (left, high);
            }

            return Math.Min(profile(low), values.Min());
        });
    }

    /// <summary>Sorts the rows, and takes the threshold on each price and at its best between each two.</summary>
    private static double Profile(PriceSample sample, double slope, double[] weights)
    {
        var rows = sample.Ratios.Select((y, row) => (Y: y, W: Math.Exp((slope * row) - sample.LogPrices[row]), Weight: weights[row]))
            .Where(row => row.Weight > 0).OrderBy(row => row.W).ToArray();
        double yw = 0, ww = 0, gain = 0, previous = 0, rest = rows.Sum(row => row.Weight * row.Y), count = weights.Sum();
        foreach (var (y, w, weight) in rows)
        {
            var ceiling = ww > 0 ? Math.Clamp(rest * ww / (yw * count), previous, w) : w;
            gain = Math.Max(gain, new[] { ceiling, w }.Max(c => Math.Pow(yw + (rest * c), 2) / (ww + (count * c * c))));
            (yw, ww, rest, count, previous) = (yw + (weight * y * w), ww + (weight * w * w), rest - (weight * y), count - weight, w);
        }

        return rows.Sum(row => row.Weight * row.Y * row.Y) - gain;
    }
}
