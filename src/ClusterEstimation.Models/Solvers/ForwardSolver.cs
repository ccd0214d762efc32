using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Models.Solvers;

/// <summary>x = c + P x(−1) + Q e.</summary>
internal sealed record Policy(Vector<double> Constant, Matrix<double> OnLags, Matrix<double> OnShocks);

/// <summary>A E x(1) + B x + C x(−1) + k + F e = 0.</summary>
internal sealed record LinearEquations(Matrix<double> A, Matrix<double> B, Matrix<double> C, Vector<double> K, Matrix<double> F);

/// <summary>Finds the stable solution of a linear model with expectations, by the matrix sign function.</summary>
/// <remarks>It counts the stable roots as Blanchard and Kahn (1980) do, and needs only products and inverses.</remarks>
internal static class ForwardSolver
{
    public const string Indeterminate = "indeterminacy";
    public const string Unstable = "no stable solution";
    public const string Undetermined = "the system does not determine its variables";
    public const string NoSteadyState = "no steady state";

    /// <summary>Roots this far beyond the unit circle count as stable, so that unit roots do.</summary>
    private const double Margin = 1e-6;

    private const int MostPasses = 60;

    /// <returns>The solution, or else why there is none.</returns>
    public static (Policy? Policy, string? Failure) Solve(LinearEquations equations)
    {
        var (a, b, c, k, f) = Scaled(equations);
        var n = b.RowCount;
        var (identity, zero) = (Matrices.Build.DenseIdentity(n), Matrices.Build.Dense(n, n));
        var left = zero.Append(identity).Stack((-c).Append(-b));
        var right = (1 + Margin) * identity.DiagonalStack(a);
        if (!k.All(double.IsFinite) || !f.IsFinite() || Sign((left + right).LU().Solve(left - right)) is not { } sign)
            return (null, Undetermined);

        var stableRoots = (int)Math.Round(n - (sign.Trace() / 2));
        if (stableRoots != n)
            return (null, stableRoots > n ? Indeterminate : Unstable);
        if (OnLags(sign + Matrices.Build.DenseIdentity(2 * n), n) is not { } onLags)
            return (null, Unstable);

        var current = (a * onLags) + b;
        var onShocks = -current.LU().Solve(f);
        var constant = k.All(entry => entry == 0) ? k : -(current + a).LU().Solve(k);
        return !onShocks.IsFinite() ? (null, Undetermined)
            : !constant.All(double.IsFinite) ? (null, NoSteadyState)
            : (new Policy(constant, onLags, onShocks), null);
    }

    /// <summary>Each equation over its largest coefficient.</summary>
    private static LinearEquations Scaled(LinearEquations equations)
    {
        var (a, b, c, k, f) = equations;
        var scale = Matrices.Diagonal(a.Append(b).Append(c).RowNorms(double.PositiveInfinity).Select(size => 1 / size));
        return new(scale * a, scale * b, scale * c, scale * k, scale * f);
    }

    /// <summary>Newton's iteration, with the determinant as its scale. Null if it meets a singular matrix.</summary>
    private static Matrix<double>? Sign(Matrix<double> z)
    {
        var change = double.PositiveInfinity;
        for (var pass = 0; pass < MostPasses && z.IsFinite(); pass++)
        {
            var factors = z.LU();
            var logDeterminant = factors.U.Diagonal().Sum(pivot => PortableMath.Log(Math.Abs(pivot)));
            var scale = change < 0.01 ? 1 : PortableMath.Exp(-logDeterminant / z.RowCount);
            var next = ((scale * z) + (factors.Inverse() / scale)) / 2;
            (change, z) = ((next - z).L1Norm() / next.L1Norm(), next);
            if (change < 1e-8)
                return z;
        }

        return null;
    }

    /// <summary>Solves Z₂P = −Z₁, whose 2n rows have rank n, by elimination. Null if Z₂ has a lower rank.</summary>
    private static Matrix<double>? OnLags(Matrix<double> z, int n)
    {
        var rows = z.ToRowArrays();
        var least = 1e-9 * z.Enumerate().Max(Math.Abs);
        for (var j = 0; j < n; j++)
        {
            var best = Enumerable.Range(j, (2 * n) - j).MaxBy(i => Math.Abs(rows[i][n + j]));
            (rows[j], rows[best]) = (rows[best], rows[j]);
            if (!(Math.Abs(rows[j][n + j]) >= least))
                return null;
            foreach (var other in rows.Where(row => row != rows[j]))
            {
                var multiplier = other[n + j] / rows[j][n + j];
                for (var column = 0; column < 2 * n; column++)
                    other[column] -= multiplier * rows[j][column];
            }
        }

        return Matrices.Build.Dense(n, n, (i, j) => -rows[i][j] / rows[i][n + i]);
    }
}
