namespace ClusterEstimation.Numerics.Optimisers;

/// <summary>Marquardt's (1963) method on sums taken row by row. Math.NET's multiplies whole Jacobians, in an order that depends on the core count.</summary>
internal static class LevenbergMarquardt
{
    private const int MostIterations = 500;
    private const double LeastDamping = 1e-10;
    private const double MostDamping = 1e12;
    private const double Tolerance = 1e-14;

    /// <summary>It has converged when a step gains next to nothing, or when none gains at all, as on a kink.</summary>
    public static LocalMinimum Minimise(Func<double[], NormalEquations> sumsAt, double[] start, CancellationToken cancellation)
    {
        var (point, sums, damping) = (start, sumsAt(start), 1e-3);
        for (var iteration = 0; iteration < MostIterations && double.IsFinite(sums.SumOfSquares); iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[]? next = sums.Step(damping) is { } step ? [.. point.Zip(step, (x, change) => x + change)] : null;
            var (before, there) = (sums.SumOfSquares, next is null ? null : sumsAt(next));
            if (there?.SumOfSquares <= before)
            {
                (point, sums, damping) = (next!, there, Math.Max(damping / 10, LeastDamping));
                if (before - sums.SumOfSquares <= Tolerance * before)
                    return new LocalMinimum(point, sums.SumOfSquares, Converged: true);
            }
            else if ((damping *= 10) > MostDamping)
            {
                return new LocalMinimum(point, before, Converged: true);
            }
        }

        return new LocalMinimum(point, sums.SumOfSquares, Converged: false);
    }
}
