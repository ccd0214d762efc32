using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>Draws y_t = ν/(1 − α) + β Σ α^j E_t x_{t+j} + ε_t, by eq. (3.9), on a path of x without a shift. One thread uses it at a time.</summary>
internal sealed class PesoSample
{
    public const int MinRows = 20, MaxRows = 100_002;
    public const string NoPath = "no path stayed below the ceiling";

    private const int PathChannel = 0, ErrorChannel = 2, FutureChannel = 3, InstrumentChannel = 4;

    private readonly PesoEconomy _economy;
    private readonly PathSampler _sampler;
    private readonly double[] _path, _shifts, _index, _y, _errors, _weights;
    private readonly double _slope;

    public PesoSample(PesoEconomy economy)
    {
        (_economy, _sampler) = (economy, new(economy.Confined, economy.Survivals));
        (_weights, var a) = economy.Process.Discounted(economy.Settings.Alpha);
        (_slope, var room) = (economy.Settings.Beta / a, 4 * Sums.FoursFor(economy.Rows));

        // Each has room for whole vectors.
        _path = new double[Start + room];
        (_shifts, _index, _y, _errors) = (new double[room], new double[room], new double[room], new double[room]);
    }

    public ReadOnlySpan<double> X => _path.AsSpan(Start, _economy.Rows);

    public ReadOnlySpan<double> Y => _y.AsSpan(0, _economy.Rows);

    /// <summary>The Monte Carlo error of each y, from simulated futures.</summary>
    public double SimulationError { get; private set; }

    private int Start => Math.Max(2, _economy.Process.Lags) + _economy.Settings.BurnIn;

    /// <summary>False if no path stayed below the ceiling.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Draw(RandomStream stream, CancellationToken cancellation)
    {
        var (settings, process) = (_economy.Settings, _economy.Process);
        Span<double> path = _path.AsSpan(0, Start + _economy.Rows), shifts = _shifts.AsSpan(0, _economy.Rows);
        if (!_sampler.Draw(stream with { Channel = PathChannel }, path, cancellation))
            return false;
        _economy.Shifts?.Evaluate(path, shifts);
        if (_economy.HasSimulationError)
        {
            var futures = new Futures(settings.Paths, stream with { Channel = FutureChannel });
            SimulationError = Math.Abs(_slope) * process.Delta * futures.Shifts(process, settings.Alpha, path, shifts, cancellation);
        }

        if (settings.SigmaEps > 0)
            DrawErrors(stream with { Channel = ErrorChannel });
        Combine();
        return true;
    }

    /// <summary>What E_t y_{t+1} is linear in, besides x_t. Simulated futures are drawn anew, since with y's own it would share y's error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> OptimalInstrument(RandomStream stream, CancellationToken cancellation)
    {
        if (!_economy.HasSimulationError)
            return _index.AsSpan(0, _economy.Rows);
        var (settings, own) = (_economy.Settings, new double[_economy.Rows]);
        new Futures(settings.Paths, stream with { Channel = InstrumentChannel })
            .Shifts(_economy.Process, settings.Alpha, _path.AsSpan(0, Start + own.Length), own, cancellation);
        for (var t = 0; t < own.Length; t++)
            own[t] = _index[t] + (settings.Delta * (own[t] - _shifts[t]));
        return own;
    }

    public Table Tabulate()
    {
        var table = new Table("sample", "t", "y", "x", "premium");
        for (var t = 0; t < _economy.Rows; t++)
            table.Add(t + 1, Y[t], X[t], _slope * _economy.Process.Delta * _shifts[t]);
        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Combine()
    {
        var settings = _economy.Settings;
        Span<Lane256> index = MemoryMarshal.Cast<double, Lane256>(_index.AsSpan()), y = MemoryMarshal.Cast<double, Lane256>(_y.AsSpan());
        ReadOnlySpan<Lane256> shifts = Sums.Fours(_shifts)[..y.Length], lagged = Sums.Fours(_path.AsSpan(Start - 1))[..y.Length];
        Lane256 delta = Lane256.Of(settings.Delta), weight = Lane256.Of(_weights.Length > 1 ? _weights[1] : 0);
        for (var i = 0; i < y.Length; i++)
            index[i] = Lane256.MultiplyAdd(weight, lagged[i], delta * shifts[i]);
        for (var lag = 2; lag < _weights.Length; lag++)
            Sums.AddMultiple(index, _weights[lag], Sums.Fours(_path.AsSpan(Start - lag)));
        Lane256 level = Lane256.Of((settings.Nu + (_slope * settings.Mu * settings.Alpha)) / (1 - settings.Alpha)), slope = Lane256.Of(_slope);
        ReadOnlySpan<Lane256> x = Sums.Fours(_path.AsSpan(Start)), errors = Sums.Fours(_errors);
        for (var i = 0; i < y.Length; i++)
            y[i] = Lane256.MultiplyAdd(slope, x[i] + index[i], level) + errors[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawErrors(RandomStream stream)
    {
        var (sigma, rho) = (_economy.Settings.SigmaEps, _economy.Settings.RhoEps);
        stream.FillNormal(_errors);
        _errors[0] *= sigma;
        for (var (t, innovation) = (1, sigma * Math.Sqrt(1 - (rho * rho))); t < _errors.Length; t++)
            _errors[t] = (rho * _errors[t - 1]) + (innovation * _errors[t]);
    }
}
