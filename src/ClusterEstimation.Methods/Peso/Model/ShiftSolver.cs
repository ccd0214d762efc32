using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>G = Σ_{j≥2} α^j P(x_{t+j−1} ≥ c), from the integral equation H = α 1(x ≥ c) + α E H′. One thread uses it at a time.</summary>
/// <remarks>That is eq. (3.10) of Saikkonen and Ripatti (1999), with the weights α^j that its right side lacks. Below the threshold, G = H.</remarks>
internal sealed class ShiftSolver
{
    public const string TooPersistent = "the integral equation needs too many nodes";

    /// <summary>Even for a coarse solution, whose differences are taken.</summary>
    private const double Tolerance = 1e-12;

    private readonly Transition _transition = new();
    private readonly StateExpectation _expectation;
    private readonly Gmres _gmres = new();
    private readonly LagSolver _withMoreLags = new();
    private readonly LinearMap _map;
    private AlignedLanes<Lane256> _solution = new(0), _constant = new(0);
    private Fundamental? _solved;
    private double _alpha;
    private long _work;
    private bool _hasMoreLags;

    public ShiftSolver() => (_expectation, _map) = (new(_transition), LessDiscountedExpectation);

    /// <summary>The pairs of nodes that all its products have gone through: a measure of time that is the same on every machine.</summary>
    public long Work => _work + _withMoreLags.Work;

    /// <summary>Null where there would be too many nodes.</summary>
    public static Reach? ReachOf(Fundamental x, Accuracy accuracy) =>
        !(x.Sd > 0) ? null
        : x.Lags > 2 ? LagProcess.Of(x).ReachOf(accuracy)
        : UnitProcess.Of(x).Whole(accuracy) is { Nodes: <= Reach.MostNodes } reach ? reach : null;

    /// <summary>Each solve starts from the last, which moves the last digits. Call this first where a result must not depend on what came before.</summary>
    public void Forget()
    {
        _solved = null;
        _withMoreLags.Forget();
    }

    /// <summary>False if the autoregression is not stationary, or so nearly not that it cannot be solved.</summary>
    public bool Solve(Fundamental x, double alpha, CancellationToken cancellation) =>
        ReachOf(x, Accuracy.Fine) is { } reach && Solve(x, alpha, reach, cancellation);

    /// <summary>On given nodes. A neighbour's nodes keep differences smooth.</summary>
    public bool Solve(Fundamental x, double alpha, Reach reach, CancellationToken cancellation)
    {
        _hasMoreLags = x.Lags > 2;
        if (_hasMoreLags)
            return _withMoreLags.Solve(x, alpha, reach, cancellation);
        var (process, last, isWarm) = (UnitProcess.Of(x), _transition.Reach, _solved is not null);
        _solved = null;
        if (!isWarm || (process, reach) != (_transition.Process, last))
            _transition.Prepare(process, reach);
        var (length, forever) = (_transition.Length, alpha / (1 - alpha));
        if (_solution.Span.Length < length)
            (_solution, _constant) = (new(length + (length / 4)), new(length + (length / 4)));
        if (!isWarm || (last.LowerNodes, last.Nodes) != (reach.LowerNodes, reach.Nodes))
            _solution.Span[..length].Clear();

        Span<Lane256> constant = _constant.Span[..length], solution = _solution.Span[..length];
        constant.Clear();
        for (var upper = reach.LowerNodes; upper < reach.Nodes; upper++)
            _constant.Numbers.Slice(4 * upper * _transition.Width, reach.Nodes).Fill(alpha);
        Sums.AddMultiple(constant, (_alpha = alpha) * forever, _transition.Absorbed);
        if (!_gmres.Solve(_map, constant, solution, Tolerance, cancellation))
            return false;
        _expectation.Load(solution, forever);
        _solved = x;
        return true;
    }

    /// <summary>G for each history that ends in the last so many values, all below c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> x, Span<double> shifts)
    {
        if (_hasMoreLags)
        {
            _withMoreLags.Evaluate(x, shifts);
            return;
        }

        var (first, c, sigma) = (x.Length - shifts.Length, _solved!.C, _solved.Sigma);
        for (var t = 0; t < shifts.Length; t++)
        {
            _expectation.MoveTo((x[first + t] - c) / sigma);
            shifts[t] = _alpha * _expectation.After((x[Math.Max(0, first + t - 1)] - c) / sigma);
        }
    }

    /// <summary>G with one or two lags, in the form that <see cref="StateTable"/> reads.</summary>
    public double[] Tabulate(CancellationToken cancellation) =>
        StateTable.Pack(_expectation, _solved!, _transition.Reach.Low, spacing: 0.1, _alpha, cancellation);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LessDiscountedExpectation(ReadOnlySpan<Lane256> function, Span<Lane256> result)
    {
        _work += 4 * function.Length;
        _transition.Apply(function, -_alpha, result);
        Sums.AddMultiple(result, 1, function);
    }
}
