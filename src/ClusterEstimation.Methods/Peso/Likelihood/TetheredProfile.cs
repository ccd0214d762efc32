using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Peso.Likelihood;

/// <summary>
/// The profile likelihood of any parameter on one side of its estimate, traced by a <see cref="Tether"/>.
/// </summary>
internal sealed class TetheredProfile
{
    private const int MostSteps = 30;

    /// <summary>In the root of twice the fall of the log-likelihood. The rest of the way is extrapolated.</summary>
    private const double Tolerance = 0.05;

    private const double SearchTolerance = 0.003;

    private readonly PesoLikelihood _likelihood;
    private readonly MlEstimate _estimate;
    private readonly Reading _centre;
    private readonly int _parameter;
    private Peak _best;

    /// <param name="likelihood">The likelihood.</param>
    /// <param name="estimate">Its maximum.</param>
    /// <param name="parameter">A place in <see cref="MlEstimate.Names"/>.</param>
    public TetheredProfile(PesoLikelihood likelihood, MlEstimate estimate, int parameter)
    {
        (_likelihood, _estimate, _parameter, _best) = (likelihood, estimate, parameter, estimate.Peak);
        _centre = Reading.Of(parameter, likelihood, likelihood.Fit(estimate.Peak.Point)!);
    }

    /// <summary>A first guess at the distance over which the log-likelihood falls by a half.</summary>
    private double Error => _parameter is MlEstimate.Alpha or MlEstimate.Delta or MlEstimate.C ? 0.2
        : _estimate.Errors[_parameter] is > 0 and var error ? error
        : Math.Sqrt(_centre.Variance) + (0.01 * Math.Abs(_centre.Value));

    /// <summary>An end of the interval, by Newton's method within a bracket.</summary>
    /// <param name="side">−1 or 1.</param>
    /// <param name="critical">The normal quantile of the level.</param>
    /// <param name="known">Points that the data do not reject, such as the ends of the other intervals.</param>
    public ProfileEnd End(int side, double critical, IEnumerable<Peak> known)
    {
        var (furthest, inside) = known.Append(_estimate.Peak)
            .Select(peak => (peak, Reach: Reach(peak, side, critical))).MaxBy(one => one.Reach);
        var (aim, outside) = (Math.Max(inside, critical * Error), double.PositiveInfinity);
        var from = inside > 0.7 * aim ? furthest : _estimate.Peak;
        var slope = critical * critical / aim;
        ProfileEnd At(double distance) => new(_centre.Value + (side * distance), IsCutOff(from), _best, from);

        for (var step = 0; step < MostSteps; step++)
        {
            // A profile can be flat for long and then rise like a wall, which needs a tether to its own scale.
            if (Pull(from, side, aim, slope, stiffness: Math.Max(1, slope * aim / 8)) is not { } point)
                break;
            var (root, distance) = (Math.Sqrt(2 * Math.Max(0, point.Fall)), point.Distance);
            from = root < critical + 1 ? point.Peak : from;
            if (root <= critical)
                (inside, outside) = (Math.Max(inside, distance), distance < outside ? outside : double.PositiveInfinity);
            else
                outside = Math.Min(outside, Math.Max(inside, distance));
            var newton = point.Slope > 0 && root > 0.3 ? distance + ((critical - root) * root / point.Slope) : 3 * aim;
            if (Math.Abs(critical - root) < Tolerance && Math.Abs(newton - distance) < 0.1 * distance)
                return At(Math.Max(inside, newton));
            if ((outside - inside) * Math.Max(point.Slope, 4 / aim) < Tolerance)
                return At(outside);
            aim = newton > inside && newton < outside ? Math.Min(newton, 3 * aim)
                : Math.Min((inside + outside) / 2, 2 * inside);
            slope = Math.Clamp(point.Slope * critical / Math.Max(root, 0.3), 0, 10 * Math.Max(slope, 4 / aim));
        }

        return At(double.NaN) with { IsOpen = false };
    }

    /// <summary>Twice the fall of the log-likelihood when the parameter is held; NaN if the search gave up.</summary>
    /// <param name="value">As a <see cref="Reading"/> gives it.</param>
    public double Deviance(double value)
    {
        var (side, goal) = (Math.Sign(value - _centre.Value), Math.Abs(value - _centre.Value));
        if (goal < 1e-3 * Error)
            return 0;
        var (from, aim) = (_estimate.Peak, Math.Min(goal, 2 * Error));
        var (slope, stiffness) = (aim / (Error * Error), 1.0);
        for (var step = 0; step < MostSteps && Pull(from, side, aim, slope, stiffness) is { } point; step++)
        {
            var left = goal - point.Distance;
            if (Math.Abs(left) < 0.01 * goal && Math.Abs(point.Slope * left) < Tolerance * Math.Max(1, point.Fall))
                return 2 * Math.Max(0, point.Fall + (point.Slope * left));

            // It goes out by doublings so as not to lose the ridge, and then tightens the tether.
            (from, slope, stiffness) = (point.Peak, point.Slope, aim == goal ? 2 * stiffness : 1);
            aim = Math.Min(goal, 2 * aim);
        }

        return double.NaN;
    }

    /// <summary>m = ν/(1 − α) has no limit as α nears 1, so there it is the search that bounds it.</summary>
    private bool IsCutOff(Peak end) =>
        _parameter == MlEstimate.M && end.Point[PesoLikelihood.Alpha] == _likelihood.Upper[PesoLikelihood.Alpha];

    /// <summary>How far the parameter can go at one point of the search, by the regression alone.</summary>
    private double Reach(Peak peak, int side, double critical)
    {
        if (_likelihood.Fit(peak.Point) is not { } fit)
            return 0;
        var reading = Reading.Of(_parameter, _likelihood, fit);
        var spare = (critical * critical) - (2 * (_estimate.Peak.LogLikelihood - fit.LogLikelihood));
        return spare < -Tolerance ? 0
            : (side * (reading.Value - _centre.Value)) + Math.Sqrt(Math.Max(0, spare) * reading.Variance);
    }

    /// <summary>The point of the profile at the aim, if the profile has the given slope there; else one near it.</summary>
    private ProfilePoint? Pull(Peak from, int side, double aim, double slope, double stiffness)
    {
        // The tether is many times as curved as the profile, so a wrong slope moves the point only a little.
        var variance = aim / Math.Max(slope, 4 / aim) / (16 * stiffness);
        var tether = new Tether(_parameter, _centre.Value + (side * (aim + (variance * slope))), variance);
        _likelihood.Tether = tether;
        var end = new LikelihoodSearch(_likelihood).Climb(from.Point, _ => SearchTolerance);
        _likelihood.Tether = null;
        if (_likelihood.IsSpent || _likelihood.Fit(end.Point) is not { } fit)
            return null;

        var peak = end with { LogLikelihood = fit.LogLikelihood };
        _best = peak.LogLikelihood > _best.LogLikelihood ? peak : _best;
        var reading = Reading.Of(_parameter, _likelihood, fit);
        var (value, rows) = (tether.Resting(reading), _likelihood.Rows);
        var squared = reading.Variance > 0 ? (value - reading.Value) * (value - reading.Value) / reading.Variance : 0;
        var fallOfRegression = rows * PortableMath.Log(1 + (squared / rows)) / 2;
        return new(
            peak,
            Distance: side * (value - _centre.Value),
            Fall: _estimate.Peak.LogLikelihood - fit.LogLikelihood + fallOfRegression,
            Slope: side * (tether.Target - value) / variance);
    }

    /// <summary>The log-likelihood's fall at a distance from the estimate, and how fast that grows.</summary>
    private sealed record ProfilePoint(Peak Peak, double Distance, double Fall, double Slope);
}
