using System.Runtime.InteropServices;
using ClusterEstimation.Methods.Bubbles.ConfidenceSets;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using CsCheck;

namespace ClusterEstimation.Tests.Methods.Bubbles;

public class SignScreenTests
{
    /// <summary>
    /// Grids from far stationary to overflowing. Half the thresholds are within rounding of a cell's own root, where a sign is hardest to tell.
    /// </summary>
    [Fact]
    public void The_counts_are_those_of_simulating_every_cell()
    {
        var (screened, undecided) = (0L, 0L);
        Gen.Select(Gen.Int[2, 700], Gen.Int[27, 260], Gen.Double[-60, 400], Gen.Double[-20, 4], Gen.Double[0, 1.5], Gen.Int, Property.OneOf(128, 256, 512))
            .ForAll(
            drawn =>
            {
                var (steps, count, start, logWidth, volatility, seed, bits) = drawn;
                var (growth, width) = (seed % 3 == 0 ? start : start / 20, Math.Exp(seed % 5 == 0 ? logWidth : 2 + (logWidth / 12)));
                double[] coefficients = [.. Enumerable.Range(0, count).Select(cell => Math.Exp((growth + (width * cell / count)) / Math.Max(steps, 10)))];
                var (inSpans, simulated) = LaneWidth.At(bits, new Trial(steps, coefficients, volatility * volatility, seed));
                (screened, undecided) = (screened + inSpans, undecided + simulated);
            },
            cases: int.Parse(Environment.GetEnvironmentVariable("FUZZ_CASES") ?? "1500"));
        Assert.InRange(undecided, screened / 1000, screened / 2);
    }

    private sealed record Trial(int Steps, double[] Coefficients, double Volatility, int Seed) : ILaneWork<(int InSpans, long Simulated)>
    {
        public (int InSpans, long Simulated) With<TLane>()
            where TLane : unmanaged, ILane<TLane>
        {
            var (paths, random) = (new RootComparer<RandomRoot, TLane>(Steps), new Random(Seed));
            var factors = MemoryMarshal.Cast<TLane, double>(paths.Factors);
            var shocks = MemoryMarshal.Cast<TLane, double>(paths.Addends);
            new RandomStream(random.Next(), RandomPurpose.Data).FillNormal(factors);
            new RandomStream(random.Next(), RandomPurpose.Data).FillNormal(shocks);
            foreach (ref var factor in factors)
                factor = Math.Exp(Volatility * factor);

            var (k, y, cross, squares) = (Coefficients[random.Next(Coefficients.Length)], 0.0, 0.0, 0.0);
            for (var t = 0; t < factors.Length; t += TLane.Count)
                (cross, squares, y) = (cross + (y * ((k * factors[t] * y) + shocks[t])), squares + (y * y), (k * factors[t] * y) + shocks[t]);
            var threshold = random.Next(2) == 0 && double.IsFinite(cross / squares) ? cross / squares : k * (0.9 + (0.2 * random.NextDouble()));

            var cells = Array.ConvertAll(Coefficients, coefficient => new PathCell(coefficient, threshold));
            var (spans, screen, draws) = (DriftSpan.Of(cells, Steps), new SignScreen<TLane>(paths), random.Next(1, 12));
            int[] expected = new int[2 * cells.Length], actual = new int[2 * cells.Length];
            paths.Count(cells, draws, expected, expected.AsSpan(cells.Length), default);
            screen.Count(cells, spans, draws, actual, actual.AsSpan(cells.Length), default);
            Assert.Equal(expected, actual);
            return (spans.Sum(span => span.Count), screen.Undecided);
        }
    }
}
