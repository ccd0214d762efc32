using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.Peso.Estimation;

/// <summary>Tests of δ = 0, under which y_t is linear in 1 and the present state of x. What cannot be computed is NaN.</summary>
/// <param name="Reset">Ramsey's F, for the square and cube of the fitted value.</param>
/// <param name="ResetP">Its p-value.</param>
/// <param name="Sup">The largest F for G, over thresholds: Hansen (1996).</param>
/// <param name="SupP">Its simulated p-value.</param>
/// <param name="Threshold">Where it is largest.</param>
/// <param name="Autocorrelation">That of the residuals with that G.</param>
/// <param name="AutocorrelationP">The p-value of there being none.</param>
/// <param name="BendsWrongly">Whether that G has the opposite sign to β, so that δ would be negative.</param>
internal sealed record LinearityTests(
    double Reset, double ResetP, double Sup, double SupP, double Threshold, double Autocorrelation, double AutocorrelationP, bool BendsWrongly)
{
    private const int Thresholds = 10, Numbers = 8;
    private const double Alpha = 0.95;

    /// <summary>The p-value of those residuals' having a constant variance; NaN unless it was asked for.</summary>
    public double EvenVarianceP { get; private init; }

    public static Plan<LinearityTests> Run(PesoSeries series, int draws, RandomStream stream, bool checksVariance = false)
    {
        var freedom = series.X.Length - (2 * series.Autoregression.Lags);
        return
            from x in Plan.Once("tests", cancellation => Measure(series, checksVariance, cancellation))
            from p in double.IsNaN(x[2]) ? Plan.Done(double.NaN) : Simulate(x[2], x[Numbers..], freedom, draws, stream)
            select new LinearityTests(x[0], x[1], x[2], p, x[3], x[4], x[5], x[6] < 0) { EvenVarianceP = x[7] };
    }

    /// <summary>The statistics, and then each G as a unit vector in a basis of what they add to the linear terms.</summary>
    private static double[] Measure(PesoSeries series, bool checksVariance, CancellationToken cancellation)
    {
        var (process, x) = (series.Autoregression, series.X);
        var (rows, terms) = (x.Length - process.Lags + 1, process.Lags + 1);
        var linear = Matrices.Build.Dense(rows, terms, (t, column) => column == 0 ? 1 : x[t + process.Lags - column] - series.MeanOfX).QR().Q;
        double[] Rest(double[] values) => (Matrices.Vector(values) - (linear * linear.TransposeThisAndMultiply(Matrices.Vector(values)))).ToArray();

        var mean = series.Y[^rows..].Average();
        var y = Array.ConvertAll(series.Y[^rows..], value => value - mean);
        var (errors, numbers) = (Rest(y), Enumerable.Repeat(double.NaN, Numbers).ToArray());
        if (!(errors.Sum(e => e * e) > 1e-18 * y.Sum(value => value * value)))
            return numbers;
        double[] fitted = [.. y.Zip(errors, (value, e) => value - e)];
        double[][] powers = [Rest(Array.ConvertAll(fitted, f => f * f)), Rest(Array.ConvertAll(fitted, f => f * f * f))];
        var (r, freedom) = (PesoSeries.Triangle(rows, 3, (t, column) => column < 2 ? powers[column][t] : errors[t]), rows - terms - 2.0);
        numbers[0] = ((r[0, 2] * r[0, 2]) + (r[1, 2] * r[1, 2])) / 2 / (r[2, 2] * r[2, 2] / freedom);
        numbers[1] = PortableMath.Pow(1 + (2 * numbers[0] / freedom), -freedom / 2);
        if (!series.IsStationary)
            return numbers;

        // G without feedback is the direction in which a small δ moves y.
        var thresholds = Array.ConvertAll(Generate.LinearSpaced(Thresholds, 0.01, 3), gap => series.Highest + (process.Sigma * gap));
        var directions = Array.ConvertAll(thresholds, c =>
        {
            var shifts = new double[rows];
            (process with { C = c }).ShiftsWithoutFeedback(Alpha, x, shifts, cancellation);
            return Matrices.Vector(Rest(shifts)).Normalize(2);
        });
        var residuals = Matrices.Vector(errors);
        var best = directions.Index().MaxBy(one => Math.Abs(one.Item * residuals)).Index;
        var along = directions[best] * residuals;
        var left = (residuals - (along * directions[best])).ToArray();
        var squares = left.Sum(e => e * e);
        (numbers[2], numbers[3]) = ((rows - terms - 1) * along * along / squares, thresholds[best]);
        (numbers[4], numbers[5]) = (left.Zip(left.Skip(1), (before, now) => before * now).Sum() / squares, SerialCorrelation.PValue(left));
        numbers[7] = checksVariance ? ResidualChecks.EvenVarianceP(LessMisfit(left, directions, best), x) : double.NaN;

        // The discounted sum of a stationary series' autocovariances is positive, so y moves with x as β's sign says.
        numbers[6] = along * y.Zip(x[^rows..], (price, fundamental) => price * (fundamental - series.MeanOfX)).Sum();
        return [.. numbers, .. PesoSeries.Triangle(rows, Thresholds, (t, column) => directions[column][t]).ToColumnMajorArray()];
    }

    /// <summary>A real shift's c falls between two thresholds, and that misfit would pass for a variance.</summary>
    private static double[] LessMisfit(double[] left, Vector<double>[] directions, int best)
    {
        var neighbour = directions[best > 0 ? best - 1 : 1];
        var added = (neighbour - (neighbour * directions[best] * directions[best])).Normalize(2);
        var residuals = Matrices.Vector(left);
        return (residuals - (residuals * added * added)).ToArray();
    }

    /// <summary>y is replaced by independent normals, which are independent normals in that basis too. So the test is exact for such errors.</summary>
    private static Plan<double> Simulate(double observed, double[] directions, int freedom, int draws, RandomStream stream) =>
        Plan.GridBootstrap("sup test", new(1, draws), new(1, Math.Clamp(500_000 / freedom, 1, 10_000)), () =>
        {
            // The padding stays zero.
            var normals = new double[4 * Sums.FoursFor(freedom)];
            return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (block, atLeast, atMost, _) =>
            {
                for (var draw = block.FirstDraw; draw < block.FirstDraw + block.Draws; draw++)
                {
                    (stream with { Purpose = RandomPurpose.Bootstrap, Draw = draw }).FillNormal(normals.AsSpan(0, freedom));
                    var (total, most) = (Sums.Dot(Sums.Fours(normals), Sums.Fours(normals)), 0.0);
                    for (var column = 0; column < Thresholds; column++)
                    {
                        var along = 0.0;
                        for (var row = 0; row <= column; row++)
                            along += directions[(column * Thresholds) + row] * normals[row];
                        most = Math.Max(most, along * along);
                    }

                    ((freedom - 1) * most >= observed * (total - most) ? atLeast : atMost)[0]++;
                }
            };
        }).Select(counts => counts.P(0, Tail.Upper));
}
