using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Models.Solvers.Brock;

/// <summary>
/// Log utility and full depreciation with a taste shock u. Output over consumption is A and price over consumption is
/// B, both sums in ln u alone. The polynomials interpolate the two functions themselves.
/// </summary>
internal sealed class ClosedFormSolver : BrockSolver
{
    private const double HalfWidthInSd = 7;
    private const double MostPatient = 0.9999;

    private static readonly PolicyLayout OneAxis = new(axes: 1, degree: 8);

    public override IReadOnlyList<string> Inputs => ["phi", "delta", "rho_u", "sigma_u"];

    protected override PolicyLayout Layout => OneAxis;

    public override double[]? Solve(double[] inputs)
    {
        var economy = LogEconomy.Of(inputs);
        if (economy is not { Phi: > 0 and < 1, Delta: > 0 and <= MostPatient, Rho: > -1 and < 1 })
            return null;

        var halfWidth = HalfWidthInSd * new Autoregression(economy.Rho, economy.Sigma).StationarySd;
        var sums = Array.ConvertAll(Layout.Nodes, node => economy.Sums(taste: halfWidth * node[0]));
        var saving = FitLogarithms(sums.Select(sum => 1 - (1 / sum.A)));
        var priceDividend = FitLogarithms(sums.Select(sum => sum.B / sum.A / (1 - economy.Phi)));
        return [0, halfWidth, .. saving, .. priceDividend];
    }

    public override double EulerError(double[] inputs, double[] solution, double[] state)
    {
        var (phi, delta, rho, sigma) = LogEconomy.Of(inputs);
        double Share(double taste) => PortableMath.Exp(Layout.Evaluate(solution, Layout.FirstSaving, [taste]));

        var expectation = Quadrature().Sum(point =>
        {
            var nextTaste = (rho * state[0]) + (sigma * point.Node);
            return point.Weight * PortableMath.Exp(nextTaste - state[0]) / (1 - Share(nextTaste));
        });
        var share = Share(state[0]);
        return Math.Abs((delta * phi * (1 - share) / share * expectation) - 1);
    }

    protected override int WriteLogSaving(Graph graph, int polynomial) => polynomial;

    protected override int WriteLogPriceDividend(Graph graph, int polynomial) => polynomial;

    private double[] FitLogarithms(IEnumerable<double> atNodes) =>
        [.. Layout.Fit * Matrices.Vector(atNodes.Select(value => PortableMath.Log(value)))];

    private sealed record LogEconomy(double Phi, double Delta, double Rho, double Sigma)
    {
        public static LogEconomy Of(double[] inputs) => new(inputs[0], inputs[1], inputs[2], inputs[3]);

        /// <summary>A = 1 + Σ (δφ)^j g_j and B = Σ δ^j (1 − φ^j) g_j over j ≥ 1, where g_j = E[u_{t+j}]/u_t.</summary>
        public (double A, double B) Sums(double taste)
        {
            double a = 1, b = 0;
            double deltaJ = Delta, phiJ = Phi, rhoJ = Rho;
            for (; deltaJ > 1e-17; deltaJ *= Delta, phiJ *= Phi, rhoJ *= Rho)
            {
                var halfVariance = Sigma * Sigma * (1 - (rhoJ * rhoJ)) / (2 * (1 - (Rho * Rho)));
                var growth = PortableMath.Exp(((rhoJ - 1) * taste) + halfVariance);
                a += deltaJ * phiJ * growth;
                b += deltaJ * (1 - phiJ) * growth;
            }

            return (a, b);
        }
    }
}
