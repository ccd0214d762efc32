using System.Collections.Concurrent;
using MathNet.Numerics.Integration;

namespace ClusterEstimation.Methods.Peso.Model;

/// <summary>Gauss–Legendre nodes on [0, 1] in order, with their weights and those of barycentric interpolation: Wang and Xiang (2012).</summary>
internal sealed record Panel(double[] Nodes, double[] Weights, double[] Barycentric)
{
    private static readonly ConcurrentDictionary<int, Panel> Known = new();

    public static Panel Of(int count) => Known.GetOrAdd(count, static count =>
    {
        var rule = new GaussLegendreRule(0, 1, count);
        var (nodes, weights) = (rule.Abscissas, rule.Weights);
        Array.Sort(nodes, weights);
        return new(nodes, weights, [.. nodes.Select((node, i) => (i % 2 == 0 ? 1 : -1) * Math.Sqrt(node * (1 - node) * weights[i]))]);
    });
}
