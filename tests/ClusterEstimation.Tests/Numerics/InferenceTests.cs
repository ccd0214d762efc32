using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Inference;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Tests.Numerics;

public class InferenceTests
{
    private const int Rows = 50;

    /// <summary>Two independent measurements of one mean, 1 and 3, with variances 1/T and 4/T.</summary>
    [Theory]
    [InlineData(1, 0.25, 1.4, 0.8)]
    [InlineData(1, 1, 2, 1.25)]
    public void A_weighted_mean_has_its_textbook_variance_and_J(double first, double second, double mean, double variance)
    {
        var (jacobian, omega) = (Matrices.Build.Dense(2, 1, 1.0), Matrices.Diagonal([1, 4]));
        var root = Matrices.Diagonal([Math.Sqrt(first), Math.Sqrt(second)]);
        var sensitivity = Sandwich.Sensitivity(Identification.Of(root * jacobian), root);
        Assert.Equal(mean, (sensitivity * Matrices.Vector([1, 3]))[0], 1e-12);
        Assert.Equal(variance / Rows, Sandwich.Covariance(sensitivity, omega, Rows)[0, 0], 1e-12);

        // Whatever the weights, the one restriction is that the two agree: a difference of 2, with a variance of 5/T.
        const double J = Rows * 4.0 / 5;
        var gaps = Matrices.Vector([1 - mean, 3 - mean]);
        Assert.Equal(J, JTest.UnderAnyWeights(gaps, jacobian, omega, Rows), 1e-10);
        Assert.Equal(second == 0.25, Math.Abs(JTest.UnderOptimalWeights(gaps, omega, Rows) - J) < 1e-10);
        Assert.Equal(
            [-Math.Sqrt(J), Math.Sqrt(J)],
            Sandwich.MomentRatios(gaps, jacobian, sensitivity, omega, Rows),
            (a, b) => Math.Abs(a - b) < 1e-10);
    }

    [Fact]
    public void Under_optimal_weights_the_sandwich_is_the_inverse_information_in_any_units() =>
        Gen.Select(Gen.Int[1, 4], Gen.Int[0, 3], Gen.Int[0, 1_000_000]).ForAll(one =>
        {
            var (parameters, spare, seed) = one;
            var moments = parameters + spare;
            var jacobian = Normals(moments, parameters, seed, 0) + (3 * Matrices.Build.DenseIdentity(moments, parameters));
            var factor = Normals(moments, 3 * moments, seed, 1);
            var omega = factor * factor.Transpose();
            var expected = (jacobian.Transpose() * omega.Inverse() * jacobian).Inverse() / Rows;

            var units = Matrices.Diagonal(Enumerable.Range(0, moments).Select(j => Math.Pow(10, (j * 5 % 17) - 8)));
            var rescaled = units * omega * units;
            var root = OptimalWeights.Root(rescaled);
            var sensitivity = Sandwich.Sensitivity(Identification.Of(root * units * jacobian), root);
            var error = Sandwich.Covariance(sensitivity, rescaled, Rows) - expected;
            Assert.InRange(error.FrobeniusNorm(), 0, 1e-8 * expected.FrobeniusNorm());
        });

    [Theory]
    [InlineData(0.6)]
    [InlineData(0.9999)]
    public void The_condition_number_follows_the_angle_between_two_columns_and_not_their_lengths(double cosine)
    {
        var jacobian = Matrices.Build.DenseOfColumnArrays([1e-6, 0], [1e6 * cosine, 1e6 * Math.Sqrt(1 - (cosine * cosine))]);
        Near.Relative(Math.Sqrt((1 + cosine) / (1 - cosine)), Identification.Of(jacobian).Condition, 1e-9);
    }

    [Fact]
    public void What_is_singular_gives_no_number()
    {
        var (jacobian, identity) = (Matrices.Build.Dense(3, 2, 1.0), Matrices.Build.DenseIdentity(3));
        var identification = Identification.Of(jacobian);
        Assert.Equal(-identification.WeakestDirection[0], identification.WeakestDirection[1], 1e-12);
        Assert.Equal(Enumerable.Repeat(double.NaN, 6), Sandwich.Sensitivity(identification, identity).ToColumnMajorArray());

        var gaps = Matrices.Vector([1, 2, 3]);
        Assert.Equal(double.NaN, JTest.UnderAnyWeights(gaps, jacobian, identity, Rows));
        Assert.Equal(double.NaN, JTest.UnderOptimalWeights(gaps, Matrices.Build.Dense(3, 3, 1.0), Rows));
    }

    private static Matrix<double> Normals(int rows, int columns, int seed, int draw)
    {
        var values = new double[rows * columns];
        new RandomStream(seed, RandomPurpose.Data, draw).FillNormal(values);
        return Matrices.Build.Dense(rows, columns, values);
    }
}
