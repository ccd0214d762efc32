using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.Peso.Estimation;

/// <summary>A sample, with the least-squares autoregression of its fundamental.</summary>
internal sealed class PesoSeries
{
    public const string NotStationary = "the fitted autoregression is not stationary";

    public PesoSeries(double[] y, double[] x, int lags)
    {
        (Y, X, MeanOfX, Highest) = (y, x, Sums.Mean(x), x.Max());
        var rows = x.Length - lags;
        var r = Triangle(rows, lags + 2, (t, column) => column == 0 ? 1 : x[t + lags - (column > lags ? 0 : column)] - MeanOfX);
        Design = r.SubMatrix(0, lags + 1, 0, lags + 1);
        var (slopes, sigma) = (Design.Solve(r.Column(lags + 1, 0, lags + 1)), Math.Abs(r[lags + 1, lags + 1]) / Math.Sqrt(rows));
        Autoregression = new(slopes[0] + (MeanOfX * (1 - slopes.Skip(1).Sum())), [.. slopes.Skip(1)], sigma, Delta: 0, C: Highest);
        IsDegenerate = !Enumerable.Range(1, lags + 1).All(column => Math.Abs(r[column, column]) > 1e-7 * r.Column(column).L2Norm());
    }

    public double[] Y { get; }

    public double[] X { get; }

    public double MeanOfX { get; }

    public double Highest { get; }

    /// <summary>With the variance of maximum likelihood, no shift, and the highest x as its threshold.</summary>
    public Fundamental Autoregression { get; }

    /// <summary>The triangular factor of its regressors: 1, and the lags less the mean of x.</summary>
    public Matrix<double> Design { get; }

    /// <summary>Whether the lags are collinear, or leave no shocks.</summary>
    public bool IsDegenerate { get; }

    public bool IsStationary => Autoregression.Sd > 0;

    /// <summary>The t-ratio of the last lag.</summary>
    public double LastLagRatio => Autoregression.Phi[^1] * Math.Abs(Design[Autoregression.Lags, Autoregression.Lags]) / Autoregression.Sigma;

    /// <summary>The residuals of the autoregression.</summary>
    public double[] Shocks() =>
    [
        .. Enumerable.Range(Autoregression.Lags, X.Length - Autoregression.Lags)
            .Select(t => X[t] - Autoregression.Forecast(X.AsSpan(0, t))),
    ];

    /// <summary>R of the QR factorisation, in which each column's entries are its coordinates along what the earlier columns add.</summary>
    public static Matrix<double> Triangle(int rows, int columns, Func<int, int, double> entry) => Matrices.Build.Dense(rows, columns, entry).QR().R;
}
