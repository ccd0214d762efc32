namespace ClusterEstimation.Numerics.Optimisers;

/// <summary>Where a local search ended. It is the best point found, whether or not the search converged.</summary>
internal sealed record LocalMinimum(double[] Point, double Value, bool Converged);

/// <summary>The simplex method as Lagarias, Reeds, Wright and Wright (1998) state it, which Math.NET's is not.</summary>
internal static class NelderMead
{
    /// <param name="criterion">NaN counts as infinite.</param>
    /// <param name="start">The other first vertices each raise one coordinate by 5%.</param>
    /// <param name="tolerance">For both the spread of the vertices and that of their values.</param>
    /// <param name="iterations">The most to take.</param>
    public static LocalMinimum Minimise(Func<double[], double> criterion, double[] start, double tolerance, int iterations)
    {
        (double[] Point, double Value) At(double[] point) => (point, criterion(point) is var value && double.IsNaN(value) ? double.PositiveInfinity : value);
        var n = start.Length;
        var simplex = Enumerable.Range(-1, n + 1).Select(raised => At([.. start.Select((x, i) => i != raised ? x : x == 0 ? 0.00025 : 1.05 * x)])).ToArray();
        for (var iteration = 0; ; iteration++)
        {
            Order(simplex);
            var (best, worst) = (simplex[0], simplex[n]);
            var converged = worst.Value - best.Value <= tolerance
                && Array.TrueForAll(simplex, vertex => vertex.Point.Zip(best.Point).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance));
            if (converged || iteration == iterations)
                return new LocalMinimum(best.Point, best.Value, converged);

            var centre = new double[n];
            for (var i = 0; i < n * n; i++)
                centre[i % n] += simplex[i / n].Point[i % n] / n;
            var reflected = At(Along(centre, worst.Point, -1));
            if (reflected.Value < best.Value)
            {
                simplex[n] = At(Along(centre, worst.Point, -2)) is var expanded && expanded.Value < reflected.Value ? expanded : reflected;
                continue;
            }

            var outside = reflected.Value < worst.Value;
            var next = reflected.Value < simplex[n - 1].Value ? reflected : At(Along(centre, worst.Point, outside ? -0.5 : 0.5));
            if (outside ? next.Value <= reflected.Value : next.Value < worst.Value)
            {
                simplex[n] = next;
                continue;
            }

            for (var vertex = 1; vertex <= n; vertex++)
                simplex[vertex] = At(Along(best.Point, simplex[vertex].Point, 0.5));
        }
    }

    private static double[] Along(double[] from, double[] to, double share)
    {
        var point = new double[from.Length];
        for (var i = 0; i < point.Length; i++)
            point[i] = from[i] + (share * (to[i] - from[i]));
        return point;
    }

    // The method's rule for ties needs a stable sort.
    private static void Order((double[] Point, double Value)[] simplex)
    {
        for (var i = 1; i < simplex.Length; i++)
        {
            for (var j = i; j > 0 && simplex[j].Value < simplex[j - 1].Value; j--)
                (simplex[j], simplex[j - 1]) = (simplex[j - 1], simplex[j]);
        }
    }
}
