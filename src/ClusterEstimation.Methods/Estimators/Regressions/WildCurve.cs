using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>A wild bootstrap of one restriction at every tested value, with the same draws for all.</summary>
/// <remarks>Where the sample's t-ratio is t, a draw's is (a + b t)/√(c + 2 d t + e t²).</remarks>
/// <param name="numbers">Those five for each draw in turn.</param>
/// <param name="weights">What the draws were.</param>
internal sealed class WildCurve(double[] numbers, WildWeights weights)
{
    public const int Width = 5;

    /// <summary>A value that is accepted so many standard errors away stands for all beyond it.</summary>
    private const double Farthest = 1L << 40;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double PValue(double ratio, Tail tail = Tail.TwoSided)
    {
        double Oriented(double t) => tail == Tail.TwoSided ? Math.Abs(t) : tail == Tail.Upper ? t : -t;
        var threshold = Oriented(ratio) - (Math.Abs(ratio) * WildTest<Lane64>.Tie);
        var extreme = 0;
        for (var at = 0; at < numbers.Length; at += Width)
        {
            var variance = numbers[at + 2] + (ratio * ((2 * numbers[at + 3]) + (ratio * numbers[at + 4])));
            extreme += Oriented(numbers[at] + (ratio * numbers[at + 1])) < threshold * Math.Sqrt(variance) ? 0 : 1;
        }

        return weights.PValue(Lane64.Of(extreme)).Value;
    }

    /// <summary>The values around the estimate that a two-sided test of this size accepts. An end may be infinite.</summary>
    public (double Lower, double Upper) Interval(double estimate, double error, double size) =>
        (estimate - (error * Reach(1, size)), estimate + (error * Reach(-1, size)));

    /// <summary>Steps out by 1, 2, 4, … standard errors until the test rejects, and then bisects.</summary>
    private double Reach(int side, double size)
    {
        var (inside, outside) = (0.0, 1.0);
        while (PValue(side * outside) > size)
        {
            if (outside == Farthest)
                return double.PositiveInfinity;
            (inside, outside) = (outside, 2 * outside);
        }

        for (var halving = 0; halving < 40; halving++)
        {
            var middle = (inside + outside) / 2;
            (inside, outside) = PValue(side * middle) > size ? (middle, outside) : (inside, middle);
        }

        return inside;
    }
}
