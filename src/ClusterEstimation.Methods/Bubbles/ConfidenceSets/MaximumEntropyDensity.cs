using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>Vinod's (2006) maximum-entropy density of the residuals y_t − m y_{t−1}: an equally likely interval around each of them.</summary>
/// <param name="y">The data.</param>
internal sealed class MaximumEntropyDensity(double[] y)
{
    private const double TrimmedShare = 0.1;

    private readonly (double Value, int Time)[] _sorted = new (double, int)[y.Length - 1];

    /// <summary>Each one's centre and width.</summary>
    private readonly Vector128<double>[] _intervals = new Vector128<double>[y.Length - 1];

    private readonly double[] _scratch = new double[y.Length - 1];

    /// <summary>Sets the density to that of the residuals under the root m.</summary>
    public void Fit(double m)
    {
        var n = _sorted.Length;
        for (var t = 1; t <= n; t++)
            _sorted[t - 1] = (Math.FusedMultiplyAdd(-m, y[t - 1], y[t]), t);
        var reach = TrimmedMeanChange();
        Array.Sort(_sorted);

        for (var k = 0; k < n; k++)
        {
            var (below, x, above) = (_sorted[Math.Max(k - 1, 0)].Value, _sorted[k].Value, _sorted[Math.Min(k + 1, n - 1)].Value);
            _intervals[k] = Vector128.Create(
                (below / 4) + (x / 2) + (above / 4), ((above - below) / 2) + (k == 0 || k == n - 1 ? reach : 0));
        }
    }

    /// <summary>
    /// Makes a bootstrap sample in each lane, with its k-th smallest value at the time of the k-th smallest residual.
    /// </summary>
    /// <param name="uniforms">One for each residual and lane, of which there is an even number.</param>
    /// <param name="values">Room for as many values.</param>
    /// <param name="shocks">Receives the value for each time from 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw<TLane>(SortedUniforms uniforms, Span<TLane> values, Span<TLane> shocks)
        where TLane : unmanaged, ILane<TLane>
    {
        Place(uniforms, MemoryMarshal.Cast<TLane, double>(values));

        // Only the two end intervals overlap others, so the values come nearly sorted.
        for (var k = 1; k < values.Length; k++)
        {
            for (var place = k; place > 0; place--)
            {
                TLane before = values[place - 1], value = values[place], isLower = TLane.Less(value, before);
                if (TLane.TrueLanes(isLower) == 0)
                    break;
                values[place - 1] = TLane.Select(isLower, value, before);
                values[place] = TLane.Select(isLower, before, value);
            }
        }

        var sorted = _sorted.AsSpan(0, values.Length);
        for (var k = 0; k < values.Length; k++)
            shocks[sorted[k].Time] = values[k];
    }

    /// <summary>Each uniform's value, two at a time. One load gets an interval's centre and width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Place(SortedUniforms uniforms, Span<double> values)
    {
        var (intervals, parts) = (_intervals, uniforms.Parts);
        ref var offsets = ref MemoryMarshal.GetReference(uniforms.Offsets.AsSpan(0, parts.Length));
        ref var placed = ref MemoryMarshal.GetReference(values[..parts.Length]);
        for (var i = 1; i < parts.Length; i += 2)
        {
            Vector128<double> one = intervals[parts[i - 1]], other = intervals[parts[i]];
            Vector128<double> centres = Pairs.Firsts(one, other), widths = Pairs.Seconds(one, other);
            (centres + (Vector128.LoadUnsafe(ref offsets, (nuint)i - 1) * widths)).StoreUnsafe(ref placed, (nuint)i - 1);
        }
    }

    private double TrimmedMeanChange()
    {
        var changes = _scratch.AsSpan(1);
        for (var i = 0; i < changes.Length; i++)
            changes[i] = Math.Abs(_sorted[i + 1].Value - _sorted[i].Value);
        changes.Sort();

        var cut = (int)(TrimmedShare * changes.Length);
        var sum = 0.0;
        foreach (var change in changes[cut..^cut])
            sum += change;
        return sum / (changes.Length - (2 * cut));
    }
}
