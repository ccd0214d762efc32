using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.Learning.Bootstraps;

/// <summary>Histories that are like the real one, but that nobody lived through: a sieve bootstrap.</summary>
/// <remarks>
/// They follow the series' own vector autoregression, whose order minimises AIC. Its residuals are resampled. Random
/// signs would leave each large shock at its date, and supF, which ignores signs, would take that for the real history.
/// </remarks>
internal sealed class PlaceboSeries
{
    private const int MostLags = 12;
    private const int RowsForEachCoefficient = 10;

    private readonly double[][] _real;
    private readonly double[] _means;
    private readonly Matrix<double> _coefficients;
    private readonly Matrix<double> _residuals;

    /// <param name="real">y, and x if the cohorts use it.</param>
    public PlaceboSeries(double[][] real)
    {
        (_real, _means) = (real, Array.ConvertAll(real, series => series.Average()));
        var most = Math.Min(MostLags, real[0].Length / RowsForEachCoefficient / real.Length);
        Order = Enumerable.Range(0, most + 1).MinBy(order => Akaike(order, firstRow: most));
        (_coefficients, _residuals) = Regress(Order, firstRow: Order);
    }

    public int Order { get; }

    /// <summary>It begins with the real series' first values.</summary>
    public double[][] Draw(RandomStream stream)
    {
        var drawn = Array.ConvertAll(_real, series => (double[])series.Clone());
        var uniforms = new double[_residuals.RowCount];
        stream.FillUniform(uniforms);
        for (var t = Order; t < drawn[0].Length; t++)
        {
            for (var i = 0; i < drawn.Length; i++)
            {
                var value = _residuals[(int)(uniforms[t - Order] * uniforms.Length), i];
                for (var k = 0; k < _coefficients.RowCount; k++)
                    value += _coefficients[k, i] * Regressor(drawn, t, k);
                drawn[i][t] = _means[i] + value;
            }
        }

        return drawn;
    }

    /// <summary>A constant, then every series at lag 1, and so on.</summary>
    private double Regressor(double[][] series, int t, int index)
    {
        if (index == 0)
            return 1;
        var (earlier, i) = Math.DivRem(index - 1, series.Length);
        return series[i][t - 1 - earlier] - _means[i];
    }

    private (Matrix<double> Coefficients, Matrix<double> Residuals) Regress(int order, int firstRow)
    {
        var (rows, count) = (_real[0].Length - firstRow, _real.Length);
        var lags = Matrices.Build.Dense(rows, 1 + (order * count), (row, k) => Regressor(_real, firstRow + row, k));
        var now = Matrices.Build.Dense(rows, count, (row, i) => _real[i][firstRow + row] - _means[i]);
        var coefficients = lags.TransposeThisAndMultiply(lags).GeneralisedInverse() * lags.TransposeThisAndMultiply(now);
        return (coefficients, now - (lags * coefficients));
    }

    private double Akaike(int order, int firstRow)
    {
        var (coefficients, residuals) = Regress(order, firstRow);
        var spread = Math.Max(residuals.TransposeThisAndMultiply(residuals).Determinant(), 1e-300);
        return PortableMath.Log(spread) + (2.0 * coefficients.RowCount * coefficients.ColumnCount / residuals.RowCount);
    }
}
