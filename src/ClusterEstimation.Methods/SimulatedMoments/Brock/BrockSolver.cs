using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Brock;

internal enum SolverName
{
    Brock,
    BrockTaste,
    BrockTasteClosedForm,
}

/// <summary>Finds the policy functions of Brock's (1982) economy, as in Duffie and Singleton (1990), section 2.</summary>
internal abstract class BrockSolver
{
    /// <summary>The logarithms of the share of resources that is saved, and of the price over the dividend.</summary>
    public static IReadOnlyList<string> Functions { get; } = ["log_saving", "log_price_dividend"];

    /// <summary>The parameters or constants that a model must have.</summary>
    public abstract IReadOnlyList<string> Inputs { get; }

    public abstract PolicyLayout Layout { get; }

    /// <summary>True if the polynomials are the two functions; false if they are the logit of the share, and the ratio itself.</summary>
    public abstract bool FitsLogarithms { get; }

    public int States => Layout.Powers[0].Length;

    public static BrockSolver Of(SolverName name) =>
        name == SolverName.BrockTasteClosedForm ? new ClosedFormSolver() : new ProjectionSolver(hasTaste: name == SolverName.BrockTaste);

    /// <summary>Null where there is no solution.</summary>
    public abstract double[]? Solve(double[] inputs);

    /// <summary>|E[M′R′] − 1| at a state.</summary>
    public abstract double EulerError(double[] inputs, double[] solution, double[] state);

    protected static double StationarySd(double rho, double sigma) => Math.Max(Math.Abs(sigma) / Math.Sqrt(1 - (rho * rho)), 1e-4);

    /// <summary>Five-point Gauss–Hermite quadrature for a standard normal.</summary>
    protected static (double Node, double Weight)[] Quadrature()
    {
        var root = Math.Sqrt(10);
        (double Node, double Weight) inner = (Math.Sqrt(5 - root), (7 + (2 * root)) / 60), outer = (Math.Sqrt(5 + root), (7 - (2 * root)) / 60);
        return [(-outer.Node, outer.Weight), (-inner.Node, inner.Weight), (0, 8.0 / 15), inner, outer];
    }
}

/// <summary>
/// Log utility and full depreciation with a taste shock u. Output over consumption is A and price over consumption is B, both sums in ln u alone.
/// </summary>
internal sealed class ClosedFormSolver : BrockSolver
{
    private const double HalfWidthInSd = 7;
    private const double MostPatient = 0.9999;

    private static readonly PolicyLayout OneAxis = new(axes: 1, degree: 8);

    public override IReadOnlyList<string> Inputs => ["phi", "delta", "rho_u", "sigma_u"];

    public override PolicyLayout Layout => OneAxis;

    public override bool FitsLogarithms => true;

    public override double[]? Solve(double[] inputs)
    {
        var (phi, delta, rho, sigma) = (inputs[0], inputs[1], inputs[2], inputs[3]);
        if (!(phi is > 0 and < 1 && delta is > 0 and <= MostPatient && Math.Abs(rho) < 1))
            return null;

        var half = HalfWidthInSd * StationarySd(rho, sigma);
        var sums = Array.ConvertAll(Layout.Nodes, node => Sums(half * node[0], phi, delta, rho, sigma));
        double[] Fit(Func<(double A, double B), double> value) => [.. Layout.Fit * Matrices.Vector(sums.Select(pair => PortableMath.Log(value(pair))))];
        return [0, half, .. Fit(sum => 1 - (1 / sum.A)), .. Fit(sum => sum.B / sum.A / (1 - phi))];
    }

    public override double EulerError(double[] inputs, double[] solution, double[] state)
    {
        double Share(double taste) => PortableMath.Exp(Layout.Evaluate(solution, Layout.FirstSaving, [taste]));
        var (phi, delta, now) = (inputs[0], inputs[1], Share(state[0]));
        var next = Quadrature().Select(point => (Taste: (inputs[2] * state[0]) + (inputs[3] * point.Node), point.Weight));
        return Math.Abs((delta * phi * (1 - now) / now * next.Sum(one => one.Weight * PortableMath.Exp(one.Taste - state[0]) / (1 - Share(one.Taste)))) - 1);
    }

    /// <summary>A = 1 + Σ (δφ)^j g_j and B = Σ δ^j (1 − φ^j) g_j over j ≥ 1, where g_j = E[u_{t+j}]/u_t.</summary>
    private static (double A, double B) Sums(double taste, double phi, double delta, double rho, double sigma)
    {
        var (a, b) = (1.0, 0.0);
        for (double deltaJ = delta, phiJ = phi, rhoJ = rho; deltaJ > 1e-17; deltaJ *= delta, phiJ *= phi, rhoJ *= rho)
        {
            var growth = PortableMath.Exp(((rhoJ - 1) * taste) + (sigma * sigma * (1 - (rhoJ * rhoJ)) / (2 * (1 - (rho * rho)))));
            (a, b) = (a + (deltaJ * phiJ * growth), b + (deltaJ * (1 - phiJ) * growth));
        }

        return (a, b);
    }
}
