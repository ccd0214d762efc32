using System.Collections.Immutable;

namespace ClusterEstimation.Methods.Bubbles;

/// <summary>Multiplying by a power of two changes no digit, and keeps squares from overflowing.</summary>
internal static class Scaling
{
    public static int Exponent(ImmutableArray<double> values) => Math.ILogB(values.Max(Math.Abs));

    /// <summary>With the largest in [1, 2). They must not all be zero.</summary>
    public static double[] ToUnit(ImmutableArray<double> values)
    {
        var exponent = Exponent(values);
        return [.. values.Select(value => Math.ScaleB(value, -exponent))];
    }
}
