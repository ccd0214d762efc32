using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Brock;

/// <summary>
/// Two complete Chebyshev polynomials on a box, as one array: each axis's centre and half-width, then saving's coefficients, then the price's.
/// </summary>
internal sealed class PolicyLayout
{
    public PolicyLayout(int axes, int degree)
    {
        Degree = degree;
        var grid = Enumerable.Repeat(Enumerable.Range(0, degree + 1), axes)
            .Aggregate((IEnumerable<int[]>)[[]], (all, next) => all.SelectMany(_ => next, (int[] before, int last) => (int[])[.. before, last])).ToList();
        Powers = [.. grid.Where(powers => powers.Sum() <= degree)];

        // Rounded, so that the platform's maths library has no say in them.
        Nodes = [.. grid.Select(node => Array.ConvertAll(node, i => Math.Round(Math.Cos(Math.PI * (i + 0.5) / (degree + 1)), 12)))];
        AtNodes = Matrices.Build.DenseOfRowArrays(Nodes.Select(Basis));
        Fit = AtNodes.TransposeThisAndMultiply(AtNodes).Solve(AtNodes.Transpose());
        (FirstSaving, FirstPrice) = (2 * axes, (2 * axes) + Powers.Length);
    }

    public int Degree { get; }

    public int[][] Powers { get; }

    /// <summary>The product of each axis's Chebyshev nodes in [−1, 1], the last axis changing fastest.</summary>
    public double[][] Nodes { get; }

    /// <summary>Nodes by terms.</summary>
    public Matrix<double> AtNodes { get; }

    /// <summary>Takes values at the nodes to their least-squares coefficients.</summary>
    public Matrix<double> Fit { get; }

    public int FirstSaving { get; }

    public int FirstPrice { get; }

    public static int Centre(int axis) => 2 * axis;

    public static int HalfWidth(int axis) => (2 * axis) + 1;

    /// <summary>A state in units of the box, whose edges are at ±1.</summary>
    public static double[] Scale(double[] solution, double[] state) => [.. state.Select((x, axis) => (x - solution[Centre(axis)]) / solution[HalfWidth(axis)])];

    public double[] Unsolved() => [.. Enumerable.Repeat(double.NaN, FirstPrice + Powers.Length)];

    public void Chebyshev(double x, Span<double> basis)
    {
        (basis[0], basis[1]) = (1, x);
        for (var j = 2; j <= Degree; j++)
            basis[j] = (2 * x * basis[j - 1]) - basis[j - 2];
    }

    public double[] Basis(double[] scaled)
    {
        var (basis, along) = (Enumerable.Repeat(1.0, Powers.Length).ToArray(), new double[Degree + 1]);
        foreach (var (axis, x) in scaled.Index())
        {
            Chebyshev(x, along);
            for (var term = 0; term < basis.Length; term++)
                basis[term] *= along[Powers[term][axis]];
        }

        return basis;
    }

    /// <summary>The polynomial whose coefficients start at <paramref name="first"/>.</summary>
    public double Evaluate(double[] solution, int first, double[] state) => Basis(Scale(solution, state)).Select((term, i) => term * solution[first + i]).Sum();
}
