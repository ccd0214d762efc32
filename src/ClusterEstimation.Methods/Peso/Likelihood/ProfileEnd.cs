namespace ClusterEstimation.Methods.Peso.Likelihood;

/// <summary>One end of a profile-likelihood interval.</summary>
/// <param name="Value">The parameter there; NaN if it was not found.</param>
/// <param name="IsOpen">Whether it is only a bound of the search, which the likelihood does not reject.</param>
/// <param name="Best">The highest point that was met on the way.</param>
/// <param name="Last">The point of the profile that was found nearest to it.</param>
internal sealed record ProfileEnd(double Value, bool IsOpen, Peak Best, Peak Last)
{
    /// <summary>In the root of twice the fall of the log-likelihood. The rest of the way is interpolated.</summary>
    private const double Tolerance = 0.04;

    private const int MostSteps = 40;

    /// <summary>Walks out along the ridge, with steps that are short enough not to lose it. That root is nearly linear in the coordinate.</summary>
    /// <param name="likelihood">The likelihood.</param>
    /// <param name="estimate">Its maximum.</param>
    /// <param name="coordinate">Which to profile.</param>
    /// <param name="side">−1 or 1.</param>
    /// <param name="critical">The normal quantile of the level.</param>
    public static ProfileEnd Find(PesoLikelihood likelihood, MlEstimate estimate, int coordinate, int side, double critical)
    {
        var (top, bound) = (estimate.Peak, side < 0 ? likelihood.Lower[coordinate] : likelihood.Upper[coordinate]);
        var (search, edge) = (new LikelihoodSearch(likelihood, coordinate), top.LogLikelihood - (critical * critical / 2));
        var spread = estimate.Spread.AsSpan(coordinate * likelihood.Size, likelihood.Size).ToArray();
        var (best, inside, direction) = (top, top, Array.ConvertAll(spread, value => value / spread[coordinate]));
        double Root(Peak peak) => Math.Sqrt(2 * Math.Max(0, top.LogLikelihood - peak.LogLikelihood));
        ProfileEnd At(double place, bool isOpen) => new(likelihood.Parameter(coordinate, place), isOpen, best, inside);

        var length = critical * Math.Sqrt(spread[coordinate]);
        for (var step = 0; step < MostSteps; step++)
        {
            var from = inside.Point[coordinate];
            if (from == bound)
                return At(bound, isOpen: true);
            length = Math.Min(length, 1.2 / Math.Min(4, direction.Max(Math.Abs)));
            var to = side < 0 ? Math.Max(from - length, bound) : Math.Min(from + length, bound);
            double[] Start(double share) =>
                [.. inside.Point.Select((value, i) => i == coordinate ? to : value + (share * Math.Clamp(direction[i] * (to - from), -1.2, 1.2)))];

            // Far from the edge, it matters only which side a point is on.
            var start = ((double[])[1, 0]).Select(Start).MaxBy(point => likelihood.Fit(likelihood.Clamped(point))?.LogLikelihood ?? double.NegativeInfinity)!;
            var peak = search.Climb(start, height => Math.Clamp(Math.Abs(height - edge) / 20, 0.003, 0.2));
            best = peak.LogLikelihood > best.LogLikelihood ? peak : best;
            if (likelihood.IsSpent)
                break;
            var (rise, left, taken) = (Root(peak) - Root(inside), critical - Root(peak), Math.Abs(to - from));
            if (Math.Abs(left) < Tolerance && rise > Math.Abs(left) && to != bound)
                return At(to + (left / rise * (to - from)), isOpen: false) with { Last = peak };
            if (double.IsFinite(peak.LogLikelihood) && left > -1)
                direction = [.. peak.Point.Zip(inside.Point, (now, before) => (now - before) / (to - from))];
            if (left >= 0)
            {
                (inside, length) = (peak, rise > 0 ? Math.Min(2 * taken, 1.01 * Math.Max(left, Tolerance / 4) * taken / rise) : 2 * taken);
                continue;
            }

            // The profile jumps where the model cannot be solved any more.
            if (taken < 1e-3 * Math.Abs(to - top.Point[coordinate]) || taken < 1e-7)
                return At(to, isOpen: !double.IsFinite(peak.LogLikelihood));
            length = taken * Math.Max(0.25, 1 + (left / rise) is var share and >= 0 ? share : 0);
        }

        return new(double.NaN, IsOpen: false, best, inside);
    }

    public static int SizeFor(int coordinates) => (2 * Peak.SizeFor(coordinates)) + 2;

    public static ProfileEnd Unpack(ReadOnlySpan<double> x) =>
        new(x[0], x[1] != 0, Peak.Unpack(x[2..((x.Length / 2) + 1)]), Peak.Unpack(x[((x.Length / 2) + 1)..]));

    public double[] Pack() => [Value, IsOpen ? 1 : 0, .. Best.Pack(), .. Last.Pack()];
}
