using System.Runtime.CompilerServices;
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
    private const long MostShocks = 20_000_000;

    private const int Batch = 16;

    private readonly AlignedLanes<Lane256> _normals = new(Batch), _uniforms = new(Batch);
    private readonly double _mean = process.Mean;

    /// <summary>Fills all but the first values, one for each lag and at least two, which are the mean. False if no path stayed below.</summary>
    public bool Draw(RandomStream stream, Span<double> path, CancellationToken cancellation)
    {
        var first = Math.Max(2, process.Lags);
        path[..first].Fill(_mean);
        for (var (batch, t) = (0L, first); batch < MostShocks / (4 * Batch); batch++)
        {
            cancellation.ThrowIfCancellationRequested();
            stream.FillDraws<Normal, Lane256>(_normals.Span, batch * Batch);
            if (survival.Count > 0)
                (stream with { Channel = stream.Channel + 1 }).FillDraws<Uniform, Lane256>(_uniforms.Span, batch * Batch);
            t = survival.Count > 0 ? Transform(path, t) : process.Lags <= 2 ? RejectWithTwoLags(path, t) : Reject(path, t);
            if (t == path.Length)
                return true;
        }

        return false;
    }

    /// <summary>The whole path starts again at a crossing. To redraw only that shock would give another law.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Reject(Span<double> path, int t)
    {
        foreach (var shock in _normals.Numbers)
        {
            t = (path[t] = process.Forecast(path[..t]) + (process.Sigma * shock)) < process.C ? t + 1 : process.Lags;
            if (t == path.Length)
                break;
        }

        return t;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int RejectWithTwoLags(Span<double> path, int t)
    {
        double phi1 = process.Phi[0], phi2 = process.Lags > 1 ? process.Phi[1] : 0, mu = process.Mu, sigma = process.Sigma, c = process.C;
        double now = path[t - 1], before = path[t - 2];
        foreach (var shock in _normals.Numbers)
        {
            var next = Math.FusedMultiplyAdd(phi1, now, Math.FusedMultiplyAdd(phi2, before, Math.FusedMultiplyAdd(sigma, shock, mu)));
            before = now;
            path[t++] = now = next;
            if (next >= c)
                (t, now, before) = (2, _mean, _mean);
            if (t == path.Length)
                break;
        }

        return t;
    }

    /// <summary>Doob's h-transform: a step is kept with the relative probability that the rest of the path then stays below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Transform(Span<double> path, int t)
    {
        Span<double> normals = _normals.Numbers, uniforms = _uniforms.Numbers;
        for (var i = 0; i < normals.Length && t < path.Length; i++)
        {
            var (next, left) = (process.Forecast(path[..t]) + (process.Sigma * normals[i]), path.Length - 1 - t);
            if (next < process.C && (left == 0 || uniforms[i] < survival[Math.Min(left, survival.Count) - 1].At(next, path[t - 1])))
                path[t++] = next;
        }

        return t;
    }
}
