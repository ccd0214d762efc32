using System.Runtime.CompilerServices;
using ClusterEstimation.Numerics.Summaries;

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
    public void Set(int lane, Span<double> uniforms)
    {
        Ranking.Sort(uniforms);
        for (var k = 0; k < count; k++)
        {
            var position = uniforms[k] * count;
            var part = Parts[(k * lanes) + lane] = double.ConvertToIntegerNative<int>(position);
            Offsets[(k * lanes) + lane] = position - part - 0.5;
        }
    }
}
