using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>A walk without a bubble: each change is the drift plus a standard normal times that date's step.</summary>
/// <param name="steps">One for each observation.</param>
/// <param name="drift">In the steps' units.</param>
/// <param name="purpose">That of its random numbers.</param>
/// <param name="isMatched">
/// Whether each draw's changes are given the very mean and variance of the data's. Those two are sufficient for the
/// drift and variance of a Gaussian walk, so the test is then exact whatever the true drift.
/// </param>
internal sealed class NullWalk(double[] steps, double drift, RandomPurpose purpose, bool isMatched = false)
{
    private readonly double _stepSquares = steps.Sum(step => step * step);

    /// <summary>With unit steps. By default the drift is 1/T, as in Phillips, Shi and Yu (2015).</summary>
    public static NullWalk Gaussian(int length, double? drift = null) =>
        new([.. Enumerable.Repeat(1.0, length)], drift ?? (1.0 / length), RandomPurpose.Shocks);

    public static NullWalk Of(double[] y, GsadfTest test) => test == GsadfTest.Wild
        ? new([0, .. ChangeModel.Changes(y)], drift: 0, RandomPurpose.Bootstrap)
        : Gaussian(y.Length);

    public static NullWalk WithDrift(ChangeModel changes, GsadfTest test)
    {
        var isWild = test == GsadfTest.Wild;
        var steps = isWild ? changes.Centred : Array.ConvertAll(changes.Centred, _ => 1.0);
        var drift = changes.DriftInDeviations * ChangeModel.RootMeanSquare(steps);
        return new([0, .. steps], drift, isWild ? RandomPurpose.Bootstrap : RandomPurpose.Shocks, isMatched: true);
    }

    public bool IsTame(AdfShape shape) => Tameness.OfDrift(drift, _stepSquares / steps.Length)
        && (purpose == RandomPurpose.Shocks || Tameness.OfSteps(steps, shape));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(long seed, int draw, double[] y)
    {
        JobSeed.Stream(seed, purpose, draw: draw).FillNormal(y);
        if (isMatched)
        {
            MatchAndSum(y);
            return;
        }

        var (own, shift) = (steps, drift);
        for (var (t, level) = (0, 0.0); t < y.Length; t++)
            y[t] = level += (y[t] * own[t]) + shift;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MatchAndSum(double[] y)
    {
        var (sum, squares) = (0.0, 0.0);
        for (var t = 1; t < y.Length; t++)
        {
            y[t] *= steps[t];
            sum += y[t];
            squares += y[t] * y[t];
        }

        var mean = sum / (y.Length - 1);
        var factor = Math.Sqrt(_stepSquares / (squares - (mean * sum)));
        y[0] = 0;
        for (var t = 1; t < y.Length; t++)
            y[t] = y[t - 1] + drift + (factor * (y[t] - mean));
    }
}
