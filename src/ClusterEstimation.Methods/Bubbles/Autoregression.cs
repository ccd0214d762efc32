using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>Least squares of y_t on y_{t−1}, some lagged differences and a polynomial in t.</summary>
internal sealed class Autoregression
{
    private readonly double[] _lagsOnChange;
    private readonly double[] _lagsOnLevel;

    /// <param name="y">The series, scaled to about 1.</param>
    /// <param name="lag">The lagged differences.</param>
    /// <param name="trendDegree">−1 for no polynomial, 0 for an intercept and 1 for a trend as well.</param>
    public Autoregression(double[] y, int lag, int trendDegree)
    {
        var (rows, others) = (y.Length - 1 - lag, lag + trendDegree + 1);
        double Column(int row, int column) => column switch
        {
            _ when column <= trendDegree => column == 0 ? 1 : TrendAt(row, rows),
            _ when column < others => y[row + others - column] - y[row + others - column - 1], // Δy_{t−1} comes first.
            _ => y[row + lag],
        };

        var design = Matrices.Build.Dense(rows, others + 1, Column);
        var (changes, parts) = (Matrices.Vector(Enumerable.Range(lag + 1, rows).Select(t => y[t] - y[t - 1])), design.QR(QRMethod.Thin));
        var along = parts.Q.TransposeThisAndMultiply(changes);
        Residuals = [.. changes - (parts.Q * along)];

        var (noise, pivot) = (1e-14 * Math.Sqrt(rows), Math.Abs(parts.R[others, others]));
        ResidualSquares = Residuals.Sum(residual => residual * residual);
        var deviation = Math.Sqrt(ResidualSquares / (rows - others - 1));
        IsDegenerate = !(parts.R.Diagonal().AbsoluteMinimum() > noise && deviation * Math.Sqrt(rows) > noise);
        (Root, Error) = (1 + (along[others] / parts.R[others, others]), deviation / pivot);

        double[] Lags(Vector<double> right) => lag == 0 || IsDegenerate
            ? new double[lag]
            : [.. parts.R.SubMatrix(0, others, 0, others).Solve(right.SubVector(0, others)).Skip(trendDegree + 1)];
        (_lagsOnChange, _lagsOnLevel) = (Lags(along), Lags(parts.R.Column(others)));
    }

    public double Root { get; }

    /// <summary>The root's standard error, with the residual variance over rows less regressors.</summary>
    public double Error { get; }

    public double[] Residuals { get; }

    public double ResidualSquares { get; }

    /// <summary>Whether a regressor or the residual is only rounding.</summary>
    public bool IsDegenerate { get; }

    /// <summary>The trend, from −1 to 1.</summary>
    public static double TrendAt(int row, int rows) => (2.0 * row / (rows - 1)) - 1;

    /// <summary>The coefficient of Δy_{t−1−index} when the root is held at a value.</summary>
    public double LagAt(int index, double root) => _lagsOnChange[index] - ((root - 1) * _lagsOnLevel[index]);
}
