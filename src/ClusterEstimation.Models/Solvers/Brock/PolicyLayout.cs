using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Models.Solvers.Brock;

/// <summary>
/// Two complete Chebyshev polynomials on a box, as one array:
/// each axis's centre and half-width, then saving's coefficients, then the price's.
/// </summary>
internal sealed class PolicyLayout
{
    public PolicyLayout(int axes, int degree)
    {
        Degree = degree;
        var grid = Grid(axes, degree + 1);
        Powers = [.. grid.Where(powers => powers.Sum() <= degree)];

        // Rounded, so that the platform's maths library has no say in them.
        double Node(int i) => Math.Round(Math.Cos(Math.PI * (i + 0.5) / (degree + 1)), 12);
        Nodes = [.. grid.Select(indices => Array.ConvertAll(indices, Node))];
        AtNodes = Matrices.Build.DenseOfRowArrays(Nodes.Select(Basis));
        Fit = AtNodes.TransposeThisAndMultiply(AtNodes).Solve(AtNodes.Transpose());
        FirstSaving = 2 * axes;
        FirstPrice = FirstSaving + Powers.Length;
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

    public int Length => FirstPrice + Powers.Length;

    public static int Centre(int axis) => 2 * axis;

    public static int HalfWidth(int axis) => (2 * axis) + 1;

    /// <summary>A state in units of the box, whose edges are at ±1.</summary>
    public static double[] Scale(double[] solution, double[] state) =>
        [.. state.Select((x, axis) => (x - solution[Centre(axis)]) / solution[HalfWidth(axis)])];

    public static double[] Unscale(double[] solution, double[] scaled) =>
        [.. scaled.Select((x, axis) => solution[Centre(axis)] + (x * solution[HalfWidth(axis)]))];

    public void Chebyshev(double x, Span<double> basis)
    {
        (basis[0], basis[1]) = (1, x);
        for (var j = 2; j <= Degree; j++)
            basis[j] = (2 * x * basis[j - 1]) - basis[j - 2];
    }

    public double[] Basis(double[] scaled)
    {
        var basis = Enumerable.Repeat(1.0, Powers.Length).ToArray();
        var along = new double[Degree + 1];
        foreach (var (axis, x) in scaled.Index())
        {
            Chebyshev(x, along);
            for (var term = 0; term < basis.Length; term++)
                basis[term] *= along[Powers[term][axis]];
        }

        return basis;
    }

    /// <summary>The polynomial whose coefficients start at <paramref name="first"/>.</summary>
    public double Evaluate(double[] solution, int first, double[] state) =>
        Basis(Scale(solution, state)).Select((term, i) => term * solution[first + i]).Sum();

    /// <summary>Every choice of an index for each axis, the last changing fastest.</summary>
    private static List<int[]> Grid(int axes, int points)
    {
        List<int[]> grid = [[]];
        for (var axis = 0; axis < axes; axis++)
            grid = [.. from before in grid from last in Enumerable.Range(0, points) select (int[])[.. before, last]];
        return grid;
    }
}
