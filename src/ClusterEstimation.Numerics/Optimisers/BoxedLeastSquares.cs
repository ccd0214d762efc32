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

/// <summary>Levenberg–Marquardt within bounds. A point whose residuals are not finite is rejected.</summary>
internal sealed class BoxedLeastSquares(Func<double[], Vector<double>> residuals, double[] lower, double[] upper)
{
    private const int MostIterations = 200;
    private const double MostDamping = 1e8;

    /// <param name="start">Where to begin.</param>
    /// <param name="resolution">How finely to work.</param>
    /// <param name="exact">The derivatives at a point, or null to take differences there.</param>
    public Minimum Minimise(double[] start, Resolution resolution, Func<double[], Matrix<double>?>? exact = null)
    {
        var (at, damping) = (new Position(start, residuals(start)), 1e-4);
        if (!double.IsFinite(at.Sum))
            return new(start, double.PositiveInfinity, Converged: false);

        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var jacobian = exact?.Invoke(at.Point) ?? Jacobian(at.Point, resolution.Steps(at.Point), resolution.IsCentral ? null : at.Residuals);
            var (from, plane) = (at, new Linearised(at, jacobian, lower, upper));
            if (!plane.IsFinite)
                break;
            if (plane.Promise(1e-12) < resolution.Tolerance)
                return new(at.Point, at.Sum, Converged: true);

            (at, damping) = Descend(from, plane, damping, resolution.Tolerance);

            // The damping here leaves out directions that the residuals hardly depend on, along which the promise is empty.
            if (from.Sum - at.Sum < resolution.Tolerance)
                return new(at.Point, at.Sum, plane.Promise(1e-3) < resolution.Slack + (1e-9 * from.Sum));
        }

        return new(at.Point, at.Sum, Converged: false);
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

    private Position Try(double[] point) => new(point, residuals(point));

    /// <summary>Damps the step until the sum falls. A step that differs little from a rejected one is not worth an evaluation.</summary>
    private (Position At, double Damping) Descend(Position from, Linearised plane, double damping, double tolerance)
    {
        for (var rejected = double.PositiveInfinity; damping <= MostDamping && rejected >= tolerance; damping *= 10)
        {
            if (plane.Promise(damping) is var promise && promise > 0.8 * rejected)
                continue;
            if (Try(plane.Step(damping)) is var tried && tried.Sum < from.Sum)
                return (tried, Math.Max(damping / 10, 1e-12));
            rejected = promise;
        }

        return (from, damping);
    }

    private sealed record Position(double[] Point, Vector<double> Residuals)
    {
        public double Sum { get; } = Residuals * Residuals;
    }

    /// <summary>The Gauss–Newton equations at a position, scaled to a unit diagonal. A coordinate that presses on its bound is held there.</summary>
    private sealed class Linearised
    {
        private readonly (double[] Point, double[] Lower, double[] Upper) _box;
        private readonly double[] _scale;
        private readonly Matrix<double> _curvature;
        private readonly Vector<double> _slope;

        public Linearised(Position at, Matrix<double> jacobian, double[] lower, double[] upper)
        {
            var (point, gradient, squares) = (at.Point, jacobian.TransposeThisAndMultiply(at.Residuals), jacobian.TransposeThisAndMultiply(jacobian));
            bool IsFree(int i) => lower[i] < upper[i] && (gradient[i] > 0 ? point[i] > lower[i] : point[i] < upper[i]);
            (_box, _scale) = ((point, lower, upper), [.. point.Select((_, i) => IsFree(i) && squares[i, i] > 0 ? 1 / Math.Sqrt(squares[i, i]) : 0)]);
            _curvature = Matrices.Build.Dense(point.Length, point.Length, (i, j) => squares[i, j] * _scale[i] * _scale[j]);
            _slope = gradient.PointwiseMultiply(Matrices.Vector(_scale));
        }

        public bool IsFinite => _curvature.IsFinite();

        /// <summary>About how far the sum should fall.</summary>
        public double Promise(double damping) => _slope * Solve(damping);

        public double[] Step(double damping) =>
            [.. Solve(damping).Select((step, i) => Math.Clamp(_box.Point[i] - (_scale[i] * step), _box.Lower[i], _box.Upper[i]))];

        private Vector<double> Solve(double damping)
        {
            var damped = _curvature.Clone();
            for (var i = 0; i < _scale.Length; i++)
                damped[i, i] += damping;
            return damped.Solve(_slope);
        }
    }
}
