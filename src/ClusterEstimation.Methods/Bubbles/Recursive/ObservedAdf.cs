using ClusterEstimation.Jobs;

namespace ClusterEstimation.Methods.Bubbles.Recursive;

/// <summary>The recursive statistics of the data.</summary>
/// <param name="Statistics">The three tests, and then BSADF at each end.</param>
/// <param name="Forward">At each end, t |t| of the window from the first observation.</param>
/// <param name="Skipped">The windows that have no statistic.</param>
internal sealed record ObservedAdf(double[] Statistics, double[] Forward, long Skipped)
{
    /// <summary>The numbers that <see cref="Decode"/> reads.</summary>
    /// <exception cref="JobFailedException">No window has a statistic.</exception>
    public static double[] Measure(double[] y, AdfShape shape, CancellationToken cancellation)
    {
        var (statistics, forward) = (new double[AdfNull.Tests.Count + shape.Ends], new double[shape.Ends]);
        var skipped = AdfNull.Measure(AdfNull.Scanner(shape, isTame: false), y, forward, statistics, cancellation);
        return skipped < shape.Windows
            ? [skipped, .. forward, .. statistics]
            : throw new JobFailedException(
                "No window has a statistic: the series follows a line or an autoregression exactly.");
    }

    public static ObservedAdf Decode(double[] numbers, AdfShape shape) =>
        new(numbers[(1 + shape.Ends)..], numbers[1..(1 + shape.Ends)], (long)numbers[0]);
}
