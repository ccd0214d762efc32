using ClusterEstimation.Methods.Estimators;
using ClusterEstimation.Models.Simulation;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>Draws bootstrap samples, and fits each with new shocks by one search from the estimate.</summary>
/// <remarks>
/// They come from the fitted model if it makes all the data. Measurement error and series without equations cannot be
/// simulated, so there they are blocks of the data's own rows. One thread uses it at a time.
/// </remarks>
internal sealed class BootstrapSampler(FitDesign design)
{
    /// <summary>Simulations behind the model's moments at the estimate, so that their noise shifts no interval.</summary>
    private const int Centrings = 16;

    private readonly OnePath? _path =
        design is { SimulatesAllData: true, Targets: null } ? OnePath.For(design.Process, design.Burn, design.SampleSize) : null;

    private readonly LayoutSampler? _copies =
        design.Targets is { } targets ? new(design.Process, targets.Layout, design.Burn, seed: 0) : null;
    private readonly SampleFit _fitter = new(design with { Options = design.Options with { Points = 0, Grid = null } });
    private double[][] _columns = [];
    private double[] _point = [];
    private double[] _values = [];
    private double[]? _added;
    private int _blockLength;
    private RandomStream _shocks;

    /// <param name="columns">The sample.</param>
    /// <param name="estimate">Its fit.</param>
    /// <param name="shocks">Those of the fit itself, whose seed and replication the draws take.</param>
    public BootstrapSampler Load(double[][] columns, Estimate estimate, RandomStream shocks)
    {
        (_columns, _point, _shocks, _added) = (columns, estimate.Point, shocks, null);
        _values = design.Process.Hoisted(_point);
        _blockLength = Math.Max(estimate.Lag + 1, (int)Math.Ceiling(PortableMath.Pow(design.Rows, 1.0 / 3) - 1e-9));
        return this;
    }

    public ((Estimate Estimate, Inference Inference)? Fit, string? Cause) Fit(long draw, CancellationToken cancellation)
    {
        var own = ShocksOf(draw + 1);
        var forSample = own with { Purpose = RandomPurpose.Bootstrap };
        if (_copies is not null)
            return _fitter.Run(_copies.Draw(_values, forSample, _columns, cancellation), own, _point, cancellation);
        if (_path is not null)
        {
            return _path.Draw(_values, forSample, cancellation) is { } sample
                ? _fitter.Run(sample, own, _point, cancellation)
                : (null, ProcessSampler.Explodes);
        }

        var order = Resampling.DrawOrder(design.Rows, _blockLength, forSample);
        return _fitter.Run(_columns, own, _point, cancellation, new(order, _added ??= Recentring(cancellation)));
    }

    // The low bits number a simulation's paths.
    private RandomStream ShocksOf(long number) => _shocks with { Draw = number << 32 };

    /// <summary>Each row's influence, less what leaves the moments' mean at the model's.</summary>
    private double[] Recentring(CancellationToken cancellation)
    {
        var (gaps, width) = (new MomentGaps(design), design.Moments.Count);
        var simulations = design.IsSimulated ? Centrings : 1;
        var meanGap = Matrices.Vector(new double[width]);
        for (var k = 1; k <= simulations; k++)
            meanGap += gaps.Load(_columns, ShocksOf(design.Options.Draws + k)).At(_point, cancellation) / simulations;

        var added = gaps.InfluencesAt(_point, cancellation) ?? new double[design.Rows * width];
        var meanAdded = DataSide.ColumnMeans(added, width);
        return [.. added.Select((value, cell) => value - meanAdded[cell % width] - meanGap[cell % width])];
    }
}
