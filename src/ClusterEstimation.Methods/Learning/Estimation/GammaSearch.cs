using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Learning.Estimation;

/// <summary>The profiled criterion at every γ that has been tried, and the searches on it. It has kinks at whole γ, so none uses derivatives.</summary>
internal sealed class GammaSearch(PanelKernel kernel, IEnumerable<Projection> grid, CancellationToken cancellation)
{
    private const double Tolerance = 1e-7;
    private const int MostRounds = 60;

    /// <summary>An end of the interval is interpolated between points this share of it to either side.</summary>
    private const double EndReach = 1e-3;

    private readonly List<Projection> _tried = [.. grid];

    /// <summary>Evenly spaced in the logarithm, with both ends.</summary>
    public static double[] Grid(GammaRange range) =>
    [
        range.From,
        .. Enumerable.Range(1, PanelKernel.GridPoints - 2)
            .Select(i => range.From * PortableMath.Pow(range.To / range.From, i / (PanelKernel.GridPoints - 1.0))),
        range.To,
    ];

    /// <summary>
    /// Closes in between the best point's neighbours, with four points a round: three about a parabola's vertex, and one that halves the wider side.
    /// </summary>
    public double Best()
    {
        for (var round = 0; ; round++)
        {
            var index = _tried.Index().MaxBy(one => one.Item.Explained).Index;
            var (low, best, high) = (_tried[Math.Max(index - 1, 0)], _tried[index], _tried[Math.Min(index + 1, _tried.Count - 1)]);
            var (left, right, tolerance) = (best.Gamma - low.Gamma, high.Gamma - best.Gamma, Tolerance * best.Gamma);
            var (fallLeft, fallRight) = ((best.Explained - low.Explained) * right, (best.Explained - high.Explained) * left);
            var shift = fallLeft + fallRight > 0 ? ((fallLeft * right) - (fallRight * left)) / (2 * (fallLeft + fallRight)) : 0;

            // About how far the vertex is from the true minimum.
            var doubt = left * right / best.Gamma;
            if (round == MostRounds || left + right <= 20 * tolerance || (doubt > 0 && Math.Abs(shift) + doubt <= tolerance))
                return best.Gamma;
            var (wider, reach) = (right > left ? right : -left, Math.Clamp(doubt, tolerance, Math.Max(tolerance, (left + right) / 8)));
            double[] steps = doubt == 0
                ? [Math.CopySign(10 * tolerance, wider), wider / 16, wider / 4, wider / 2]
                : [shift - reach, shift, shift + reach, wider / 2];
            Try(steps.Select(step => Math.Clamp(best.Gamma + step, low.Gamma, high.Gamma)));
        }
    }

    /// <summary>The ends of the set in which the criterion is within a rise of its least; the range's own where the set reaches them.</summary>
    public (double Lower, double Upper) Interval(double rise)
    {
        var most = _tried.Max(one => one.Explained);
        double End(int side)
        {
            // The root of the rise is nearly linear in γ.
            double Root(int index) => Math.Sqrt(Math.Max(0, most - _tried[index].Explained));
            var inside = side < 0 ? _tried.FindIndex(one => most - one.Explained <= rise) : _tried.FindLastIndex(one => most - one.Explained <= rise);
            var (outside, gamma) = (inside + side, _tried[inside].Gamma);
            return outside < 0 || outside == _tried.Count
                ? gamma
                : gamma + ((_tried[outside].Gamma - gamma) * (Math.Sqrt(rise) - Root(inside)) / (Root(outside) - Root(inside)));
        }

        for (var (round, ends) = (0, new[] { End(-1), End(1) }); ; round++)
        {
            Try(ends.SelectMany(end => new[] { end * (1 - EndReach), end * (1 + EndReach) })
                .Select(gamma => Math.Clamp(gamma, _tried[0].Gamma, _tried[^1].Gamma)));
            (var before, ends) = (ends, [End(-1), End(1)]);
            if (round == MostRounds || ends.Zip(before).All(end => Math.Abs(end.First - end.Second) <= EndReach * end.Second))
                return (ends[0], ends[1]);
        }
    }

    /// <summary>The least and the greatest β with which some γ keeps the criterion within a rise of its least.</summary>
    public (double Lower, double Upper) IntervalOfBeta(double rise)
    {
        const int Points = 24;
        var (from, to) = Interval(rise);
        Try(Enumerable.Range(1, Points).Select(i => from * PortableMath.Pow(to / from, i / (Points + 1.0))));

        // At each γ the criterion is a parabola in β.
        var most = _tried.Max(one => one.Explained);
        var parabolas = _tried.Where(one => one.Squares > 0 && most - one.Explained <= rise)
            .Select(one => (Beta: one.Cross / one.Squares, Reach: Math.Sqrt((rise - (most - one.Explained)) / one.Squares)))
            .ToList();
        return (parabolas.Min(one => one.Beta - one.Reach), parabolas.Max(one => one.Beta + one.Reach));
    }

    private void Try(IEnumerable<double> gammas)
    {
        _tried.AddRange(kernel.Project([.. gammas.Distinct().Where(gamma => !_tried.Exists(one => one.Gamma == gamma))], cancellation));
        _tried.Sort((a, b) => a.Gamma.CompareTo(b.Gamma));
    }
}
