using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.Peso.Likelihood;

/// <summary>Where a search ended.</summary>
internal sealed record Peak(double[] Point, double LogLikelihood, bool Converged)
{
    public static int SizeFor(int coordinates) => coordinates + 2;

    public static Peak Unpack(ReadOnlySpan<double> x) => new([.. x[..^2]], x[^2], x[^1] != 0);

    public double[] Pack() => [.. Point, LogLikelihood, Converged ? 1 : 0];
}

/// <summary>Fisher's scoring within bounds, with Levenberg's damping.</summary>
/// <remarks>
/// The size of the premium is sharply determined and its makings are not, so the likelihood is a narrow, bent ridge. A step falls off it, and is brought back
/// with the same derivatives, at one solve a time where new ones cost seven.
/// </remarks>
/// <param name="likelihood">What to maximise.</param>
/// <param name="held">A coordinate that stays as it is.</param>
/// <param name="isCentral">Whether differences are central, at twice the cost. Forward ones are too rough for the last slope of a flat ridge.</param>
internal sealed class LikelihoodSearch(PesoLikelihood likelihood, int? held = null, bool isCentral = false)
{
    private const int MostIterations = 60, MostCorrections = 4;
    private const double ForwardStep = 2e-5, CentralStep = 2e-4, LeastDamping = 1e-4, MostDamping = 1e9;

    /// <summary>The longest step in any coordinate.</summary>
    private const double Stride = 1.5;

    /// <param name="start">Where to begin.</param>
    /// <param name="tolerance">Given the log-likelihood, the gain that is not worth a step.</param>
    public Peak Climb(double[] start, Func<double, double> tolerance)
    {
        if (likelihood.Fit(likelihood.Clamped(start)) is not { } at)
            return new(likelihood.Clamped(start), double.NegativeInfinity, Converged: false);
        var (damping, wasNear) = (0.1, false);
        for (var iteration = 0; iteration < MostIterations && !likelihood.IsSpent && Jacobian(at) is { } jacobian; iteration++)
        {
            var (plane, from, enough) = (new Plane(likelihood, at, jacobian), at, tolerance(at.LogLikelihood));
            if (plane.Promise(plane.Step(LeastDamping)) < enough)
                return new(at.Point, at.LogLikelihood, Converged: true);
            while (damping < MostDamping && !likelihood.IsSpent && plane.Step(damping) is var step && plane.Promise(step) > enough / 100)
            {
                if (step.AbsoluteMaximum() <= Stride && Try(plane, step, damping) is { } tried && tried.LogLikelihood > at.LogLikelihood)
                {
                    var share = (tried.LogLikelihood - at.LogLikelihood) / plane.Promise(step);
                    (at, damping) = (tried, share > 0.5 ? Math.Max(LeastDamping, damping / 10) : share > 0.2 ? damping : 3 * damping);
                    break;
                }

                damping *= step.AbsoluteMaximum() > Stride ? 2 : Math.Max(5, 1e-2 / damping);
            }

            // The information leaves out some curvature, so along a flat ridge it can promise a gain that is not there. So can one Jacobian in many,
            // when a node enters a step's window between the two ends of a difference.
            var (gain, near) = (at.LogLikelihood - from.LogLikelihood, Math.Max(enough, 0.01));
            wasNear = (wasNear || plane.Promise(plane.Step(1)) < near) && gain < near;
            if (gain < enough / 10)
                return new(at.Point, at.LogLikelihood, Converged: wasNear && !likelihood.IsSpent);
        }

        return new(at.Point, at.LogLikelihood, Converged: false);
    }

    /// <summary>J, of which J′J is the information. It is zero for a coordinate that is held; null if a neighbour cannot be solved.</summary>
    public Matrix<double>? Jacobian(PriceFit at)
    {
        var jacobian = Matrices.Build.Dense(at.Residuals.Length, likelihood.Size);
        foreach (var i in Enumerable.Range(0, likelihood.Size).Where(i => i != held && likelihood.Lower[i] < likelihood.Upper[i]))
        {
            PriceFit? Moved(double by) => by == 0 ? at : likelihood.Fit([.. at.Point.Select((value, k) => k == i ? value + by : value)], near: at);
            var (forth, back) = isCentral ? (CentralStep, -CentralStep) : (ForwardStep, 0);
            if (Moved(forth) is not { } ahead || Moved(back) is not { } behind)
                return null;
            jacobian.SetColumn(i, (at.Standardised(ahead) - at.Standardised(behind)) / (forth - back));
        }

        return jacobian;
    }

    /// <summary>The best of a step and its corrections, which aim at the residuals that the plane foretold.</summary>
    private PriceFit? Try(Plane plane, Vector<double> step, double damping)
    {
        var (best, foretold, good) = (likelihood.Fit(plane.Moved(step)), plane.Residuals(step), plane.At.LogLikelihood + (0.7 * plane.Promise(step)));
        for (var round = 0; round < MostCorrections && best?.LogLikelihood < good; round++)
        {
            var corrected = plane.Correct(step, plane.At.Standardised(best) - foretold, Math.Max(damping, 1));
            if (likelihood.Fit(plane.Moved(corrected)) is not { } next || next.LogLikelihood <= best.LogLikelihood)
                break;
            (var isSpent, best, step) = (next.LogLikelihood - best.LogLikelihood < 0.2 * (good - next.LogLikelihood), next, corrected);
            if (isSpent)
                break;
        }

        return best;
    }

    /// <summary>The residuals as linear in a step.</summary>
    private sealed class Plane(PesoLikelihood likelihood, PriceFit at, Matrix<double> jacobian)
    {
        private readonly Matrix<double> _information = jacobian.TransposeThisAndMultiply(jacobian);
        private readonly Vector<double> _slope = jacobian.TransposeThisAndMultiply(at.Standardised(at));

        public PriceFit At => at;

        public double[] Moved(Vector<double> step) => likelihood.Clamped([.. at.Point.Select((value, i) => Snapped(i, value + step[i]))]);

        public Vector<double> Residuals(Vector<double> step) => at.Standardised(at) + (jacobian * step);

        /// <summary>How far the log-likelihood should rise.</summary>
        public double Promise(Vector<double> step) => -(_slope * step) - (step * (_information * step) / 2);

        public Vector<double> Step(double damping) => Solve(0 * _slope, _slope, damping);

        public Vector<double> Correct(Vector<double> step, Vector<double> miss, double damping) =>
            Solve(step, jacobian.TransposeThisAndMultiply(miss), damping);

        /// <summary>A step to a bound ends on it, whatever the rounding.</summary>
        private double Snapped(int i, double value) =>
            Math.Abs(value - likelihood.Lower[i]) < 1e-12 ? likelihood.Lower[i] : Math.Abs(value - likelihood.Upper[i]) < 1e-12 ? likelihood.Upper[i] : value;

        /// <summary>Goes on from a step toward the least of a quadratic. A coordinate that meets its bound stays there, and the others go on.</summary>
        private Vector<double> Solve(Vector<double> from, Vector<double> slope, double damping)
        {
            var (curvature, change) = (_information + (damping * Matrices.Build.DenseIdentity(slope.Count)), 0 * slope);
            for (List<int> free = [.. Enumerable.Range(0, slope.Count).Where(i => _information[i, i] > 0)]; free.Count > 0;)
            {
                var pull = slope + (curvature * change);
                var direction = -curvature.Select(free).Solve(Matrices.Vector(free.Select(i => pull[i])));
                double Room(int k, int i) => direction[k] == 0 ? 1
                    : ((direction[k] > 0 ? likelihood.Upper[i] : likelihood.Lower[i]) - at.Point[i] - from[i] - change[i]) / direction[k];
                var (first, room) = free.Select((i, k) => (k, Room(k, i))).MinBy(one => one.Item2);
                foreach (var (k, i) in free.Index())
                    change[i] += Math.Clamp(room, 0, 1) * direction[k];
                if (!(room < 1))
                    break;
                free.RemoveAt(first);
            }

            return from + change;
        }
    }
}
