using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.SimulatedMoments.Statistics;

/// <summary>The cycle x − z, where (I + λK′K) z = x and K takes second differences: Hodrick and Prescott (1997).</summary>
/// <remarks>
/// It equals K′(I/λ + KK′)⁻¹Kx, which a large level or trend cannot disturb. That matrix has the same five diagonals at
/// any length, so its L D L′ for one length begins that of every longer one.
/// </remarks>
internal sealed class HodrickPrescott
{
    private readonly double[] _first, _second, _inverse;

    public HodrickPrescott(double smoothing, int longest)
    {
        (_first, _second, _inverse) = (new double[longest + 2], new double[longest + 2], new double[longest]);
        for (var t = 0; t < longest; t++)
        {
            var (last, before) = (t > 0 ? 1 / _inverse[t - 1] : 0, t > 1 ? 1 / _inverse[t - 2] : 0);
            var pivot = 6 + (1 / smoothing) - (_first[t] * _first[t] * last) - (_second[t] * _second[t] * before);
            _inverse[t] = 1 / pivot;
            _first[t + 1] = (-4 - (_second[t + 1] * _first[t] * last)) / pivot;
            _second[t + 2] = 1 / pivot;
        }
    }

    /// <param name="series">At least three numbers.</param>
    /// <param name="cycle">As many.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply<TLane>(ReadOnlySpan<TLane> series, Span<TLane> cycle)
        where TLane : unmanaged, ILane<TLane>
    {
        var count = series.Length - 2;
        TLane near = TLane.Of(0), far = TLane.Of(0);
        for (var t = 0; t < count; t++)
        {
            var bend = series[t + 2] - series[t + 1] - (series[t + 1] - series[t]);
            var own = TLane.MultiplyAdd(TLane.Of(-_first[t]), near, TLane.MultiplyAdd(TLane.Of(-_second[t]), far, bend));
            (cycle[t], far, near) = (own, near, own);
        }

        (near, far) = (TLane.Of(0), TLane.Of(0));
        for (var t = count - 1; t >= 0; t--)
        {
            var scaled = cycle[t] * TLane.Of(_inverse[t]);
            var own = TLane.MultiplyAdd(TLane.Of(-_first[t + 1]), near, TLane.MultiplyAdd(TLane.Of(-_second[t + 2]), far, scaled));
            cycle[t + 2] = far - near - (near - own);
            (far, near) = (near, own);
        }

        (cycle[1], cycle[0]) = (far - near - near, near);
    }
}
