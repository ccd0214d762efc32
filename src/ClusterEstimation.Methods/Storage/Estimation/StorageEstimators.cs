using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Optimisers;

namespace ClusterEstimation.Methods.Storage.Estimation;

/// <summary>The estimators, on whatever a sample holds when they are called. One thread at a time may use them.</summary>
internal sealed class StorageEstimators
{
    private readonly PriceSample _sample;
    private readonly double _box;
    private readonly RatioProfile _profile;
    private readonly DriftSearch _search;
    private readonly double[] _scratch;

    public StorageEstimators(PriceSample sample, double box)
    {
        (_sample, _box, _profile, _scratch) = (sample, box, new RatioProfile(sample), new double[sample.Count]);
        _search = new DriftSearch(sample, _profile, box);
    }

    /// <summary>The one-step criterion, less a constant, at a point of the first grid.</summary>
    public double FirstGrid(int point)
    {
        _profile.Load();
        return _profile.At(_search.FirstDrift(point)).Value;
    }

    /// <summary>The drift of the global least-squares minimum, given the values of <see cref="FirstGrid"/> or none.</summary>
    public double OneStepDrift(ReadOnlySpan<double> firstGrid, CancellationToken cancellation)
    {
        _profile.Load();
        return _sample.IsGeometric ? 0 : _search.Minimise(firstGrid, cancellation);
    }

    /// <summary>The best p* and γ for a drift.</summary>
    public StorageParameters At(double drift)
    {
        _profile.Load();
        return Read(_profile, drift);
    }

    public static bool IsOnEdge(double drift, double box) => Math.Abs(drift) >= box * (1 - 1e-6);

    /// <summary>The global least-squares minimum.</summary>
    public StorageParameters OneStep(CancellationToken cancellation) => OneStep(out _, cancellation);

    public StorageParameters OneStep(out bool onEdge, CancellationToken cancellation)
    {
        var drift = OneStepDrift([], cancellation);
        onEdge = IsOnEdge(drift, _box);
        return Read(_profile, drift);
    }

    public StorageEstimate TwoStep() => StorageEstimate.Of(_sample, At(_sample.TwoStepDrift), knownTrend: true);

    /// <summary>λ, p* and e^v, of which the first two are NaN if there is no stock-out.</summary>
    public double[] LogLinear(CancellationToken cancellation)
    {
        var profile = new LogRatioProfile(_sample);
        profile.Load();
        return StorageEstimate.Of(_sample, Read(profile, _sample.IsGeometric ? 0 : new DriftSearch(_sample, profile, _box).Minimise([], cancellation))).Values;
    }

    /// <summary>The simplex method from a start, with the defaults of MATLAB's fminsearch; null if it does not converge.</summary>
    public StorageParameters? Local(StorageParameters start)
    {
        var minimum = NelderMead.Minimise(SumOfSquares, [start.Lambda, start.Threshold, start.Gamma], tolerance: 1e-4, iterations: 600);
        return minimum is { Converged: true, Point: var at } ? new StorageParameters(PortableMath.Log(at[0]), PortableMath.Log(at[1]), at[2]) : null;
    }

    /// <summary>Draws n of the rows (t, P_t, y_t) with replacement, and writes their global fit as <see cref="StorageEstimate.Values"/> would.</summary>
    public void Resample(RandomStream stream, Span<double> estimates, CancellationToken cancellation)
    {
        var weights = _scratch.Length <= 4096 ? stackalloc double[_scratch.Length] : new double[_scratch.Length];
        stream.FillUniform(_scratch);
        foreach (var uniform in _scratch)
            weights[Math.Min((int)(uniform * weights.Length), weights.Length - 1)]++;
        _profile.Load(weights);

        var fit = Read(_profile, _sample.IsGeometric ? 0 : _search.Minimise([], cancellation));
        var identified = false;
        for (var row = 0; row < weights.Length && !identified; row++)
            identified = weights[row] > 0 && StorageEstimate.IsStockout(_sample, fit, row);
        (estimates[0], estimates[1], estimates[2]) = identified ? (fit.Lambda, fit.Threshold, fit.Gamma) : (double.NaN, double.NaN, fit.Gamma);
    }

    private StorageParameters Read(IProfile profile, double drift)
    {
        if (_sample.IsGeometric)
            return _sample.Parameters(drift, logLevel: 1, _sample.MeanRatio);
        var point = profile.At(drift);
        return _sample.Parameters(drift, -PortableMath.Log(point.Ceiling), point.Gamma);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SumOfSquares(double[] point)
    {
        if (point[0] <= 0 || point[1] <= 0)
            return double.PositiveInfinity;
        var (at, shares, sum) = (new StorageParameters(PortableMath.Log(point[0]), PortableMath.Log(point[1]), point[2]), _scratch, 0.0);
        for (var i = 0; i < shares.Length; i++)
            shares[i] = double.MinNative(at.LogThresholdAt(i + 1) - _sample.LogPrices[i], 0);
        PortableMath.ExpInPlace(shares);
        for (var i = 0; i < shares.Length; i++)
            sum += (_sample.Ratios[i] - (at.Gamma * shares[i])) * (_sample.Ratios[i] - (at.Gamma * shares[i]));
        return sum;
    }
}
