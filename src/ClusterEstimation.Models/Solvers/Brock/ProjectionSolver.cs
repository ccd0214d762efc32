using ClusterEstimation.Models.Terms;
using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;

namespace ClusterEstimation.Models.Solvers.Brock;

/// <summary>
/// Any risk aversion α and surviving share of capital μ. With M′ = δ (c′/c)^−α u′/u and R′ = φ z′ k′^(φ−1) + μ, it
/// iterates on E[M′R′] = 1 for the logit of the share saved. It then solves the linear system v = E[M′ (q′/q)(1 + v′)]
/// for the price over the dividend. The states are ln k, ln z and perhaps ln u.
/// </summary>
internal sealed class ProjectionSolver(bool hasTaste) : BrockSolver
{
    private const int Degree = 5;
    private const int MostIterations = 5000;
    private const double Tolerance = 1e-11;
    private const double HalfWidthInSd = 4;

    private static readonly Lazy<PolicyLayout> TwoAxes = new(() => new(axes: 2, Degree));
    private static readonly Lazy<PolicyLayout> ThreeAxes = new(() => new(axes: 3, Degree));

    public override IReadOnlyList<string> Inputs => hasTaste
        ? ["phi", "delta", "alpha", "mu", "rho_z", "sigma_z", "rho_u", "sigma_u"]
        : ["phi", "delta", "alpha", "mu", "rho", "sigma"];

    protected override PolicyLayout Layout => (hasTaste ? ThreeAxes : TwoAxes).Value;

    public override double[]? Solve(double[] inputs)
    {
        var economy = Economy.Of(inputs);
        if (!economy.CanBeSolved)
            return null;

        var solution = SteadyStatePolicy(economy);
        var states = Array.ConvertAll(Layout.Nodes, node => PolicyLayout.Unscale(solution, node));
        var futures = new Futures(Layout, economy, solution, states, Quadrature());
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var corrections = futures.ExpectedReturns().Select(expected => PortableMath.Log(expected) / economy.Alpha);
            var step = Layout.Fit * Matrices.Vector(corrections);
            if (!step.All(double.IsFinite))
                return null;
            if (step.InfinityNorm() < Tolerance)
                return WithPrices(solution, futures);
            for (var term = 0; term < step.Count; term++)
                solution[Layout.FirstSaving + term] += step[term];
        }

        return null;
    }

    public override double EulerError(double[] inputs, double[] solution, double[] state)
    {
        var futures = new Futures(Layout, Economy.Of(inputs), solution, [state], Quadrature());
        return Math.Abs(futures.ExpectedReturns()[0] - 1);
    }

    /// <summary>The polynomial is the share's logit, so the share's logarithm is −ln(1 + e^−x).</summary>
    protected override int WriteLogSaving(Graph graph, int polynomial)
    {
        var one = graph.Number(1);
        var oddsAgainst = graph.Apply(Op.Exp, graph.Apply(Op.Negate, polynomial));
        return graph.Apply(Op.Negate, graph.Apply(Op.Log, graph.Apply(Op.Add, one, oddsAgainst)));
    }

    protected override int WriteLogPriceDividend(Graph graph, int polynomial) => graph.Apply(Op.Log, polynomial);

    /// <summary>A box about the steady state, on which the steady state's share is saved everywhere.</summary>
    private double[] SteadyStatePolicy(Economy economy)
    {
        var (phi, delta, _, mu, shocks) = economy;
        var halfWidths = Array.ConvertAll(shocks, law => HalfWidthInSd * law.StationarySd);
        var capitalOverOutput = delta * phi / (1 - (delta * mu));
        var share = capitalOverOutput / (1 + (mu * capitalOverOutput));

        var solution = new double[Layout.Length];
        solution[PolicyLayout.Centre(0)] = PortableMath.Log(capitalOverOutput) / (1 - phi);
        solution[PolicyLayout.HalfWidth(0)] = halfWidths.Sum() / (1 - phi);
        foreach (var (shock, halfWidth) in halfWidths.Index())
            solution[PolicyLayout.HalfWidth(shock + 1)] = halfWidth;
        solution[Layout.FirstSaving] = PortableMath.Log(share / (1 - share));
        return solution;
    }

    private double[] WithPrices(double[] solution, Futures futures)
    {
        // The basis starts with the constant, so that column is also the right-hand side, E[M′ q′/q].
        var expected = Matrices.Build.DenseOfRowArrays(futures.DiscountedBases());
        var system = Layout.Fit * (Layout.AtNodes - expected);
        var prices = system.Solve(Layout.Fit * expected.Column(0));
        prices.ToArray().CopyTo(solution, Layout.FirstPrice);
        return solution;
    }
}
