using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>The ways to find T times the covariance of the targets.</summary>
internal sealed class TargetCovariance(FitDesign design)
{
    public const int BootstrapDraws = 499;

    private readonly TargetDesign _targets = design.Targets!;

    /// <summary>Of a set of targets after another, as the rows of a matrix.</summary>
    public static Matrix<double> Across(double[] samples, int width)
    {
        var count = samples.Length / width;
        return LongRunCovariance.Of([samples], width, lag: 0, prewhiten: false).Covariance * (count / (count - 1.0));
    }

    /// <summary>Newey and West's for a series. Otherwise it is from each unit's sum, times N/(N − 1).</summary>
    public (Matrix<double> Covariance, int Lag) OfInfluences(double[][] influences)
    {
        var (width, count) = (influences.Length, design.Rows);
        var (layout, common, units) = (_targets.Layout, _targets.CommonRows, _targets.Units);
        var scaled = new double[count * width];
        for (var j = 0; j < width; j++)
        {
            var own = influences[j];
            for (var i = 0; common is not null && i < count; i++)
                scaled[(i * width) + j] = count * own[common[i]];
            for (var i = 0; common is null && i < count; i++)
            {
                for (var row = layout.Start(units[i]); row < layout.End(units[i]); row++)
                    scaled[(i * width) + j] += count * own[row];
            }
        }

        if (_targets.Structure == Structure.Series)
            return LongRunCovariance.Of([scaled], width, design.NeweyWestLag, design.Options.Prewhite);
        var clusters = common is null ? layout.Units : count;
        return (LongRunCovariance.Of([scaled], width, lag: 0, prewhiten: false).Covariance * (clusters / (clusters - 1.0)), 0);
    }

    /// <summary>Resamples whole units, or circular blocks of rows that keep their lags. Filters are not run again.</summary>
    /// <param name="sample">With its series made.</param>
    /// <param name="values">The terms that do not vary.</param>
    /// <param name="stream">Keys the draws.</param>
    /// <param name="cancellation">Stops it.</param>
    public Matrix<double> ByBootstrap(
        SampleStatistics<Lane64> sample, double[] values, RandomStream stream, CancellationToken cancellation)
    {
        var (side, targets) = (sample.Side, new List<double>());
        var blockLength = _targets.Structure == Structure.Series ? (int)Math.Ceiling(PortableMath.Pow(design.Rows, 1.0 / 3) - 1e-9) : 1;
        for (var draw = 0; draw < BootstrapDraws; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            var order = Resampling.DrawOrder(design.Rows, blockLength, stream with { Draw = stream.Draw + draw });
            var rows = side.Sums.Groups.ToDictionary(group => group, group => Resampled(group.Rows, order));
            if (rows.Values.Any(drawn => drawn.Length == 0))
                return Matrices.Build.Dense(side.Targets, side.Targets, double.NaN);

            var sums = new SumPlan(side.Series, Array.ConvertAll(side.Sums.GroupOf, group => rows[group]));
            var resample = new SampleStatistics<Lane64>(side with { Sums = sums }, sample.Columns);
            resample.SumAgain();
            resample.Finish(values);
            targets.AddRange(Enumerable.Range(0, side.Targets).Select(j => resample.Values[j].Value));
        }

        return design.Rows * Across([.. targets], side.Targets);
    }

    /// <summary>Without any errors, it only gives the search a scale: a hundredth of the targets' size.</summary>
    public Matrix<double> Published()
    {
        if (design.Options.Covariance is { Word: null, Value: { } rows })
            return design.Rows * Matrices.Build.DenseOfRows(rows);
        var published = design.Moments.Select(moment => moment.Published!).ToList();
        var size = published.Max(target => Math.Abs(target.Value)) is > 0 and var largest ? largest : 1;
        return design.Rows * Matrices.Diagonal(published.Select(target => target.Error ?? (size / 100)).Select(error => error * error));
    }

    private int[] Resampled(int[] rows, int[] order)
    {
        if (_targets.CommonRows is not null)
            return Array.ConvertAll(order, i => rows[i]);
        int FirstFrom(int row) => Array.BinarySearch(rows, row) is var at && at < 0 ? ~at : at;
        var layout = _targets.Layout;
        return [.. order.Select(i => _targets.Units[i])
            .SelectMany(unit => rows[FirstFrom(layout.Start(unit))..FirstFrom(layout.End(unit))])];
    }
}
