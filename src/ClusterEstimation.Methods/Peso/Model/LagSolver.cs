using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>The equation of <see cref="ShiftSolver"/> with more than two lags. One thread uses it at a time.</summary>
internal sealed class LagSolver
{
    private const double Tolerance = 1e-12;

    private readonly Gmres _gmres = new();
    private Lane256[] _solution = [];
    private (Fundamental Process, LagTransition Transition, double Alpha)? _solved;

    /// <summary>The vectors that all its products have gone through.</summary>
    public long Work { get; private set; }

    public void Forget() => _solved = null;

    public bool Solve(Fundamental x, double alpha, Reach reach, CancellationToken cancellation)
    {
        var transition = new LagTransition(LagProcess.Of(x), reach);
        if (_solved is null || _solution.Length != transition.Length)
            _solution = new Lane256[transition.Length];
        var payoff = new Lane256[transition.Length];
        transition.WritePayoff(ifAbove: alpha, ifAbsorbed: alpha * alpha / (1 - alpha), payoff);
        void LessDiscountedExpectation(ReadOnlySpan<Lane256> function, Span<Lane256> result)
        {
            Work += function.Length;
            transition.Apply(function, -alpha, result);
            Sums.AddMultiple(result, 1, function);
        }

        _solved = null;
        if (_gmres.Solve(LessDiscountedExpectation, payoff, _solution, Tolerance, cancellation))
            _solved = (x, transition, alpha);
        return _solved is not null;
    }

    /// <summary>G for each history that ends in the last so many values, all below c.</summary>
    public void Evaluate(ReadOnlySpan<double> x, Span<double> shifts)
    {
        var (process, transition, alpha) = _solved!.Value;
        var (first, state) = (x.Length - shifts.Length, new double[process.Lags]);
        for (var t = 0; t < shifts.Length; t++)
        {
            for (var lag = 0; lag < state.Length; lag++)
                state[lag] = (x[first + t - lag] - process.C) / process.Sigma;
            shifts[t] = alpha * transition.Expectation(_solution, alpha / (1 - alpha), state);
        }
    }
}
