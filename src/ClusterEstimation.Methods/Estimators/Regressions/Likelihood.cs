using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Estimators.Regressions;

/// <summary>Logit, probit or Poisson by Newton's method, in an orthonormal basis of the regressors.</summary>
internal sealed class Likelihood<TLane, TLink>(FactoredSample<TLane> sample, bool isBinary)
    where TLane : unmanaged, ILane<TLane>
    where TLink : struct, ILink<TLane>
{
    private const int MostSteps = 30;

    /// <summary>It has converged when no row's index moves by more.</summary>
    private const double LeastMove = 1e-8;

    private const double LeastPivot = 1e-13;

    private readonly LaneMatrix<TLane> _outcome = sample.Variables.RowsFrom(sample.Roles.Outcome, 1);
    private readonly LaneMatrix<TLane> _basis = sample.Basis;
    private readonly LaneMatrix<TLane> _inBasis = sample.Basis.Workspace.Zeros(1, sample.Basis.Rows);
    private readonly LaneMatrix<TLane> _index = sample.Basis.Workspace.Zeros(1, sample.Rows.Count);
    private readonly LaneMatrix<TLane> _slopes = sample.Basis.Workspace.Take(1, sample.Rows.Count);
    private readonly LaneMatrix<TLane> _weights = sample.Basis.Workspace.Take(1, sample.Rows.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PointFit<TLane> Fit(int[] wanted)
    {
        var faults = CheckOutcome(sample.Faults);
        if (!isBinary)
            StartPoisson();

        var (isOpen, hasConverged, isSeparated) = (Masks.All<TLane>(), TLane.Of(0), TLane.Of(0));
        for (var step = 0; step < MostSteps && (TLane.TrueLanes(isOpen) & ~faults.Lanes) != 0; step++)
        {
            using var borrowed = _basis.Workspace.Borrow();
            Differentiate();
            var (largest, worst) = Measure(Step(ref isOpen));
            isSeparated |= isOpen & TLane.LessOrEqual(worst, largest * TLane.Of(1e-4));
            hasConverged |= isOpen & TLane.Less(largest, TLane.Of(LeastMove));
            isOpen &= Masks.Not(hasConverged);
        }

        Differentiate();
        for (var row = 0; row < _index.Columns; row++)
            _weights[0, row] = TLink.Information(_index[0, row]);
        var information = FactorOfCurvature(out var isSingular);
        var hasFailed = Masks.Not(hasConverged) | isSingular;
        return new PointFit<TLane>(sample, wanted)
        {
            Faults = faults.With(hasFailed & isSeparated, FaultKind.Separation).With(hasFailed, FaultKind.NoConvergence),
            Coefficients = _inBasis.Times(sample.InverseFactor),
            Root = information.InverseOfLower().Times(sample.InverseFactor),
            Index = _index,
            FindResiduals = () => _slopes,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Faults CheckOutcome(Faults faults)
    {
        var zero = TLane.Of(0);
        for (var row = 0; row < _outcome.Columns; row++)
        {
            var y = _outcome[0, row];
            var isBad = isBinary ? Masks.Not(TLane.Equal(y, zero) | TLane.Equal(y, TLane.Of(1))) : TLane.Less(y, zero);
            if (Masks.Any(isBad))
                faults = faults.With(isBad, FaultKind.BadOutcome, row);
        }

        return faults;
    }

    /// <summary>One step of weighted least squares from the means y + 0.1, as R's glm takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartPoisson()
    {
        for (var row = 0; row < _outcome.Columns; row++)
        {
            var mean = _weights[0, row] = _outcome[0, row] + TLane.Of(0.1);
            _slopes[0, row] = (mean * LaneMath.Log(mean)) - TLane.Of(0.1);
        }

        using var borrowed = _basis.Workspace.Borrow();
        var all = Masks.All<TLane>();
        Step(ref all);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate()
    {
        Span<TLane> index = _index.Row(0), outcome = _outcome.Row(0), slopes = _slopes.Row(0), weights = _weights.Row(0);
        for (var row = 0; row < index.Length; row++)
            (slopes[row], weights[row]) = TLink.Derivatives(index[row], outcome[row]);
    }

    private LaneMatrix<TLane> FactorOfCurvature(out TLane isSingular) =>
        _basis.Weighted(_weights.Row(0)).SymmetricProduct(_basis).Cholesky(LeastPivot, out isSingular);

    /// <summary>Moves the open lanes, closes those whose Hessian is singular, and gives each index's move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LaneMatrix<TLane> Step(ref TLane isOpen)
    {
        var step = _slopes.TimesTransposed(_basis);
        FactorOfCurvature(out var isSingular).Solve(step.Row(0));
        isOpen &= Masks.Not(isSingular | Masks.NotFinite(step.Squares()));
        foreach (ref var part in step.Row(0))
            part &= isOpen;
        var moves = step.Times(_basis);
        _inBasis.Add(step, TLane.Of(1));
        _index.Add(moves, TLane.Of(1));
        return moves;
    }

    /// <summary>The largest move, and the largest of a kind that could lower a row's likelihood.</summary>
    /// <remarks>A step with none of that kind could be taken for ever, which is what separation means.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (TLane Largest, TLane Worst) Measure(LaneMatrix<TLane> moves)
    {
        var (largest, worst, zero) = (TLane.Of(0), TLane.Of(0), TLane.Of(0));
        for (var row = 0; row < moves.Columns; row++)
        {
            var move = moves[0, row];
            var harm = TLane.Select(TLane.Equal(_outcome[0, row], zero), move, isBinary ? zero - move : TLane.Abs(move));
            (largest, worst) = (TLane.AtLeast(largest, TLane.Abs(move)), TLane.AtLeast(worst, harm));
        }

        return (largest, worst);
    }
}
