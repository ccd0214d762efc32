using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.Peso.Gmm;

/// <summary>The test of one α, with the ν and β that suit it best and their variances if that α were known.</summary>
internal readonly record struct AlphaTrial(double Statistic, Coefficients Best, Coefficients Variances);

/// <summary>Anderson and Rubin's test of α, whose size does not depend on the strength of the instruments.</summary>
/// <remarks>
/// At the true α, the part u of y_t − α y_{t+1} that 1 and x_t leave is uncorrelated with the other instruments.
/// With Q an orthonormal basis of all instruments, the covariance of Q′u is taken as W^½ (I + ρ M) W^½. W is White's
/// Σ u_t² q_t q_t′, which allows for a changing variance. M is Σ (q_t q′_{t+1} + q_{t+1} q_t′) and ρ is the
/// autocorrelation of u, which allow for the MA(1) error that noise in y gives. Unlike a sum cut off at one lag,
/// this is positive definite.
/// </remarks>
internal sealed class AndersonRubin
{
    /// <summary>1 and x_t, which come first in the basis.</summary>
    private const int Included = 2;

    private readonly EulerColumns _columns;
    private readonly Matrix<double> _neighbours, _toCoefficients;

    // u = rest + (Centre − α) next, so each sum is linear or quadratic in Centre − α.
    private readonly Vector<double> _momentsOfRest, _momentsOfNext;
    private readonly Matrix<double>[] _white;
    private readonly double[] _squares, _laggedProducts;

    /// <param name="columns">The sample.</param>
    /// <param name="instruments">Those besides 1 and x_t.</param>
    public AndersonRubin(EulerColumns columns, int[] instruments)
    {
        (_columns, Freedom) = (columns, instruments.Length);
        Vector<double> Column(int column) => Matrices.Vector(columns.Column(column).ToArray());
        int[] all = [EulerColumns.One, EulerColumns.X, .. instruments];
        var factors = Matrices.Build.DenseOfColumnVectors(all.Select(Column)).QR();
        var (basis, rows) = (factors.Q, columns.Rows);
        _toCoefficients = factors.R.SubMatrix(0, Included, 0, Included).Inverse();
        var lagged = basis.SubMatrix(0, rows - 1, 0, all.Length)
            .TransposeThisAndMultiply(basis.SubMatrix(1, rows - 1, 0, all.Length));
        _neighbours = lagged + lagged.Transpose();

        var included = basis.SubMatrix(0, rows, 0, Included);
        Vector<double> Partialled(Vector<double> values) =>
            values - (included * included.TransposeThisAndMultiply(values));
        var (change, next) = (Partialled(Column(EulerColumns.Change)), Partialled(Column(EulerColumns.Next)));
        var slope = change * next / (next * next);
        var rest = change - (slope * next);
        (Centre, Scale) = (1 + slope, rest.L2Norm() / next.L2Norm());
        _momentsOfNext = basis.TransposeThisAndMultiply(Column(EulerColumns.Next));
        _momentsOfRest = basis.TransposeThisAndMultiply(Column(EulerColumns.Change)) - (slope * _momentsOfNext);

        Matrix<double> White(Vector<double> left, Vector<double> right) =>
            basis.TransposeThisAndMultiply(basis.MapIndexed((t, _, q) => q * left[t] * right[t], Zeros.Include));
        double Lagged(Vector<double> left, Vector<double> right) =>
            left.SubVector(0, rows - 1) * right.SubVector(1, rows - 1);
        _white = [White(rest, rest), 2 * White(rest, next), White(next, next)];
        _squares = [rest * rest, 2 * (rest * next), next * next];
        _laggedProducts = [Lagged(rest, rest), Lagged(rest, next) + Lagged(next, rest), Lagged(next, next)];
    }

    /// <summary>The statistic's degrees of freedom: the instruments besides 1 and x_t.</summary>
    public int Freedom { get; }

    /// <summary>The least-squares α.</summary>
    public double Centre { get; }

    /// <summary>How far α must move from there to double the variance of u.</summary>
    public double Scale { get; }

    public AlphaTrial At(double alpha)
    {
        var gap = Centre - alpha;
        var (moments, covariance) = (_momentsOfRest + (gap * _momentsOfNext), Covariance(gap));
        var excluded = moments.SubVector(Included, Freedom);
        var precision = covariance.SubMatrix(Included, Freedom, Included, Freedom).Inverse();

        // The moments of 1 and x_t, given the others, are what ν and β must account for.
        var cross = covariance.SubMatrix(0, Included, Included, Freedom);
        var best = _toCoefficients * (moments.SubVector(0, Included) - (cross * (precision * excluded)));
        var left = covariance.SubMatrix(0, Included, 0, Included) - (cross * precision.TransposeAndMultiply(cross));
        var ofBeta = _toCoefficients.Row(1);
        var ofNu = _toCoefficients.Row(0) - (_columns.MeanOfX * ofBeta);
        return new(
            excluded * (precision * excluded),
            Coefficients.Uncentred(_columns, best[0], best[1], alpha - 1) with { Alpha = alpha },
            new(ofNu * (left * ofNu), 0, ofBeta * (left * ofBeta)));
    }

    private Matrix<double> Covariance(double gap)
    {
        double Sum(double[] terms) => terms[0] + (gap * (terms[1] + (gap * terms[2])));
        var rows = _columns.Rows;

        // An MA(1) has |ρ| ≤ ½. Near −½ the variance of a slow instrument's moment is about 1 + 2ρ, which the
        // sampling error of ρ could wipe out, so ρ stays one standard error above that.
        var rho = Math.Clamp(Sum(_laggedProducts) / Sum(_squares), -0.5 + (1 / Math.Sqrt(rows)), 0.5);
        var (values, vectors) = (_white[0] + (gap * (_white[1] + (gap * _white[2])))).Eigen();
        var roots = Matrices.Diagonal(values.Select(value => Math.Sqrt(Math.Max(0, value))));
        var root = (vectors * roots).TransposeAndMultiply(vectors);
        var correlations = Matrices.Build.DenseIdentity(values.Length) + (rho * _neighbours);
        return root * correlations * root * rows / (rows - Included);
    }
}
