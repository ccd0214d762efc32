using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.Peso.Estimation;
using ClusterEstimation.Methods.Peso.Model;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics;

namespace ClusterEstimation.Methods.Peso.Gmm;

/// <summary>An estimate, or why there is none.</summary>
internal readonly record struct GmmOutcome(GmmEstimate? Estimate, string Cause);

/// <summary>The GMM criterion at one threshold, with the δ that was tried or that the first stage implies.</summary>
internal readonly record struct RoughFit(double C, double Criterion, double Delta);

/// <summary>The paper's sets of instruments, on samples of one length. One thread uses it at a time.</summary>
internal sealed class GmmEstimator(PesoOptions options, int length, bool hasPowers)
{
    /// <summary>How far above the highest x the paper puts its rough threshold.</summary>
    private const double Margin = 0.0001;

    private const int Thresholds = 30;

    private readonly EulerColumns _columns = new(length, options.Lags, hasPowers);
    private readonly Lazy<ShiftSolver> _solver = new(LazyThreadSafetyMode.None);

    public int Rows => _columns.Rows;

    public int HacLag => options.Weights == GmmWeights.Hac ? Math.Min(options.HacLag ?? LongRunCovariance.DefaultLag(Rows), Rows - 1) : 0;

    /// <summary>What the last <see cref="InstrumentSearch"/> tried.</summary>
    public IReadOnlyList<RoughFit> Searched { get; private set; } = [];

    public void Load(ReadOnlySpan<double> y, ReadOnlySpan<double> x) => _columns.Load(y, x);

    /// <summary>With any set that needs no truth. Only the estimated ones read the series.</summary>
    public GmmOutcome Fit(PesoEstimator set, PesoSeries? series, RandomStream stream, CancellationToken cancellation) => set switch
    {
        PesoEstimator.Linear => Fit(_columns.Linear),
        PesoEstimator.Polynomial => Fit(_columns.Polynomial),
        _ => Estimated(series!, isApproximate: set == PesoEstimator.ApproximatedOptimal, stream, cancellation),
    };

    /// <summary>With one instrument, which ends with the sample's last row.</summary>
    public GmmOutcome With(ReadOnlySpan<double> instrument)
    {
        _columns.SetOwn(instrument);
        return Fit(_columns.Own.AsSpan(0, 1));
    }

    /// <summary>The Anderson-Rubin sets for the instruments that have just given an estimate.</summary>
    public RobustSets Sets(PesoEstimator set)
    {
        var instruments = set switch
        {
            PesoEstimator.Linear => _columns.Linear,
            PesoEstimator.Polynomial => _columns.Polynomial,
            _ => _columns.Own[..1],
        };
        return RobustSets.Of(new(_columns, instruments), TwoStage.Fit(_columns, instruments, out _)!.Value, options);
    }

    /// <summary>Sets 4 and 5: eq. (5.6) at the linear set's α, and the paper's guesses of c and δ unless they are known.</summary>
    private GmmOutcome Estimated(PesoSeries series, bool isApproximate, RandomStream stream, CancellationToken cancellation)
    {
        if (RoughEstimate() is not { Values.Alpha: var alpha })
            return new(null, GmmEstimate.Collinear);
        var process = series.Autoregression with
        {
            C = options.C ?? series.Highest + Margin,
            Delta = options.Delta ?? Math.Abs(Sums.Mean(series.Y) - series.MeanOfX),
        };
        if (options.Search && !isApproximate)
        {
            Searched = Search(series, alpha, stream, cancellation);
            if (Searched.Count == 0)
                return new(null, "no δ and c of the search gave an instrument");
            var best = InstrumentSearch.Best(Searched);
            process = process with { C = best.C, Delta = best.Delta };
        }

        var shifts = isApproximate
            ? Array.ConvertAll(NextCrossings(process, series.X), p => alpha * alpha * p)
            : Shifts(process, alpha, series.X, stream, cancellation);
        if (shifts is null)
            return new(null, ShiftSolver.TooPersistent);
        var linearPart = LinearPart(process, alpha, series.X);
        return With([.. linearPart.Zip(shifts, (linear, shift) => linear + (process.Delta * shift))]);
    }

    /// <summary>The criterion at each δ and c. Those with no fit are left out.</summary>
    private List<RoughFit> Search(PesoSeries series, double alpha, RandomStream stream, CancellationToken cancellation)
    {
        // With one lag, eq. (5.6) has no linear part besides x_t, and the lag stands in for it.
        var linear = options.Lags > 1 ? LinearPart(series.Autoregression, alpha, series.X) : series.X[..^1];
        List<RoughFit> fits = [];
        foreach (var (delta, c) in InstrumentSearch.Grid(series, options))
        {
            var process = series.Autoregression with { C = c, Delta = delta };
            if (Shifts(process, alpha, series.X, stream, cancellation) is not { } shifts)
                continue;
            _columns.SetOwn(linear, shifts);
            if (TwoStage.Fit(_columns, _columns.Own, out _) is { Overidentification: >= 0 and var criterion })
                fits.Add(new(c, criterion, delta));
        }

        return fits;
    }

    /// <summary>G; null where the integral equation cannot be solved.</summary>
    private double[]? Shifts(
        Fundamental process, double alpha, double[] x, RandomStream stream, CancellationToken cancellation)
    {
        var shifts = new double[Rows + 1];
        if (options.IsSimulated)
        {
            var futures = new Futures(options.Paths, stream with { Purpose = RandomPurpose.Shocks });
            futures.Shifts(process, alpha, x, shifts, cancellation);
            return shifts;
        }

        _solver.Value.Forget();
        if (!_solver.Value.Solve(process, alpha, cancellation))
            return null;
        _solver.Value.Evaluate(x, shifts);
        return shifts;
    }

    /// <summary>
    /// The preliminary estimates that follow eq. (5.7), at thresholds up to three shocks above the highest x. Those with no fit are left out.
    /// </summary>
    /// <remarks>By eq. (5.6), the coefficient of Φ in E_t y_{t+1} is α β δ/a. The text has α/β for β/α, and lacks the α² of G's first term.</remarks>
    public IEnumerable<RoughFit> Preliminary(PesoSeries series)
    {
        if (options.Lags < 2 || !series.IsStationary || RoughEstimate() is not { Values: var rough })
            yield break;
        var (linear, a) = (LinearPart(series.Autoregression, rough.Alpha, series.X), series.Autoregression.Discounted(rough.Alpha).A);
        foreach (var c in Generate.LinearSpaced(Thresholds, 0.01, 3).Select(gap => series.Highest + (series.Autoregression.Sigma * gap)))
        {
            _columns.SetOwn(linear, NextCrossings(series.Autoregression with { C = c }, series.X));
            if (TwoStage.Fit(_columns, _columns.Own, out var slope) is { } fit)
                yield return new(c, fit.Overidentification, slope * a / (rough.Alpha * rough.Beta));
        }
    }

    /// <summary>The linear set's, with α where G exists.</summary>
    private GmmEstimate? RoughEstimate() => TwoStage.Fit(_columns, _columns.Linear, out _)?.Within(0.01, 0.99);

    private double[] NextCrossings(Fundamental process, double[] x) =>
        [.. Enumerable.Range(x.Length - Rows, Rows + 1)
            .Select(end => Fundamental.Probability((process.Forecast(x.AsSpan(0, end)) - process.C) / process.Sigma))];

    /// <summary>What the lags add to the discounted sum of forecasts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] LinearPart(Fundamental process, double alpha, double[] x)
    {
        var (weights, sums) = (process.Discounted(alpha).Weights, new double[Rows + 1]);
        for (var lag = 1; lag < weights.Length; lag++)
        {
            for (var t = 0; t < sums.Length; t++)
                sums[t] += weights[lag] * x[x.Length - sums.Length + t - lag];
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private GmmOutcome Fit(ReadOnlySpan<int> instruments)
    {
        var estimate = TwoStage.Fit(_columns, instruments, out _);
        if (estimate is { } first && options.Weights != GmmWeights.TwoStage)
            estimate = TwoStep.Fit(_columns, instruments, first, HacLag);
        return new(options.Restrict ? estimate?.Within(0, 1) : estimate, GmmEstimate.Collinear);
    }
}
