using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.Bubbles.Recursive;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Bubbles.Panels;

/// <summary>One draw of the panel statistics by the sieve bootstrap. One thread uses it at a time.</summary>
/// <remarks>
/// All series take their residuals from the same drawn dates, which keeps the correlation between them. The residuals
/// are centred in each draw, so that each series keeps its own mean change.
/// </remarks>
internal sealed class SieveKernel(ChangeModel[] models, AdfShape shape, long seed)
{
    private readonly IAdfWindows _fast = AdfNull.Scanner(shape, isTame: true);
    private readonly IAdfWindows _careful = AdfNull.Scanner(shape, isTame: false);
    private readonly PanelAverage _average = new(shape, models.Length);
    private readonly double[] _uniforms = new double[models[0].Residuals.Length];
    private readonly double[] _shocks = new double[shape.Length];
    private readonly double[] _centred = new double[shape.Length];
    private readonly double[] _y = new double[shape.Length];
    private readonly double[] _forward = new double[shape.Ends];
    private readonly double[] _own = new double[AdfNull.Tests.Count + shape.Ends];

    // Resampled ties, as of a price that seldom moves, can leave a window with nothing to regress on.
    private readonly bool[] _suitsFast = Array.ConvertAll(models, model => model.Centred.CountBy(change => change)
        .Max(tie => tie.Value) <= Math.Max(1, shape.Length / 10));

    public void Run(int draw, Span<double> statistics, CancellationToken cancellation)
    {
        JobSeed.Stream(seed, RandomPurpose.Bootstrap, draw: draw).FillUniform(_uniforms);
        _average.Clear();
        for (var i = 0; i < models.Length; i++)
        {
            var variance = Rebuild(models[i]);
            var isTame = _suitsFast[i] && Tameness.OfDrift(models[i].Mean, variance)
                && Tameness.OfSteps(_centred, shape);
            AdfNull.Measure(isTame ? _fast : _careful, _y, _forward, _own, cancellation);
            _average.Add(_forward, _own);
        }

        _average.WriteTo(statistics);
    }

    /// <summary>Simulates a series from the data's first changes, and gives the variance of its shocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Rebuild(ChangeModel model)
    {
        var (first, sum, squares) = (shape.Lag + 1, 0.0, 0.0);
        for (var row = 0; row < _uniforms.Length; row++)
            sum += _shocks[first + row] = model.Residuals[(int)(_uniforms[row] * _uniforms.Length)];

        model.Centred.AsSpan(0, shape.Lag).CopyTo(_centred.AsSpan(1));
        for (var t = first; t < _y.Length; t++)
        {
            var change = _shocks[t] - (sum / _uniforms.Length);
            squares += change * change;
            for (var j = 0; j < shape.Lag; j++)
                change += model.Coefficients[j] * _centred[t - 1 - j];
            _centred[t] = change;
        }

        for (var t = 1; t < _y.Length; t++)
            _y[t] = _y[t - 1] + model.Mean + _centred[t];
        return squares / _uniforms.Length;
    }
}
