using System.Runtime.CompilerServices;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>
/// Some draws' uniforms, side by side and each in increasing order. With (0, 1) cut into as many equal parts as a draw
/// has uniforms, each is held as its part and its place within that.
/// </summary>
internal sealed class SortedUniforms(int count, int lanes)
{
    public int[] Parts { get; } = new int[count * lanes];

    /// <summary>From the middle of the part, between −½ and ½.</summary>
    public double[] Offsets { get; } = new double[count * lanes];

    /// <summary>Sorts one draw's uniforms, and takes them into a lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int lane, ReadOnlySpan<double> uniforms)
    {
        // Counted into their parts, they are so nearly in order that insertion ends the sorting.
        var (places, sorted) = (new int[count + 1], new double[count]);
        foreach (var uniform in uniforms)
            places[PartOf(uniform) + 1]++;
        for (var part = 1; part < count; part++)
            places[part] += places[part - 1];
        foreach (var uniform in uniforms)
            sorted[places[PartOf(uniform)]++] = uniform;
        for (var k = 1; k < count; k++)
        {
            for (var place = k; place > 0 && sorted[place - 1] > sorted[place]; place--)
                (sorted[place - 1], sorted[place]) = (sorted[place], sorted[place - 1]);
        }

        for (var k = 0; k < count; k++)
        {
            var part = Parts[(k * lanes) + lane] = PartOf(sorted[k]);
            Offsets[(k * lanes) + lane] = (sorted[k] * count) - part - 0.5;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PartOf(double uniform) => double.ConvertToIntegerNative<int>(uniform * count);
}
