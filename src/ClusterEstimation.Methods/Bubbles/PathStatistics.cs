using System.Runtime.CompilerServices;
using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>d = ρ̂ − m and the variance ratio h of a simulated path in each lane.</summary>
/// <remarks>The sums are in v_t = (ρ_t − m) y_{t−1} + η_t, which keeps d accurate where it is far below the rounding of ρ̂.</remarks>
internal sealed class PathStatistics<TLane>(int steps)
    where TLane : unmanaged, ILane<TLane>
{
    private readonly TLane[] _rootShocks = new TLane[steps];
    private readonly TLane[] _levelShocks = new TLane[steps];
    private readonly TLane[] _factors = new TLane[steps];
    private double _volatility = double.NaN;

    /// <summary>Takes the shocks of the stream's draw and those after it.</summary>
    public void Draw(RandomStream stream)
    {
        (stream with { Channel = ShockChannel.Root }).FillDraws<Normal, TLane>(_rootShocks);
        (stream with { Channel = ShockChannel.Level }).FillDraws<Normal, TLane>(_levelShocks);
        _volatility = double.NaN;
    }

    /// <summary>Sets y_1/σ in every lane, after <see cref="Draw"/>.</summary>
    public void FixFirstValue(double value) => _levelShocks[0] = TLane.Of(value);

    /// <summary>After <see cref="Draw"/>, gives one law's paths a start y_0/σ and persistent root shocks.</summary>
    public void Depart(RootLaw root, Departure departure, double sigma)
    {
        TLane kept = TLane.Of(departure.Persistence), fresh = TLane.Of(departure.FreshWeight);
        for (var t = 1; t < _rootShocks.Length; t++)
            _rootShocks[t] = (kept * _rootShocks[t - 1]) + (fresh * _rootShocks[t]);

        var firstRoot = LaneMath.Exp(TLane.Of(root.Drift) + (TLane.Of(root.Volatility) * _rootShocks[0]));
        _levelShocks[0] += firstRoot * TLane.Of(departure.InitialValue / sigma);
    }

    /// <summary>The law must pass <see cref="PathStatistics.RefuseBeyondRange"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (TLane Deviation, TLane VarianceRatio) Measure(RootLaw root)
    {
        if (root.Volatility != _volatility)
        {
            _volatility = root.Volatility;
            for (var t = 0; t < _factors.Length; t++)
                _factors[t] = LaneMath.ExpOfModerate(TLane.Of(_volatility) * _rootShocks[t]);
        }

        TLane k = TLane.Of(PortableMath.Exp(root.Drift)), m = TLane.Of(root.Mean), minusM = TLane.Of(-root.Mean), y = TLane.Of(0), scale = TLane.Of(1);
        TLane xx = y, xv = y, vv = y, xxxx = y, xxxv = y, xxvv = y;
        for (var t = 0; t < _factors.Length; t++)
        {
            TLane v = TLane.MultiplyAdd(TLane.MultiplyAdd(k, _factors[t], minusM), y, scale * _levelShocks[t]), square = y * y, product = y * v;
            (xx, xv, vv) = (xx + square, xv + product, t == 0 ? vv : TLane.MultiplyAdd(v, v, vv));
            (xxxx, xxxv, xxvv) = (TLane.MultiplyAdd(square, square, xxxx), TLane.MultiplyAdd(square, product, xxxv), TLane.MultiplyAdd(product, product, xxvv));
            y = TLane.MultiplyAdd(m, y, v);

            // Both statistics are free of scale, and a power of two changes no digit.
            for (TLane isLarge; TLane.TrueLanes(isLarge = TLane.Less(TLane.Of(PathStatistics.Large), TLane.Abs(y))) != 0;)
            {
                TLane first = TLane.Select(isLarge, TLane.Of(1 / PathStatistics.Large), TLane.Of(1)), second = first * first, fourth = second * second;
                (y, scale, xx, xv, vv) = (y * first, scale * first, xx * second, xv * second, vv * second);
                (xxxx, xxxv, xxvv) = (xxxx * fourth, xxxv * fourth, xxvv * fourth);
            }
        }

        // The residual is v − d x.
        var d = xv / xx;
        return (d, TLane.Of(steps - 1) * (xxvv - (d * (xxxv + xxxv - (d * xxxx)))) / (xx * (vv - (d * xv))));
    }
}

internal static class PathStatistics
{
    /// <summary>2^64.</summary>
    public const double Large = 18446744073709551616.0;

    /// <summary>Beyond this, the shocks of a rescaled path would underflow while they still matter.</summary>
    public static void RefuseBeyondRange(RootLaw root, int steps, string phiKey, string lambdaKey)
    {
        if (root.Drift * steps > 300)
            throw new SettingException(phiKey, $"the series would grow by e^{root.Drift * steps:F0}, and here the limit is e^300. Use a lower phi.");
        if (root.Volatility * Math.Sqrt(steps) is > 100 and var swing)
            throw new SettingException(lambdaKey, $"the series would swing by factors of e^{swing:F0}, and here the limit is e^100. Use a lower lambda.");
    }
}
