using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Optimisers;
using CsCheck;

namespace ClusterEstimation.Tests.Numerics;

public class OptimiserTests
{
    /// <summary>From scipy.stats.qmc.Sobol, unscrambled, times 1,024.</summary>
    [Theory]
    [InlineData(5, new[] { 896, 896, 128, 128, 640 })]
    [InlineData(100, new[] { 424, 264, 792, 712, 424 })]
    [InlineData(1000, new[] { 225, 99, 531, 71, 149 })]
    public void Sobol_points_are_the_standard_ones(int point, int[] expected)
    {
        int[] dimensions = [0, 1, 2, 9, 31];
        Assert.Equal(expected.Select(one => one / 1024.0), dimensions.Select(dimension => Sobol.Coordinate(point, dimension)));
    }

    [Theory]
    [InlineData(5, 1, 1)]
    [InlineData(0.5, 0.5, 0.25)]
    public void Least_squares_in_a_box_follows_the_valley_of_Rosenbrock(double most, double x, double y)
    {
        var search = new BoxedLeastSquares(at => Matrices.Vector([10 * (at[1] - (at[0] * at[0])), 1 - at[0]]), [-5, -5], [most, 5]);
        var minimum = search.Minimise([-1.2, 1], new(_ => [1e-7, 1e-7], IsCentral: false, Tolerance: 1e-14, Slack: 1e-6));
        Assert.True(minimum.Converged);
        Assert.Equal([x, y], minimum.Point, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    /// <summary>The point that MATLAB documents for fminsearch, and that SciPy's simplex also gives.</summary>
    [Fact]
    public void The_simplex_ends_where_the_standard_one_does_on_Rosenbrock()
    {
        static double Rosenbrock(double[] x) => (100 * Math.Pow(x[1] - (x[0] * x[0]), 2)) + Math.Pow(1 - x[0], 2);
        var minimum = NelderMead.Minimise(Rosenbrock, [-1.2, 1], tolerance: 1e-4, iterations: 400);
        Assert.True(minimum.Converged);
        Assert.Equal(1.00002202, minimum.Point[0], 1e-8);
        Assert.Equal(1.00004222, minimum.Point[1], 1e-8);
        Assert.False(NelderMead.Minimise(Rosenbrock, [-1.2, 1], tolerance: 1e-4, iterations: 10).Converged);
    }

    /// <summary>NIST's BoxBOD problem from its second start, with the certified values.</summary>
    [Fact]
    public void Least_squares_finds_a_certified_minimum()
    {
        static NormalEquations Sums(double[] b)
        {
            var sums = new NormalEquations(2);
            foreach (var (x, y) in new[] { (1, 109), (2, 149), (3, 149), (5, 191), (7, 213), (10, 224) })
                sums.Add(y - (b[0] * (1 - Math.Exp(-b[1] * x))), 1 - Math.Exp(-b[1] * x), b[0] * x * Math.Exp(-b[1] * x));
            return sums;
        }

        var minimum = LevenbergMarquardt.Minimise(Sums, [100, 0.75], default);
        Near.Relative(213.80940889, minimum.Point[0], 1e-7);
        Near.Relative(0.54723748542, minimum.Point[1], 1e-7);
        Near.Relative(1168.0088766, minimum.Value, 1e-9);
    }

    [Fact]
    public void Collinear_columns_have_no_errors()
    {
        var sums = new NormalEquations(2);
        for (var i = 1; i < 9; i++)
            sums.Add(i % 3, 0.1 * i, 0.3 * i);
        Assert.Null(sums.SandwichErrors());
    }

    [Fact]
    public void A_bracket_closes_on_a_kink_or_a_smooth_minimum() => Gen.Select(Gen.Double[-0.2, 0.2], Gen.Double[0, 2], Gen.Bool).ForAll(drawn =>
    {
        var (at, slope, isKink) = drawn;
        double F(double x) => Math.Pow(x - at, 2) + (isKink ? Math.Max(slope * (x - at), at - x) : 0);
        Probe P(double x) => new(x, F(x));
        Assert.Equal(at, new Bracket(P(-2), P(-1), P(0), P(1), P(2)).Close(F).At, 1e-6);
    });
}
