using ClusterEstimation.Numerics;
using MathNet.Numerics.Distributions;

namespace ClusterEstimation.Methods;

/// <summary>How a model that is solved on ten nodes draws its shocks in simulation.</summary>
internal enum ShockDraws
{
    /// <summary>From the normal distribution that the nodes stand for.</summary>
    Continuous,

    /// <summary>From the nodes, so that the Euler equation holds exactly.</summary>
    Nodes,
}

/// <summary>A standard normal shock, and the ten equally likely nodes that stand for it in an expectation.</summary>
internal static class Shocks
{
    /// <summary>The mean of each decile. They are rounded so that the platform's maths library has no say in them.</summary>
    public static readonly double[] Nodes = [.. Enumerable.Range(0, 10).Select(i => Math.Round(10 * (DensityAtDecile(i) - DensityAtDecile(i + 1)), 12))];

    public static void Fill(ShockDraws draws, RandomStream stream, long skipped, Span<double> shocks)
    {
        if (draws == ShockDraws.Continuous)
        {
            stream.FillFrom<Numerics.Streams.Normal>(skipped, shocks);
            return;
        }

        stream.FillFrom<Numerics.Streams.Uniform>(skipped, shocks);
        foreach (ref var shock in shocks)
            shock = Nodes[Math.Min((int)(Nodes.Length * shock), Nodes.Length - 1)];
    }

    public static string Describe(ShockDraws draws) => draws == ShockDraws.Continuous ? "continuous" : "drawn from the solver's ten nodes";

    private static double DensityAtDecile(int i) => i is 0 or 10 ? 0 : Normal.PDF(0, 1, Normal.InvCDF(0, 1, i / 10.0));
}
