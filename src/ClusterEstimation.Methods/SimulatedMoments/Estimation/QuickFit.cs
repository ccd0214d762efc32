using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>
/// Gauss–Newton for the many samples of a study whose fit is plain sailing: smooth, well identified and inside its
/// bounds. It gives up on any other, which <see cref="SampleFit"/> then takes.
/// </summary>
/// <remarks>
/// It first searches on four copies. Near the end it takes the gaps and their derivatives from all copies, at an
/// anchor, and follows how those change from step to step on the four alone.
/// </remarks>
internal sealed class QuickFit(FitDesign design, TargetGaps gaps)
{
    private const int RoughCopies = 4;
    private const int MostSteps = 12;
    private const double RelativeStep = 1e-6;

    /// <summary>Falls in the criterion, which are squared distances in standard errors.</summary>
    private const double RoughEnough = 4, LastStep = 6e-4;

    /// <summary>The relative error that four copies may bring into the derivatives of all.</summary>
    private const double MostCarriedError = 3e-3;

    /// <summary>The rows of the whitened gaps: from the copies that were asked for, and from the first four.</summary>
    private const int Asked = 0, Rough = 1;

    /// <summary>The least share of its length that a moment or a derivative must have to itself.</summary>
    private const double LeastPivot = 1e-4;

    private readonly Workspace<Lane64> _workspace = new();
    private readonly double[] _start = design.Start, _lower = design.Lower, _upper = design.Upper, _floors = [.. design.StepFloors];
    private readonly int _copies = design.Copies, _moments = design.Moments.Count;
    private readonly double _inflation = 1 + design.Tau;
    private readonly BatchWeights? _weights = BatchWeights.For(design);
    private readonly int _roughCopies = Math.Min(RoughCopies, design.Copies);
    private readonly double[] _each = new double[design.Copies * design.Moments.Count];
    private readonly double[] _trial = new double[design.Parameters.Count], _anchor = new double[design.Parameters.Count];

    /// <summary>K, the whitened gaps K G, their derivatives with a row for each parameter, and the factor of those rows' products.</summary>
    private LaneMatrix<Lane64> _root, _residuals, _slopes, _factor;

    /// <summary>At the anchor: the derivatives from all copies, and what the first four miss of those and of the gaps.</summary>
    private LaneMatrix<Lane64> _whole, _correction, _offset;

    private double[][]?[] _samples = [];
    private double[] _variances = [];
    private CancellationToken _cancellation;

    public double[] Point { get; } = new double[design.Parameters.Count];

    public double[] Errors { get; } = new double[design.Parameters.Count];

    public double J { get; private set; }

    public static bool Suits(FitDesign design) =>
        design is { Targets.Terms.IsSmooth: true, IsLong: false, HasSecondStep: false, Parameters.Count: > 0 }
        && design.Options is { Weights.Word: Weights.Data, Points: 0, Grid: null, Draws: 0, Steps: not DerivativeSteps.Wide };

    /// <summary>Takes the observed variables of the next samples, of which any may be null.</summary>
    public void Load(double[][]?[] samples)
    {
        _samples = samples;
        Array.Resize(ref _variances, Math.Max(_variances.Length, samples.Length * _moments * _moments));
        _weights?.Write(samples, _variances);
    }

    /// <summary>Fits one of those samples. False if it gave up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(int sample, RandomStream shocks, CancellationToken cancellation)
    {
        _cancellation = cancellation;
        _workspace.Clear();
        _start.CopyTo(Point, 0);
        gaps.Load(_samples[sample]!, shocks);
        try
        {
            return Weigh(sample) && SearchRoughly() && Search() && FindErrors();
        }
        catch (JobFailedException failure) when (failure.Cause is not null)
        {
            return false;
        }
    }

    private bool Weigh(int sample)
    {
        var variance = _workspace.Take(_moments, _moments);
        var cells = MemoryMarshal.Cast<Lane64, double>(variance.Extent);
        var ofData = _weights is null
            ? (gaps.DataCovariance(Point, _cancellation).Covariance / design.Rows).ToRowMajorArray()
            : _variances.AsSpan(sample * cells.Length, cells.Length);
        for (var cell = 0; cell < cells.Length; cell++)
            cells[cell] = _inflation * ofData[cell];
        _root = variance.Cholesky(LeastPivot, out var isSingular).InverseOfLower();
        return !Masks.Any(isSingular);
    }

    /// <summary>Its last step aims at the gaps of all copies.</summary>
    private bool SearchRoughly()
    {
        _residuals = Residuals(Point, _roughCopies);
        (_correction, _offset) = (_workspace.Zeros(Point.Length, _moments), _workspace.Zeros(1, _moments));
        for (var step = 0; step < MostSteps && Differentiate(_roughCopies); step++)
        {
            var (change, promise) = Direction();
            if (promise < RoughEnough)
            {
                _residuals = Residuals(Point, _copies);
                return Move(Direction().Change, share: 1, Point);
            }

            if (!Descend(change))
                return false;
        }

        return false;
    }

    /// <summary>The last step is so short that the criterion's fall is the one that it promises.</summary>
    private bool Search()
    {
        for (var step = 0; step < MostSteps; step++)
        {
            var isCarried = step > 0 && Differentiate(_roughCopies) && CarriedError() <= MostCarriedError;
            if (!isCarried && !Anchor())
                return false;

            var (change, promise) = Direction();
            if (promise < LastStep)
            {
                J = Math.Max(0, _residuals.Squares(Asked).Value - promise);
                return Move(change, share: 1, Point);
            }

            if (!Descend(change))
                return false;
        }

        return false;
    }

    /// <summary>Takes the gaps and their derivatives from all copies, and notes what the first four miss of both.</summary>
    private bool Anchor()
    {
        Point.CopyTo(_anchor, 0);
        _residuals = Residuals(Point, _copies);
        for (var j = 0; j < _moments; j++)
            _offset[0, j] = _residuals[Asked, j] - _residuals[Rough, j];
        var isRegular = Differentiate(_copies);
        _whole = _slopes;
        return isRegular;
    }

    /// <summary>The gaps of four copies, plus what they miss, taken to be linear about the anchor.</summary>
    private LaneMatrix<Lane64> CarriedResiduals(double[] point)
    {
        var residuals = Residuals(point, _roughCopies);
        var carried = residuals.RowsFrom(Asked, 1).Add(_offset, Lane64.Of(1));
        for (var i = 0; i < point.Length; i++)
            carried.Add(_correction.RowsFrom(i, 1), Lane64.Of(_anchor[i] - point[i]));
        return residuals;
    }

    /// <summary>Four copies miss a derivative's change by about the share by which they miss the derivative.</summary>
    private double CarriedError()
    {
        var (changes, changed, missed) = (_slopes.Copy().Add(_whole, Lane64.Of(-1)), 0.0, 0.0);
        for (var i = 0; i < Point.Length; i++)
        {
            changed = Math.Max(changed, (changes.Squares(i) / _whole.Squares(i)).Value);
            missed = Math.Max(missed, (_correction.Squares(i) / _whole.Squares(i)).Value);
        }

        return Math.Sqrt(changed * missed);
    }

    /// <summary>It fails also if the derivatives' steps were far too long or short for the parameter's units.</summary>
    private bool FindErrors()
    {
        var inverse = _factor.InverseOfLower().Transposed();
        for (var i = 0; i < Errors.Length; i++)
        {
            Errors[i] = Math.Sqrt(inverse.Squares(i).Value);
            if (StepOf(i) / Errors[i] is not (> 1e-9 and < 1e-2))
                return false;
        }

        return true;
    }

    private double StepOf(int parameter) => RelativeStep * Math.Max(Math.Abs(Point[parameter]), _floors[parameter]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneMatrix<Lane64> Residuals(double[] point, int copies)
    {
        var (targets, own) = (gaps.WriteEach(point, copies, _each, _cancellation), _workspace.Take(2, _moments));
        for (var j = 0; j < _moments; j++)
        {
            var (sum, copy) = (0.0, 0);
            for (; copy < _roughCopies; copy++)
                sum += _each[(copy * _moments) + j];
            own[Rough, j] = Lane64.Of(targets[j] - (sum / _roughCopies));
            for (; copy < copies; copy++)
                sum += _each[(copy * _moments) + j];
            own[Asked, j] = Lane64.Of(targets[j] - (sum / copies));
        }

        return own.TimesTransposed(_root);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Differentiate(int copies)
    {
        _slopes = _workspace.Take(Point.Length, _moments);
        for (var i = 0; i < Point.Length; i++)
        {
            Point.CopyTo(_trial, 0);
            _trial[i] += Point[i] + StepOf(i) < _upper[i] ? StepOf(i) : -StepOf(i);
            var (moved, perStep) = (Residuals(_trial, copies), Lane64.Of(1 / (_trial[i] - Point[i])));
            for (var j = 0; j < _moments; j++)
            {
                var rough = (_residuals[Rough, j] - moved[Rough, j]) * perStep;
                if (copies > _roughCopies)
                    _correction[i, j] = ((_residuals[Asked, j] - moved[Asked, j]) * perStep) - rough;
                _slopes[i, j] = rough + _correction[i, j];
            }
        }

        _factor = _slopes.Gram().Cholesky(LeastPivot, out var isSingular);
        return !Masks.Any(isSingular);
    }

    private (LaneMatrix<Lane64> Change, double Promise) Direction()
    {
        var gradient = _residuals.RowsFrom(Asked, 1).TimesTransposed(_slopes);
        var change = gradient.Copy();
        _factor.Solve(change.Row(0));
        return (change, InnerProducts<Lane64>.Dot(gradient.Row(0), change.Row(0)).Value);
    }

    /// <summary>Halves the step until it stays inside the bounds and lowers the criterion.</summary>
    private bool Descend(LaneMatrix<Lane64> change)
    {
        for (var share = 1.0; share > 0.1; share /= 2)
        {
            if (Move(change, share, _trial) && CarriedResiduals(_trial) is var tried
                && tried.Squares(Asked).Value < _residuals.Squares(Asked).Value)
            {
                _trial.CopyTo(Point, 0);
                _residuals = tried;
                return true;
            }
        }

        return false;
    }

    private bool Move(LaneMatrix<Lane64> change, double share, double[] moved)
    {
        var isInside = true;
        for (var i = 0; i < moved.Length; i++)
        {
            moved[i] = Point[i] + (share * change[0, i].Value);
            isInside &= _lower[i] < moved[i] && moved[i] < _upper[i];
        }

        return isInside;
    }
}
