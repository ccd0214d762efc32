using System.Runtime.CompilerServices;
using ClusterEstimation.Methods.Bubbles.Recursive;

namespace ClusterEstimation.Methods.Bubbles.Panels;

/// <summary>The mean over series of the forward ADF and of BSADF at each date. One thread uses it at a time.</summary>
internal sealed class PanelAverage(AdfShape shape, int count)
{
    /// <summary>Stands for a date at which some series has no statistic. Draws must be finite to be ranked.</summary>
    private const double None = -1e6;

    private readonly double[] _forward = new double[shape.Ends];
    private readonly double[] _backward = new double[shape.Ends];

    public void Clear()
    {
        Array.Clear(_forward);
        Array.Clear(_backward);
    }

    /// <summary>Takes what <see cref="AdfNull.Measure"/> wrote for one series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double[] forward, double[] statistics)
    {
        var backward = statistics.AsSpan(AdfNull.Tests.Count);
        for (var end = 0; end < backward.Length; end++)
        {
            _forward[end] += AdfNull.Root(forward[end]) / count;
            _backward[end] += backward[end] / count;
        }
    }

    /// <summary>Writes the panel's three tests, and then its BSADF at each end.</summary>
    public void WriteTo(Span<double> statistics)
    {
        (statistics[0], statistics[1], statistics[2]) = (_forward[^1], _forward.Max(), _backward.Max());
        _backward.CopyTo(statistics[AdfNull.Tests.Count..]);
        foreach (ref var statistic in statistics)
            statistic = Math.Max(statistic, None);
    }
}
