using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.SimulatedMoments.Targets;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Estimation;

/// <summary>
/// Gauss–Newton for the many samples of a study whose fit is plain sailing: smooth, well identified and inside its
/// bounds. It gives up on any other, which <see cref="SampleFit"/> then takes.
/// </summary>
/// <remarks>It first searches on four copies, and takes derivatives again only once it has moved.</remarks>
internal sealed class QuickFit(FitDesign design, TargetGaps gaps)
{
    private const int RoughCopies = 4;
    private const int MostSteps = 12;
    private const double RelativeStep = 1e-6;

    /// <summary>Falls in the criterion, which are squared distances in standard errors.</summary>
    private const double RoughEnough = 4, FreshWithin = 2.5e-3, Tolerance = 1e-5;

    /// <summary>The least share of its length that a moment or a derivative must have to itself.</summary>
    private const double LeastPivot = 1e-4;

    private readonly Workspace<Lane64> _workspace = new();
    private readonly double[] _start = design.Start, _lower = design.Lower, _upper = design.Upper, _floors = [.. design.StepFloors];
    private readonly int _copies = design.Copies, _moments = design.Moments.Count;
    private readonly double _scale = (1 + design.Tau) / design.Rows;
    private readonly double[] _trial = new double[design.Parameters.Count];

    /// <summary>K, the whitened gaps K G, their derivatives with a row for each parameter, and the factor of those rows' products.</summary>
    private LaneMatrix<Lane64> _root, _residuals, _slopes, _factor;

    private CancellationToken _cancellation;

    public double[] Point { get; } = new double[design.Parameters.Count];

    public double[] Errors { get; } = new double[design.Parameters.Count];

    public double J => _residuals.Squares().Value;

    public static bool Suits(FitDesign design) => design is { Targets.Terms.IsSmooth: true, IsLong: false, HasSecondStep: false, Parameters.Count: > 0 }
        && design.Options is { Weights.Word: Weights.Data, Points: 0, Grid: null, Draws: 0, Steps: not DerivativeSteps.Wide };

    /// <summary>False if it gave up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(double[][] sample, RandomStream shocks, CancellationToken cancellation)
    {
        _cancellation = cancellation;
        _workspace.Clear();
        _start.CopyTo(Point, 0);
        gaps.Load(sample, shocks);
        try
        {
            return Weigh() && SearchRoughly() && Search() && FindErrors();
        }
        catch (JobFailedException failure) when (failure.Cause is not null)
        {
            return false;
        }
    }

    private bool Weigh()
    {
        var (covariance, variance) = (gaps.DataCovariance(Point, _cancellation).Covariance, _workspace.Take(_moments, _moments));
        for (var cell = 0; cell < _moments * _moments; cell++)
            variance[cell / _moments, cell % _moments] = Lane64.Of(_scale * covariance.At(cell / _moments, cell % _moments));
        _root = variance.Cholesky(LeastPivot, out var isSingular).InverseOfLower();
        return !Masks.Any(isSingular);
    }

    private bool SearchRoughly()
    {
        var copies = Math.Min(RoughCopies, _copies);
        _residuals = Residuals(Point, copies);
        for (var step = 0; step < MostSteps && Differentiate(copies); step++)
        {
            var (change, promise) = Direction();
            if (promise < RoughEnough)
                return Move(change, share: 1, Point);
            if (!Descend(change, copies))
                return false;
        }

        return false;
    }

    private bool Search()
    {
        _residuals = Residuals(Point, _copies);
        Descend(Direction().Change, _copies);
        for (var (step, travelled) = (0, double.PositiveInfinity); step < MostSteps; step++)
        {
            if (travelled * travelled > FreshWithin)
            {
                if (!Differentiate(_copies))
                    return false;
                travelled = 0;
            }

            var (change, promise) = Direction();
            if (promise < Tolerance)
                return true;
            if (!Descend(change, _copies))
                return false;
            travelled += Math.Sqrt(promise);
        }

        return false;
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

    private LaneMatrix<Lane64> Residuals(double[] point, int copies)
    {
        var own = _workspace.Take(1, _moments);
        gaps.Write(point, copies, MemoryMarshal.Cast<Lane64, double>(own.Row(0)), _cancellation);
        return own.TimesTransposed(_root);
    }

    private bool Differentiate(int copies)
    {
        _slopes = _workspace.Take(Point.Length, _moments);
        for (var i = 0; i < Point.Length; i++)
        {
            Point.CopyTo(_trial, 0);
            _trial[i] += Point[i] + StepOf(i) < _upper[i] ? StepOf(i) : -StepOf(i);
            var moved = Residuals(_trial, copies);
            for (var j = 0; j < _moments; j++)
                _slopes[i, j] = (_residuals[0, j] - moved[0, j]) / Lane64.Of(_trial[i] - Point[i]);
        }

        _factor = _slopes.Gram().Cholesky(LeastPivot, out var isSingular);
        return !Masks.Any(isSingular);
    }

    private (LaneMatrix<Lane64> Change, double Promise) Direction()
    {
        var gradient = _residuals.TimesTransposed(_slopes);
        var change = gradient.Copy();
        _factor.Solve(change.Row(0));
        return (change, InnerProducts<Lane64>.Dot(gradient.Row(0), change.Row(0)).Value);
    }

    /// <summary>Halves the step until it stays inside the bounds and lowers the criterion.</summary>
    private bool Descend(LaneMatrix<Lane64> change, int copies)
    {
        for (var share = 1.0; share > 0.1; share /= 2)
        {
            if (Move(change, share, _trial) && Residuals(_trial, copies) is var tried && tried.Squares().Value < J)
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
