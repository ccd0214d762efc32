using ClusterEstimation.Methods.Learning;
using ClusterEstimation.Methods.Learning.Bootstraps;
using ClusterEstimation.Methods.Learning.Estimation;
using ClusterEstimation.Methods.Learning.Panels;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using CsCheck;

namespace ClusterEstimation.Tests.Methods.Learning;

/// <summary>The vector kernels against the definitions, on ragged panels with missing periods and cohorts that are older than the series.</summary>
public class PanelKernelTests
{
    private const int Length = 130;

    private static readonly double[] Gammas = GammaSearch.Grid(new GammaRange());

    private static readonly SupFBootstrap[] Bootstraps = [SupFBootstrap.Wild, SupFBootstrap.ClusterWild];

    private static readonly Gen<Case> Cases = Gen.Select(
        Gen.Enum<LawOfMotion>(), Gen.Int[1, 3], Gen.Int[1, 4], Gen.Bool.Select(isMn => isMn ? GainRule.Mn : GainRule.Paper),
        Gen.Enum<Effects>(), Gen.Int[1, 1_000_000],
        (law, lag, horizon, gain, effects, seed) => new Case(new(law, law == LawOfMotion.X ? lag : lag - 1, horizon, gain, effects), seed));

    [Fact]
    public void Forecasts_follow_each_cohorts_own_recursion() => Cases.ForAll(one =>
    {
        var (forecasts, gamma) = (new double[one.Shape.Count], Gammas[one.Seed % Gammas.Length]);
        one.Kernel(256).Forecasts(gamma, forecasts);
        Assert.All(forecasts.Index(), cell => Assert.Equal(one.Forecast(cell.Index, gamma), cell.Item, 1e-9));
    }, cases: 60);

    [Fact]
    public void Both_bootstraps_equal_a_regression_for_each_draw_and_are_the_same_at_every_width() => Cases.ForAll(one =>
    {
        var stream = new RandomStream(one.Seed, RandomPurpose.Bootstrap);
        foreach (var bootstrap in Bootstraps)
        {
            var isClustered = bootstrap == SupFBootstrap.ClusterWild;
            var byWidth = Array.ConvertAll([128, 256, 512], bits =>
            {
                var (kernel, statistics) = (one.Kernel(bits), new double[11]);
                kernel.ProjectGrid(Gammas, bits == 256 ? [bootstrap] : Bootstraps, default);
                kernel.SupF(bootstrap, stream, statistics, default);
                return statistics;
            });
            Assert.All(byWidth, statistics => Assert.Equal(byWidth[0], statistics));
            Assert.All([0, 1, 10], draw =>
                Near.Relative(one.SupF(one.Signed(stream, draw, isClustered), isClustered), byWidth[0][draw], isClustered ? 1e-7 : 1e-5));
        }
    }, cases: 16);

    /// <summary>Half of the draws make the odd period constant, which leaves a tiny share of z*′z*.</summary>
    [Theory]
    [InlineData(Effects.Time, 999)]
    [InlineData(Effects.Time, 9999)]
    [InlineData(Effects.Cohort, 9999)]
    public void One_huge_cell_among_two_cohorts_spoils_no_wild_draw(Effects effects, double odd)
    {
        var shape = new PanelShape([.. Enumerable.Range(100, 20).SelectMany(period => new[] { (period, 0), (period, 60) })]);
        var one = new Case(new(LawOfMotion.Ar0, Lag: 1, Horizon: 1, GainRule.Paper, effects), seed: 1, shape, odd);
        var (kernel, statistics, stream) = (one.Kernel(256), new double[20], new RandomStream(1, RandomPurpose.Bootstrap));
        kernel.ProjectGrid(Gammas, [SupFBootstrap.Wild], default);
        kernel.SupF(SupFBootstrap.Wild, stream, statistics, default);
        Assert.All(statistics.Index(), draw => Near.Relative(one.SupF(one.Signed(stream, draw.Index, byCohort: false), isClustered: false), draw.Item, 0.01));
    }

    [Fact]
    public void The_search_ends_at_a_minimum_that_no_grid_point_beats() => Cases.ForAll(one =>
    {
        var kernel = one.Kernel(256);
        var grid = kernel.ProjectGrid(Gammas, [], default);
        var best = new GammaSearch(kernel, grid, default).Best();
        var around = kernel.Project([best, Math.Max(Gammas[0], best * (1 - 1e-5)), Math.Min(Gammas[^1], best * (1 + 1e-5))], default);
        Assert.All([.. grid, .. around], other => Assert.True(other.Explained <= around[0].Explained * (1 + 1e-13), $"{other} beats {around[0]}"));
    }, cases: 100);

    [Fact]
    public void The_criterion_has_risen_by_the_given_amount_at_the_ends_of_the_interval() => Cases.ForAll(one =>
    {
        var kernel = one.Kernel(256);
        var search = new GammaSearch(kernel, kernel.ProjectGrid(Gammas, [], default), default);
        var most = kernel.Project([search.Best()], default)[0].Explained;
        var (lower, upper) = search.Interval(rise: most / 20);
        Assert.All(kernel.Project([lower, upper], default).Where(end => end.Gamma != Gammas[0] && end.Gamma != Gammas[^1]), end =>
            Near.Relative(most / 20, most - end.Explained, 0.01));
    }, cases: 100);

    private sealed class Case
    {
        private readonly LearningRule _rule;
        private readonly double[] _y = new double[Length], _x = new double[Length], _z;

        public Case(LearningRule rule, int seed, PanelShape shape = null, double odd = 0)
        {
            var (random, stream) = (new Random(seed), new RandomStream(seed, RandomPurpose.Data));
            (_rule, Seed) = (rule, seed);
            Shape = shape ?? new(
            [
                .. from period in Enumerable.Range(100, 25).Where(_ => random.Next(3) > 0)
                   from birth in Enumerable.Range(period - 115, 95).Where(_ => random.Next(4) > 0)
                   select (period, birth),
            ]);
            stream.FillNormal(_y);
            (stream with { Channel = 1 }).FillNormal(_x);
            (stream with { Channel = 2 }).FillNormal(_z = new double[Shape.Count]);
            _z[7] += odd;
        }

        public int Seed { get; }

        public PanelShape Shape { get; }

        public override string ToString() => $"{_rule}, seed {Seed}";

        public PanelKernel Kernel(int bits)
        {
            var kernel = PanelKernel.For(Shape, _rule, bits);
            kernel.LoadSeries(_y, _x);
            kernel.LoadExpectations(_z);
            return kernel;
        }

        public double Forecast(int cell, double gamma)
        {
            var (last, birth) = (Shape.Periods[Shape.PeriodOf[cell]] - _rule.Lag, Shape.Births[Shape.CohortOf[cell]]);
            double Regressor(int t) => _rule.Law == LawOfMotion.X ? _x[t] : _y[t - 1];
            double Mean(Func<int, double> value)
            {
                var mean = value(_rule.FirstRow);
                for (var t = _rule.FirstRow + 1; t <= last; t++)
                    mean += (t <= birth ? _rule.Cap : Math.Min(_rule.Cap, gamma / (t - birth))) * (value(t) - mean);
                return mean;
            }

            if (_rule.Law == LawOfMotion.Ar0)
                return Mean(t => _y[t]);
            double cross = Mean(t => Regressor(t) * _y[t]), squares = Mean(t => Regressor(t) * Regressor(t));
            if (_rule.Law != LawOfMotion.Ar1)
                return Regressor(last + 1) * cross / squares;
            double meanY = Mean(t => _y[t]), meanX = Mean(Regressor), slope = (cross - (meanX * meanY)) / (squares - (meanX * meanX));
            var level = (meanY - (slope * meanX)) / (1 - slope);
            return Enumerable.Range(1, _rule.Horizon).Average(h => level + (Math.Pow(slope, h) * (_y[last] - level)));
        }

        public double[] Signed(RandomStream stream, int draw, bool byCohort)
        {
            var (tiles, z) = (new SignTiles(Shape), Demeaned(_z));
            tiles.Draw<Lane128>(stream, draw + 1, tiles.Tiles.Length * SignTiles.Size);
            foreach (var (index, tile) in tiles.Tiles.Index())
            {
                var signs = tiles.From(byCohort ? tile.FirstCohort : index * SignTiles.Size, draw + 1);
                foreach (var (bit, cell) in tile.Cells.Index().Where(one => one.Item >= 0))
                    z[cell] *= ((signs.Words[draw] >> (signs.FirstBit + bit)) & 1) == 0 ? 1 : -1;
            }

            return Demeaned(z);
        }

        public double SupF(double[] z, bool isClustered) => Gammas.Max(gamma =>
        {
            var cells = Enumerable.Range(0, Shape.Count).ToList();
            var a = Demeaned([.. cells.Select(cell => Forecast(cell, gamma))]);
            double squares = a.Sum(value => value * value), beta = cells.Sum(cell => a[cell] * z[cell]) / squares;
            double Meat(Func<int, int> cluster)
            {
                var scores = cells.GroupBy(cluster).Select(group => group.Sum(cell => a[cell] * (z[cell] - (beta * a[cell])))).ToList();
                return scores.Sum(score => score * score) * scores.Count / (scores.Count - 1);
            }

            var variance = isClustered
                ? (Meat(cell => Shape.PeriodOf[cell]) + Meat(cell => Shape.CohortOf[cell]) - Meat(cell => cell)) / (squares * squares)
                : cells.Average(cell => Math.Pow(z[cell] - (beta * a[cell]), 2)) / squares;
            return variance > 0 ? beta * beta / variance : 0;
        });

        private double[] Demeaned(double[] values)
        {
            var groupOf = _rule.Effects == Effects.Time ? Shape.PeriodOf : Shape.CohortOf;
            var means = values.Zip(groupOf).GroupBy(one => one.Second, one => one.First).ToDictionary(group => group.Key, group => group.Average());
            return [.. values.Zip(groupOf, (value, group) => value - means[group])];
        }
    }
}
