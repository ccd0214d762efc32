using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Numerics.Optimisers;

/// <summary>Where a search ended. The sum is infinite if the function did not exist at its start.</summary>
internal sealed record Minimum(double[] Point, double SumOfSquares, bool Converged);

/// <summary>How finely a search works.</summary>
/// <param name="Steps">The step in each coordinate at a point.</param>
/// <param name="IsCentral">Whether derivatives take a step each way.</param>
/// <param name="Tolerance">The search ends when the sum of squares falls, or should fall, by less.</param>
/// <param name="Slack">One that can go no further has converged only if its derivatives promise less than this.</param>
internal sealed record Resolution(Func<double[], double[]> Steps, bool IsCentral, double Tolerance, double Slack);

/// <summary>Levenberg–Marquardt within bounds, on finite differences. A point whose residuals are not finite is rejected.</summary>
internal sealed class BoxedLeastSquares(Func<double[], Vector<double>> residuals, double[] lower, double[] upper)
{
    private const int MostIterations = 200;
    private const double MostDamping = 1e8;

    public Minimum Minimise(double[] start, Resolution resolution)
    {
        var (point, current, damping) = (start, residuals(start), 1e-4);
        if (!double.IsFinite(current * current))
            return new(point, double.PositiveInfinity, Converged: false);

        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var (jacobian, sum) = (Jacobian(point, resolution.Steps(point), resolution.IsCentral ? null : current), current * current);
            var gradient = jacobian.TransposeThisAndMultiply(current);
            int[] free = [.. Enumerable.Range(0, point.Length).Where(i => lower[i] < upper[i] && (gradient[i] > 0 ? point[i] > lower[i] : point[i] < upper[i]))];
            if (free.Length == 0)
                return new(point, sum, Converged: true);
            var (curvature, scale) = jacobian.TransposeThisAndMultiply(jacobian).Select(free).Standardised();
            var slope = scale * Matrices.Vector(free.Select(i => gradient[i]));
            if (!curvature.IsFinite())
                break;

            Vector<double> Step(double added) => (curvature + (added * Matrices.Build.DenseIdentity(free.Length))).Solve(slope);
            if (slope * Step(1e-12) < resolution.Tolerance)
                return new(point, sum, Converged: true);

            for (; damping <= MostDamping; damping *= 10)
            {
                var (trial, step) = ((double[])point.Clone(), scale * Step(damping));
                foreach (var (k, i) in free.Index())
                    trial[i] = Math.Clamp(point[i] - step[k], lower[i], upper[i]);
                if (residuals(trial) is var tried && tried * tried < sum)
                {
                    (point, current, damping) = (trial, tried, Math.Max(damping / 10, 1e-12));
                    break;
                }
            }

            // The damping here leaves out directions that the residuals hardly depend on, along which the promise is empty.
            if (sum - (current * current) < resolution.Tolerance)
                return new(point, current * current, slope * Step(1e-3) < resolution.Slack + (1e-9 * sum));
        }

        return new(point, current * current, Converged: false);
    }

    /// <summary>Residuals by coordinates, from steps that stay in the box, and on one side only where the other does not exist.</summary>
    /// <param name="point">Where.</param>
    /// <param name="steps">How far in each coordinate.</param>
    /// <param name="atPoint">The residuals there, for forward differences; null for central ones.</param>
    public Matrix<double> Jacobian(double[] point, double[] steps, Vector<double>? atPoint = null)
    {
        var (isCentral, columns) = (atPoint is null, new List<Vector<double>>());
        for (var i = 0; i < point.Length; i++)
        {
            (double At, Vector<double> Value)? Side(double sign)
            {
                double[] moved = [.. point];
                moved[i] = Math.Clamp(point[i] + (sign * steps[i]), lower[i], upper[i]);
                return Math.Abs(moved[i] - point[i]) >= steps[i] / 4 && residuals(moved) is var value && value.All(double.IsFinite) ? (moved[i], value) : null;
            }

            var above = Side(1);
            var below = isCentral || above is null ? Side(-1) : null;
            var (high, low) = (above ?? (point[i], atPoint ??= residuals(point)), below ?? (point[i], atPoint ??= residuals(point)));
            columns.Add(lower[i] < upper[i] ? (high.Value - low.Value) / (high.At - low.At) : 0 * high.Value);
        }

        return Matrices.Build.DenseOfColumnVectors(columns);
    }
}
