using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Algebra;
using MathNet.Numerics.LinearAlgebra;

namespace ClusterEstimation.Methods.SimulatedMoments.Brock;

/// <summary>
/// Any risk aversion α and surviving share of capital μ. With M′ = δ (c′/c)^−α u′/u and R′ = φ z′ k′^(φ−1) + μ, it iterates on E[M′R′] = 1 for the logit
/// of the share saved, then solves the linear system v = E[M′ (q′/q)(1 + v′)] for the price over the dividend. The states are ln k, ln z and perhaps ln u.
/// </summary>
internal sealed class ProjectionSolver(bool hasTaste) : BrockSolver
{
    private const int Degree = 5;
    private const int MostIterations = 5000;
    private const double Tolerance = 1e-11;
    private const double HalfWidthInSd = 4;

    private static readonly Lazy<PolicyLayout> TwoAxes = new(() => new(axes: 2, Degree));
    private static readonly Lazy<PolicyLayout> ThreeAxes = new(() => new(axes: 3, Degree));

    public override IReadOnlyList<string> Inputs =>
        hasTaste ? ["phi", "delta", "alpha", "mu", "rho_z", "sigma_z", "rho_u", "sigma_u"] : ["phi", "delta", "alpha", "mu", "rho", "sigma"];

    public override PolicyLayout Layout => (hasTaste ? ThreeAxes : TwoAxes).Value;

    public override bool FitsLogarithms => false;

    public override double[]? Solve(double[] inputs)
    {
        var (phi, delta, alpha, mu) = (inputs[0], inputs[1], inputs[2], inputs[3]);
        if (!(phi is > 0 and < 1 && delta is > 0 and < 1 && alpha > 0 && mu is >= 0 and <= 1 && inputs[4..].Chunk(2).All(law => Math.Abs(law[0]) < 1)))
            return null;

        double[] halves = [.. inputs[4..].Chunk(2).Select(law => HalfWidthInSd * StationarySd(law[0], law[1]))];
        var steadyRatio = delta * phi / (1 - (delta * mu));
        double[] solution = [PortableMath.Log(steadyRatio) / (1 - phi), halves.Sum() / (1 - phi), .. halves.SelectMany(half => new[] { 0, half })];
        Array.Resize(ref solution, Layout.FirstPrice + Layout.Powers.Length);
        var share = steadyRatio / (1 + (mu * steadyRatio));
        solution[Layout.FirstSaving] = PortableMath.Log(share / (1 - share));

        var states = Array.ConvertAll(Layout.Nodes, node =>
            node.Select((x, i) => solution[PolicyLayout.Centre(i)] + (x * solution[PolicyLayout.HalfWidth(i)])).ToArray());
        var futures = new Futures(Layout, inputs, solution, states, Quadrature());
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var step = Layout.Fit * Matrices.Vector(futures.ExpectedReturns().Select(expected => PortableMath.Log(expected) / alpha));
            if (!step.All(double.IsFinite))
                return null;
            if (step.InfinityNorm() < Tolerance)
                return WithPrices(solution, futures);
            for (var term = 0; term < step.Count; term++)
                solution[Layout.FirstSaving + term] += step[term];
        }

        return null;
    }

    public override double EulerError(double[] inputs, double[] solution, double[] state) =>
        Math.Abs(new Futures(Layout, inputs, solution, [state], Quadrature()).ExpectedReturns()[0] - 1);

    private double[] WithPrices(double[] solution, Futures futures)
    {
        // The basis starts with the constant, so that column is also the right-hand side, E[M′ q′/q].
        Matrix<double> expected = Matrices.Build.DenseOfRowArrays(futures.DiscountedBases());
        (Layout.Fit * (Layout.AtNodes - expected)).Solve(Layout.Fit * expected.Column(0)).ToArray().CopyTo(solution, Layout.FirstPrice);
        return solution;
    }
}
