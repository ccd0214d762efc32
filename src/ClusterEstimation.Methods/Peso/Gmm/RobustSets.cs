using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Peso.Estimation;
using ClusterEstimation.Numerics.Optimisers;
using MathNet.Numerics;

namespace ClusterEstimation.Methods.Peso.Gmm;

/// <summary>The values of ν, α and β that <see cref="AndersonRubin"/>'s test does not reject.</summary>
/// <remarks>
/// A β is kept if some α and ν bring the joint statistic below the critical value of the test of α alone, and
/// likewise a ν. That is the subset test: one more moment is tested, and one more parameter is fitted.
/// </remarks>
/// <param name="Nu">From the least ν that is kept to the greatest.</param>
/// <param name="Beta">The same for β.</param>
/// <param name="Pieces">The set of α, from left to right.</param>
/// <param name="LeastStatistic">Over all α. It tests the extra instruments, with one degree of freedom fewer.</param>
internal sealed record RobustSets(Interval Nu, Interval Beta, IReadOnlyList<Interval> Pieces, double LeastStatistic)
{
    private const int ScanPoints = 100, Halvings = 50, ZoomPoints = 17, Zooms = 4;

    /// <summary>So many scales from the centre, the statistic is at its limit.</summary>
    private const double Endless = 1e8;

    public Interval Alpha => Pieces.Count == 0 ? Interval.Empty : new(Pieces[0].Lower, Pieces[^1].Upper);

    /// <summary>In the order of <see cref="Coefficients.Names"/>.</summary>
    public Interval this[int index] => index switch { 0 => Nu, 1 => Alpha, _ => Beta };

    /// <param name="test">The test.</param>
    /// <param name="estimate">A fit without bounds, around which a narrow set lies.</param>
    /// <param name="options">For the level, and whether α is kept from 0 to 1.</param>
    public static RobustSets Of(AndersonRubin test, GmmEstimate estimate, PesoOptions options)
    {
        // An equation that holds without error leaves nothing to test with.
        if (!(test.Scale > 0))
            return new(Interval.Everything, Interval.Everything, [Interval.Everything], double.NaN);
        var critical = ChiSquared.Above(Significance.Size(options.Level), test.Freedom);
        double Statistic(double alpha) => test.At(alpha).Statistic;
        var scan = Array.ConvertAll(Scan(test, estimate), alpha => new Probe(alpha, Statistic(alpha)));

        // With the least point among them, even a set that is nearly empty is found.
        var lowest = scan.Index().MinBy(one => one.Item.Value).Index;
        Interval around = new(scan[Math.Max(0, lowest - 1)].At, scan[Math.Min(scan.Length - 1, lowest + 1)].At);
        var least = Least(Statistic, around);
        var pieces = Accepted(Statistic, critical, [.. scan.Append(least).OrderBy(probe => probe.At)]);
        if (options.Restrict)
        {
            pieces = pieces.ConvertAll(piece => new Interval(Math.Max(0, piece.Lower), Math.Min(1, piece.Upper)));
            pieces.RemoveAll(piece => piece.Width < 0);
        }

        var (nu, beta) = (Project(test, pieces, critical, index: 0), Project(test, pieces, critical, index: 2));
        return new(nu, beta, pieces, least.Value);
    }

    public static RobustSets Unpack(double[] numbers)
    {
        Interval[] all = [.. numbers[1..].Chunk(2).Select(ends => new Interval(ends[0], ends[1]))];
        return new(all[0], all[1], all[2..], numbers[0]);
    }

    public double[] Pack() =>
        [LeastStatistic, .. Pieces.Prepend(Beta).Prepend(Nu).SelectMany(one => new[] { one.Lower, one.Upper })];

    /// <summary>The whole line, with points close together near the estimate and near least squares.</summary>
    private static double[] Scan(AndersonRubin test, GmmEstimate estimate)
    {
        static IEnumerable<double> Around(double centre, double scale) =>
            Generate.LinearSpaced(ScanPoints + 1, -1, 1)[1..^1].Select(t => centre + (scale * t / (1 - (t * t))));
        double[] points =
        [
            test.Centre - (Endless * test.Scale), test.Centre + (Endless * test.Scale),
            .. Around(test.Centre, 2 * test.Scale), .. Around(estimate.Values.Alpha, 2 * estimate.Errors.Alpha),
        ];
        return [.. points.Where(double.IsFinite).Order()];
    }

    private static List<Interval> Accepted(Func<double, double> statistic, double critical, Probe[] points)
    {
        bool Accepts(double alpha) => statistic(alpha) <= critical;
        List<Interval> pieces = [];
        var (start, wasInside) = (double.NegativeInfinity, points[0].Value <= critical);
        foreach (var (before, point) in points.Zip(points.Skip(1)))
        {
            if ((point.Value <= critical) == wasInside)
                continue;
            if (wasInside)
                pieces.Add(new(start, Edge(Accepts, inside: before.At, outside: point.At)));
            else
                start = Edge(Accepts, inside: point.At, outside: before.At);
            wasInside = !wasInside;
        }

        return wasInside ? [.. pieces, new(start, double.PositiveInfinity)] : pieces;
    }

    private static double Edge(Func<double, bool> accepts, double inside, double outside)
    {
        for (var step = 0; step < Halvings; step++)
        {
            var middle = (inside + outside) / 2;
            (inside, outside) = accepts(middle) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }

    /// <summary>Given α, the joint statistic is that of α plus a square in the other parameter.</summary>
    private static Interval Project(AndersonRubin test, List<Interval> pieces, double critical, int index)
    {
        if (pieces.Count == 0)
            return Interval.Empty;
        if (pieces.Exists(piece => double.IsInfinity(piece.Width)))
            return Interval.Everything;
        double Reach(double alpha, int side)
        {
            var trial = test.At(alpha);
            return (side * trial.Best[index])
                + Math.Sqrt(Math.Max(0, critical - trial.Statistic) * Math.Max(0, trial.Variances[index]));
        }

        double End(int side) => -side * pieces.Min(piece => Least(alpha => -Reach(alpha, side), piece).Value);
        return new(End(-1), End(1));
    }

    /// <summary>By grids, each between the neighbours of the last one's best point.</summary>
    private static Probe Least(Func<double, double> function, Interval range)
    {
        Probe least = default;
        for (var zoom = 0; zoom < Zooms; zoom++)
        {
            var points = Generate.LinearSpaced(ZoomPoints, range.Lower, range.Upper);
            var (best, value) = points.Select(function).Index().MinBy(one => one.Item);
            least = new(points[best], value);
            range = new(points[Math.Max(0, best - 1)], points[Math.Min(ZoomPoints - 1, best + 1)]);
        }

        return least;
    }
}
