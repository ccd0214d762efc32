using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Lanes;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>Paths of the fundamental from its mean, given that they stay below its threshold throughout. One thread uses it at a time.</summary>
/// <param name="process">With the ceiling as its threshold.</param>
/// <param name="survival">q_1, q_2, … for the h-transform; none for rejection.</param>
internal sealed class PathSampler(Fundamental process, IReadOnlyList<StateTable> survival)
{
    /// <summary>The shocks that one path may use up.</summary>
    private const int MostShocks = 20_000_000;

    /// <summary>Fours of shocks that are drawn at once. The number changes no path.</summary>
    private const int FewestFours = 16, MostFours = 128;

    private readonly AlignedLanes<Lane256> _normals = new(MostFours), _uniforms = new(MostFours);
    private readonly double _mean = process.Mean;
    private readonly Lane256[] _responses = process.Lags <= 2 ? Responses(process) : [];

    /// <summary>Fills all but the first values, one for each lag and at least two, which are the mean. False if no path stayed below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Draw(RandomStream stream, Span<double> path, CancellationToken cancellation)
    {
        var first = Math.Max(2, process.Lags);
        path[..first].Fill(_mean);
        for (int used = 0, t = first, fours; used < MostShocks / 4; used += fours)
        {
            cancellation.ThrowIfCancellationRequested();
            fours = Math.Min(Math.Clamp((path.Length - t + 15) / 16 * 4, FewestFours, MostFours), (MostShocks / 4) - used);
            var normals = _normals.Span[..fours];
            stream.FillDraws<Normal, Lane256>(normals, used);
            if (survival.Count > 0)
                (stream with { Channel = stream.Channel + 1 }).FillDraws<Uniform, Lane256>(_uniforms.Span[..fours], used);
            t = survival.Count > 0 ? Transform(normals, path, t)
                : process.Lags <= 2 ? RejectWithTwoLags(normals, path, t)
                : Reject(normals, path, t);
            if (t == path.Length)
                return true;
        }

        return false;
    }

    /// <summary>How the next four values move with each of their four shocks, with x, with its lag, and by the intercept.</summary>
    private static Lane256[] Responses(Fundamental x) => [.. Enumerable.Range(0, 7).Select(cause =>
    {
        double[] path = [cause == 5 ? 1 : 0, cause == 4 ? 1 : 0, 0, 0, 0, 0];
        for (var step = 0; step < 4; step++)
            path[step + 2] = (x with { Mu = cause == 6 ? x.Mu : cause == step ? x.Sigma : 0 }).Forecast(path.AsSpan(0, step + 2));
        return MemoryMarshal.Cast<double, Lane256>(path.AsSpan(2))[0];
    })];

    /// <summary>The whole path starts again at a crossing. To redraw only that shock would give another law.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Reject(Span<Lane256> normals, Span<double> path, int t)
    {
        foreach (var shock in MemoryMarshal.Cast<Lane256, double>(normals))
        {
            t = (path[t] = process.Forecast(path[..t]) + (process.Sigma * shock)) < process.C ? t + 1 : process.Lags;
            if (t == path.Length)
                break;
        }

        return t;
    }

    /// <summary>Four steps at a time, which then need not wait on one another. The shocks among them that follow a crossing go unused.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int RejectWithTwoLags(Span<Lane256> normals, Span<double> path, int t)
    {
        Lane256 e0 = _responses[0], e1 = _responses[1], e2 = _responses[2], e3 = _responses[3], ofNow = _responses[4], ofBefore = _responses[5];
        Lane256 drift = _responses[6], c = Lane256.Of(process.C);
        double now = path[t - 1], before = path[t - 2], a = ofNow[3], b = ofBefore[3], f = ofNow[2], g = ofBefore[2];
        foreach (ref var four in normals)
        {
            ref var shock = ref Unsafe.As<Lane256, double>(ref four);
            var own = Lane256.MultiplyAdd(e1, Lane256.Of(Unsafe.Add(ref shock, 1)), Lane256.MultiplyAdd(e0, Lane256.Of(shock), drift))
                + Lane256.MultiplyAdd(e3, Lane256.Of(Unsafe.Add(ref shock, 3)), e2 * Lane256.Of(Unsafe.Add(ref shock, 2)));
            var steps = Lane256.MultiplyAdd(ofNow, Lane256.Of(now), Lane256.MultiplyAdd(ofBefore, Lane256.Of(before), own));
            var third = Math.FusedMultiplyAdd(f, now, Math.FusedMultiplyAdd(g, before, own[2]));
            now = Math.FusedMultiplyAdd(a, now, Math.FusedMultiplyAdd(b, before, own[3]));
            before = third;
            var (left, crossings) = (path.Length - t, Lane256.TrueLanes(Lane256.LessOrEqual(c, steps)));
            if (crossings == 0 && left > 4)
            {
                Unsafe.WriteUnaligned(ref Unsafe.As<double, byte>(ref path[t]), steps);
                t += 4;
            }
            else if (BitOperations.TrailingZeroCount(crossings) < Math.Min(left, 4))
            {
                (t, now, before) = (2, _mean, _mean);
            }
            else
            {
                four = steps;
                MemoryMarshal.CreateSpan(ref shock, left).CopyTo(path[t..]);
                return path.Length;
            }
        }

        return t;
    }

    /// <summary>Doob's h-transform: a step is kept with the relative probability that the rest of the path then stays below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Transform(Span<Lane256> fours, Span<double> path, int t)
    {
        Span<double> normals = MemoryMarshal.Cast<Lane256, double>(fours), uniforms = _uniforms.Numbers;
        for (var i = 0; i < normals.Length && t < path.Length; i++)
        {
            var (next, left) = (process.Forecast(path[..t]) + (process.Sigma * normals[i]), path.Length - 1 - t);
            if (next < process.C && (left == 0 || uniforms[i] < survival[Math.Min(left, survival.Count) - 1].At(next, path[t - 1])))
                path[t++] = next;
        }

        return t;
    }
}
