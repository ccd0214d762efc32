using System.Runtime.CompilerServices;

namespace ClusterEstimation.Numerics.Optimisers;

/// <summary>A function's value at a point.</summary>
internal readonly record struct Probe(double At, double Value);

/// <summary>
/// Five points in order, the middle one lowest, closing in on a local minimum that may be smooth or a kink. Each step goes to the bottom of
/// a parabola or of a V, whichever foretold the last value better; Brent's method would creep up on a kink by golden sections.
/// </summary>
/// <remarks>At the end of a range, neighbours may be the same point.</remarks>
internal struct Bracket(Probe farLeft, Probe left, Probe best, Probe right, Probe farRight)
{
    private const double Tolerance = 1e-9;
    private const double SmoothResolution = 2e-7;
    private const double RoundingNoise = 4e-15;
    private const double GoldenShare = 0.3819660112501051;
    private const int MostSteps = 200;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Probe Close(Func<double, double> function)
    {
        var (isKink, lastMove, earlierMove) = (false, double.MaxValue, double.MaxValue);
        for (var step = 0; step < MostSteps && right.At - left.At >= Tolerance; step++)
        {
            if (Math.Max(left.Value, right.Value) - best.Value <= RoundingNoise * Math.Abs(best.Value))
                break;
            var wider = (right.At - best.At > best.At - left.At ? right.At : left.At) - best.At;
            var move = (isKink ? BottomOfV() : BottomOfParabola()) - best.At;

            // A step that would be lost in rounding goes instead to the wider side, to shut it.
            var least = isKink ? 0.3 * Tolerance : Math.Clamp(Math.Abs(wider) / 8, 0.3 * Tolerance, SmoothResolution);
            if (Math.Abs(move) < least && Math.Abs(earlierMove) > 0)
                (move, earlierMove, lastMove) = (Math.CopySign(least, wider), lastMove, 0);
            else if (Math.Abs(move) < Math.Abs(earlierMove) / 2 && best.At + move > left.At && best.At + move < right.At)
                (earlierMove, lastMove) = (lastMove, move);
            else
                (move, earlierMove, lastMove) = (GoldenShare * wider, wider, wider);

            var next = new Probe(best.At + move, function(best.At + move));
            isKink = Math.Abs(V(next.At) - next.Value) < Math.Abs(Parabola(next.At) - next.Value);
            (farLeft, left, best, right, farRight) = (next.Value < best.Value, move > 0) switch
            {
                (true, true) => (left, best, next, right, farRight),
                (true, false) => (farLeft, left, next, best, right),
                (false, true) => (farLeft, left, best, next, right),
                (false, false) => (left, next, best, right, farRight),
            };
        }

        return best;
    }

    private static double Slope(Probe a, Probe b) => (b.Value - a.Value) / (b.At - a.At);

    private static double Line(Probe a, Probe b, double x) => a.Value + (Slope(a, b) * (x - a.At));

    /// <summary>Where the line that falls through the first two points meets the one that rises through the others.</summary>
    private static Probe Meeting(Probe a, Probe b, Probe c, Probe d)
    {
        var x = b.At + ((Line(c, d, b.At) - b.Value) / (Slope(a, b) - Slope(c, d)));
        return x >= b.At && x <= c.At ? new Probe(x, Line(b, a, x)) : new Probe(b.Value < c.Value ? b.At : c.At, Math.Min(b.Value, c.Value));
    }

    private readonly double Curvature() => (Slope(best, right) - Slope(left, best)) / (right.At - left.At);

    private readonly double Parabola(double x) => Line(best, left, x) + (Curvature() * (x - left.At) * (x - best.At));

    private readonly double BottomOfParabola() => ((left.At + best.At) / 2) - (Slope(left, best) / (2 * Curvature()));

    private readonly double V(double x) =>
        x < best.At ? Math.Max(Line(left, farLeft, x), Line(best, right, x)) : Math.Max(Line(best, left, x), Line(right, farRight, x));

    private readonly double BottomOfV()
    {
        var (onLeft, onRight) = (Meeting(farLeft, left, best, right), Meeting(left, best, right, farRight));
        return (onLeft.Value < onRight.Value ? onLeft : onRight).At;
    }
}
