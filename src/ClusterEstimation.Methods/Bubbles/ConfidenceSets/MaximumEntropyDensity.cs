using System.Runtime.CompilerServices;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>Vinod's (2006) maximum-entropy density of the residuals y_t − m y_{t−1}: an equally likely interval around each of them.</summary>
/// <param name="y">The data.</param>
internal sealed class MaximumEntropyDensity(double[] y)
{
    private const double TrimmedShare = 0.1;

    private readonly (double Value, int Time)[] _sorted = new (double, int)[y.Length - 1];
    private readonly (double Centre, double Width)[] _intervals = new (double, double)[y.Length - 1];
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
            _intervals[k] = ((below / 4) + (x / 2) + (above / 4), ((above - below) / 2) + (k == 0 || k == n - 1 ? reach : 0));
        }
    }

    /// <summary>Makes one bootstrap sample, putting its k-th smallest value at the time of the k-th smallest residual.</summary>
    /// <param name="sortedUniforms">One uniform for each residual, in increasing order.</param>
    /// <param name="shocks">Receives the value for time t, from 1, at t × <paramref name="stride"/>.</param>
    /// <param name="stride">The distance between successive times.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(ReadOnlySpan<double> sortedUniforms, Span<double> shocks, int stride)
    {
        var (values, intervals, sorted) = (_scratch, _intervals, _sorted);
        for (var k = 0; k < values.Length; k++)
        {
            var position = sortedUniforms[k] * values.Length;
            var index = double.ConvertToIntegerNative<int>(position);
            var value = intervals[index].Centre + ((position - index - 0.5) * intervals[index].Width);

            // Only the two end intervals overlap others, so the values come nearly sorted.
            var place = k;
            for (; place > 0 && values[place - 1] > value; place--)
                values[place] = values[place - 1];
            values[place] = value;
        }

        for (var k = 0; k < values.Length; k++)
            shocks[sorted[k].Time * stride] = values[k];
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
