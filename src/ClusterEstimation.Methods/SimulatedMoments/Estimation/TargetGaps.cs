using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.SimulatedMoments.Statistics;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>G(b) for targets that are any statistics: Gourieroux, Monfort and Renault (1993).</summary>
/// <param name="design">The fit.</param>
/// <param name="copies">How many of the design's copies to simulate; by default all.</param>
internal sealed class TargetGaps(FitDesign design, int? copies = null) : IGaps
{
    private const int ModelSamples = 512;

    /// <summary>The fit's own copies have the draw 0, or one with no low bits.</summary>
    private const long ModelDraw = 1 << 24;

    private readonly TargetDesign _targets = design.Targets!;
    private readonly int _copies = copies ?? design.Copies;
    private readonly bool _isLong = design.IsLong;
    private readonly double[] _values = new double[design.Targets!.Terms.Process.Graph.Count];
    private readonly double[]? _published = design.Conditions.IsPublished
        ? [.. design.Moments.Select(moment => moment.Published!.Value)]
        : null;
    private readonly SimulatedTargets _simulated = design.Simulating(design.ModelSide, reused: copies ?? design.Copies);
    private readonly TargetCovariance _covariance = new(design);
    private readonly RecentGaps _recent = new();
    private SimulatedTargets? _forCovariance;
    private Vector<double>? _offset;
    private RandomStream _shocks;

    /// <summary>Null for published targets.</summary>
    public ObservedTargets? Data { get; } = design.Conditions.IsPublished ? null : new(design.Conditions, design.Targets!);

    public IGaps Load(double[][] columns, RandomStream shocks)
    {
        (_shocks, _offset) = (shocks, null);
        _recent.Clear();
        Data?.Load(columns);
        _simulated.Use(shocks, columns);
        return this;
    }

    /// <summary>Adds to every G the constant that makes it this at one point, as all the copies gave it.</summary>
    public void Anchor(double[] point, Vector<double> gaps, CancellationToken cancellation)
    {
        _offset = gaps - At(point, cancellation);
        _recent.Clear();
    }

    /// <summary>The terms that do not vary, at a point. The next call overwrites them.</summary>
    public double[] Hoisted(double[] point)
    {
        _targets.Terms.Process.Hoist(point, Data?.Means ?? [], _values);
        return _values;
    }

    /// <summary>The data's targets, and those of copy after copy, without allocating. Not for long paths.</summary>
    public double[] WriteEach(double[] point, int firstCopies, Span<double> each, CancellationToken cancellation)
    {
        var values = Hoisted(point);
        _simulated.Each(values, firstCopies, each, cancellation);
        return _published ?? Data!.Targets(values);
    }

    public Vector<double> At(double[] point, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (_recent.Recall(point) is { } known)
            return known.Gaps;
        var (values, simulated) = (Hoisted(point), new double[design.Moments.Count]);
        if (_isLong)
            _simulated.Pool(values, _copies, simulated, cancellation);
        else
            _simulated.Average(values, _copies, simulated, cancellation);
        var gaps = Matrices.Vector(_published ?? Data!.Targets(values)) - Matrices.Vector(simulated);
        return _recent.Remember(new([.. point], _offset is null ? gaps : gaps + _offset)).Gaps;
    }

    public (Vector<double> Gaps, Matrix<double>? Slopes) WithSlopes(double[] point, CancellationToken cancellation) =>
        (At(point, cancellation), null);

    public double[] DataMoments(double[] point) => [.. _published ?? Data!.Targets(Hoisted(point))];

    public (Matrix<double> Covariance, int Lag) DataCovariance(double[] point, CancellationToken cancellation)
    {
        if (Data is null)
            return (_covariance.Published(), 0);
        var values = Hoisted(point);
        var influences = Data.Influences(values);
        var found = design.Options.Covariance.Word == MomentCovariance.Bootstrap
            ? (_covariance.ByBootstrap(
                Data.Sample, values, _shocks with { Purpose = RandomPurpose.Bootstrap, Channel = 1 }, cancellation), 0)
            : _covariance.OfInfluences(influences);
        RefuseConstants(Data.Targets(values), influences, found.Item1);
        return found;
    }

    /// <summary>
    /// Copies that share the data's regressors share some of their error. So Ω is then from the data's influence less
    /// the copies' mean influence, row by row, which serves also where the two sides differ.
    /// </summary>
    public (Matrix<double> Covariance, int? Lag) CovarianceAt(double[] point, CancellationToken cancellation)
    {
        if (design.HasModelCovariance)
            return (ModelCovariance(point, cancellation) * (1 + design.Tau), null);
        if (!design.HasSecondStep || !design.IsSimulated)
        {
            var (ofData, lag) = DataCovariance(point, cancellation);
            return (ofData * (1 + design.Tau), lag);
        }

        var influences = Data!.Influences(Hoisted(point));
        _simulated.SubtractInfluences(_values, _copies, influences, cancellation);
        return _covariance.OfInfluences(influences);
    }

    private Matrix<double> ModelCovariance(double[] point, CancellationToken cancellation)
    {
        _forCovariance ??= design.Simulating(_targets.Model, reused: 0);
        _forCovariance.Use(_shocks with { Draw = _shocks.Draw + ModelDraw }, Data?.Columns ?? []);
        var samples = _forCovariance.Each(Hoisted(point), ModelSamples, cancellation);
        return Array.TrueForAll(samples, double.IsFinite)
            ? design.Rows * TargetCovariance.Across(samples, design.Moments.Count)
            : throw new JobFailedException(
                $"At {design.Describe(point)}, a sample that was simulated for the covariance explodes, "
                + "or lacks a statistic. "
                + "Narrow the bounds, or take the covariance from the data.")
            {
                Cause = MomentGaps.Explodes,
            };
    }

    /// <summary>The error of such a target is only rounding, beside its value or the parts that cancel in it.</summary>
    private void RefuseConstants(double[] targets, double[][] influences, Matrix<double> covariance)
    {
        var row = Data!.Sample.Side.Sums.GroupOf[0].Rows[0];
        bool IsConstant(int j) =>
            Math.Sqrt(covariance[j, j] / design.Rows) <= 1e-13 * (Math.Abs(targets[j]) + (design.Rows * Math.Abs(influences[j][row])));
        if (Enumerable.Range(0, targets.Length).Any(IsConstant))
        {
            throw new JobFailedException(
                "These moments would be the same in any sample like this one: "
                + $"{design.Conditions.MomentNames(IsConstant)}. Drop them.")
            {
                Cause = "a constant moment",
            };
        }
    }
}
