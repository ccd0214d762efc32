using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.Peso.Estimation;
using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.Peso.Likelihood;

/// <summary>The likelihood at one point, with the regression of y on 1 and S, the discounted sum of forecasts.</summary>
internal sealed record PriceFit(double[] Point, Reach Reach, double LogLikelihood)
{
    /// <summary>m = ν/(1 − α).</summary>
    public required double M { get; init; }

    public required double Beta { get; init; }

    /// <summary>σ_ε.</summary>
    public required double Noise { get; init; }

    /// <summary>The mean of S, and its sum of squares about that.</summary>
    public required (double Mean, double Squares) OfS { get; init; }

    /// <summary>G.</summary>
    public required double[] Shifts { get; init; }

    /// <summary>Those of y; and then a few whose squares add up to the deviance of x, less its least.</summary>
    public required double[] Residuals { get; init; }

    /// <summary>Another point's residuals in this one's units of noise, in which their derivatives give the score and the information.</summary>
    public Vector<double> Standardised(PriceFit other)
    {
        var residuals = (double[])other.Residuals.Clone();
        foreach (ref var residual in residuals.AsSpan(0, Shifts.Length))
            residual /= Noise;
        return Vector<double>.Build.Dense(residuals);
    }
}

/// <summary>Eq. (4.4) of Saikkonen and Ripatti (1999), with m, β and σ_ε concentrated out. One thread uses it at a time.</summary>
/// <remarks>
/// A point is −ln(1 − α), ln(δ/s), (c − max x)/s, the autoregression's intercept about the mean of x over s, φ_1, φ_2 and ln(σ_η/s), where s is the
/// least-squares σ_η. None depends on the units, and in these the ridge along which δ/(1 − α) is constant is fairly straight.
/// Any later φ come last.
/// </remarks>
internal sealed class PesoLikelihood
{
    public const int Alpha = 0, Delta = 1, C = 2, Intercept = 3, Phi1 = 4, Phi2 = 5, Sigma = 6, Phi3 = 7;

    /// <summary>Each lag multiplies the nodes of the integral equation by four or more.</summary>
    public const int MostLags = 4;

    public const double LeastAlpha = 0.01, MostAlpha = 0.999;

    /// <summary>For one piece of work: about half a minute. A search that drifts toward a unit root would go on for many.</summary>
    private const long MostWork = 400_000_000;

    private readonly PesoSeries _series;
    private readonly ShiftSolver _solver;
    private readonly PesoOptions _options;
    private readonly double _scale;
    private CancellationToken _cancellation;
    private long _workBefore;

    public PesoLikelihood(PesoSeries series, PesoOptions options, ShiftSolver solver)
    {
        var ar = series.Autoregression;
        (_series, _options, _solver, _scale, Rows) = (series, options, solver, ar.Sigma, series.X.Length - ar.Lags);
        LeastSquares = [0, 0, 0, (ar.Mu - (series.MeanOfX * (1 - ar.Phi.Sum()))) / _scale, ar.Phi[0], ar.Lags > 1 ? ar.Phi[1] : 0, 0];
        Lower = [Coordinate(LeastAlpha), -6, 1e-9, double.NegativeInfinity, -2, ar.Lags > 1 ? -1 : 0, -5];
        Upper = [Coordinate(MostAlpha), 8, 8, double.PositiveInfinity, 2, ar.Lags > 1 ? 1 : 0, 5];
        if (ar.Lags > 2)
        {
            // Only stationarity limits the φ, and the solver sees to that.
            LeastSquares = [.. LeastSquares, .. ar.Phi[2..]];
            Lower = [.. Lower, .. ar.Phi[2..]];
            Upper = [.. Upper, .. ar.Phi[2..]];
            for (var lag = 1; lag <= ar.Lags; lag++)
                (Lower[OfTerm(lag)], Upper[OfTerm(lag)]) = (double.NegativeInfinity, double.PositiveInfinity);
        }

        if (options.Delta is { } delta)
            Lower[Delta] = Upper[Delta] = delta > 0 ? CoordinateOf(Delta, delta) : 0;
        if (options.C is { } c)
            Lower[C] = Upper[C] = CoordinateOf(C, c);
    }

    /// <summary>T.</summary>
    public int Rows { get; }

    /// <summary>The coordinates of a point.</summary>
    public int Size => Lower.Length;

    /// <summary>The autoregression's own best point, with zeros for the rest.</summary>
    public double[] LeastSquares { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>Whether searches should give up, having done too much since <see cref="Afresh"/>.</summary>
    public bool IsSpent => _solver.Work - _workBefore > MostWork;

    /// <summary>While there is one, every fit includes it.</summary>
    public Tether? Tether { get; set; }

    public static double Coordinate(double alpha) => -PortableMath.Log(1 - alpha);

    /// <summary>Begins a piece of work whose numbers do not depend on what came before.</summary>
    public PesoLikelihood Afresh(CancellationToken cancellation)
    {
        _solver.Forget();
        (_cancellation, _workBefore, Tether) = (cancellation, _solver.Work, null);
        return this;
    }

    /// <summary>The coordinates that are free, but at an end of their range.</summary>
    public IEnumerable<int> OnBounds(double[] point) =>
        Enumerable.Range(0, Size).Where(i => Lower[i] < Upper[i] && (point[i] == Lower[i] || point[i] == Upper[i]));

    public Fundamental ProcessAt(double[] point) => new(
        (_scale * point[Intercept]) + (_series.MeanOfX * (1 - point[Phi1] - point[Phi2] - point[Phi3..].Sum())),
        [.. Enumerable.Range(1, _series.Autoregression.Lags).Select(lag => point[OfTerm(lag)])],
        _scale * PortableMath.Exp(point[Sigma]), Parameter(Delta, point[Delta]), Parameter(C, point[C]));

    public double[] Clamped(double[] point) => [.. point.Select((value, i) => Math.Clamp(value, Lower[i], Upper[i]))];

    /// <summary>α, δ or c, from its coordinate.</summary>
    public double Parameter(int coordinate, double value) => coordinate switch
    {
        Alpha => 1 - PortableMath.Exp(-value),
        Delta => _options.Delta ?? _scale * PortableMath.Exp(value),
        _ => _options.C ?? _series.Highest + (_scale * value),
    };

    /// <summary>The coordinate of α, δ or c, from its value.</summary>
    public double CoordinateOf(int coordinate, double value) => coordinate switch
    {
        Alpha => Coordinate(value),
        Delta => PortableMath.Log(value / _scale),
        _ => (value - _series.Highest) / _scale,
    };

    /// <summary>Null where the model cannot be solved.</summary>
    /// <param name="point">Where.</param>
    /// <param name="near">A neighbour, whose nodes are used.</param>
    /// <param name="accuracy">Otherwise how finely; by default as searches need.</param>
    public PriceFit? Fit(double[] point, PriceFit? near = null, Accuracy? accuracy = null) =>
        Untethered(point, near, accuracy) is { } fit ? Tether?.AddTo(fit, this) ?? fit : null;

    /// <summary>The coordinate of the autoregression's intercept, which is term 0, or of a lag's coefficient.</summary>
    private static int OfTerm(int term) => term <= 2 ? Intercept + term : Phi3 + term - 3;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PriceFit? Untethered(double[] point, PriceFit? near, Accuracy? accuracy)
    {
        var (process, alpha, first) = (ProcessAt(point), Parameter(Alpha, point[Alpha]), _series.X.Length - Rows);

        // A large δ magnifies every error in G. It also needs no upper panel, which is the costly part.
        accuracy ??= process.Delta > 12 * process.Sigma ? Accuracy.Fine : Accuracy.Coarse;
        var hasShift = process.Delta > 0;
        var nodes = hasShift ? near?.Reach ?? ShiftSolver.ReachOf(process, accuracy) : default(Reach);
        if (nodes is not { } reach || (hasShift && !_solver.Solve(process, alpha, reach, _cancellation)))
            return null;
        var (shifts, sums, residuals) = (new double[Rows], new double[Rows], new double[Rows + process.Lags + 2]);
        if (hasShift)
            _solver.Evaluate(_series.X, shifts);
        var ((weights, a), x) = (process.Discounted(alpha), _series.X);
        var y = _series.Y.AsSpan(first);
        for (var t = 0; t < sums.Length; t++)
        {
            var linear = x[first + t];
            for (var lag = 1; lag < weights.Length; lag++)
                linear += weights[lag] * x[first + t - lag];
            sums[t] = (linear + (process.Delta * shifts[t])) / a;
        }

        double meanOfS = Sums.Mean(sums), meanOfY = Sums.Mean(y), squaresOfS = 0, cross = 0, squares = 0;
        for (var t = 0; t < sums.Length; t++)
        {
            var gap = sums[t] -= meanOfS;
            (squaresOfS, cross) = (squaresOfS + (gap * gap), cross + (gap * (y[t] - meanOfY)));
        }

        var beta = cross / squaresOfS;
        for (var t = 0; t < sums.Length; t++)
        {
            var residual = residuals[t] = y[t] - meanOfY - (beta * sums[t]);
            squares += residual * residual;
        }

        WriteDevianceOfX(point, process.Sigma, residuals.AsSpan(Rows));
        meanOfS += process.Mu * alpha / (1 - alpha) / a;
        var noise = Math.Sqrt(squares / Rows);
        var height = (-Rows * (1 + PortableMath.Log(2 * Math.PI * _scale) + PortableMath.Log(noise))) - (residuals[Rows..].Sum(r => r * r) / 2);
        return double.IsFinite(height)
            ? new(point, reach, height)
            {
                M = meanOfY - (beta * meanOfS),
                Beta = beta,
                Noise = noise,
                OfS = (meanOfS, squaresOfS),
                Shifts = shifts,
                Residuals = residuals,
            }
            : null;
    }

    /// <summary>It is |R (γ − γ̂)|²/σ² + T (e^{−2v} − 1 + 2v), for the coefficients γ and v = ln(σ/s).</summary>
    private void WriteDevianceOfX(double[] point, double sigma, Span<double> residuals)
    {
        for (var row = 0; row < residuals.Length - 1; row++)
        {
            for (var column = row; column < residuals.Length - 1; column++)
            {
                var gap = point[OfTerm(column)] - LeastSquares[OfTerm(column)];
                residuals[row] += _series.Design[row, column] * gap * (column == 0 ? _scale : 1) / sigma;
            }
        }

        var v = point[Sigma];
        residuals[^1] = v * Math.Sqrt(Rows * (Math.Abs(v) < 1e-3 ? 2 - (v * (4 - (2 * v)) / 3) : (PortableMath.Exp(-2 * v) - 1 + (2 * v)) / (v * v)));
    }
}
