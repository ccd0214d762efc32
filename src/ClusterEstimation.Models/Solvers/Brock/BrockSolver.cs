using ClusterEstimation.Models.Terms;

namespace ClusterEstimation.Models.Solvers.Brock;

/// <summary>
/// Finds the policy functions of Brock's (1982) economy, as in Duffie and Singleton (1990), section 2.
/// </summary>
internal abstract class BrockSolver : ISolver
{
    /// <summary>The logarithm of the share of resources that is saved.</summary>
    private const string LogSaving = "log_saving";

    /// <summary>The logarithm of the price over the dividend.</summary>
    private const string LogPriceDividend = "log_price_dividend";

    public IReadOnlyList<string> Functions { get; } = [LogSaving, LogPriceDividend];

    public abstract IReadOnlyList<string> Inputs { get; }

    public int States => Layout.Powers[0].Length;

    public int SolutionLength => Layout.Length;

    protected abstract PolicyLayout Layout { get; }

    public abstract double[]? Solve(double[] inputs);

    /// <summary>|E[M′R′] − 1| at a state.</summary>
    public abstract double EulerError(double[] inputs, double[] solution, double[] state);

    public bool IsOutside(double[] solution, double[] state) =>
        PolicyLayout.Scale(solution, state).Any(x => Math.Abs(x) > 1);

    public int Write(Graph graph, string function, int[] states)
    {
        var polynomials = new PolicyTerms(graph, Layout, states);
        return function == LogSaving
            ? WriteLogSaving(graph, polynomials.Write(Layout.FirstSaving))
            : WriteLogPriceDividend(graph, polynomials.Write(Layout.FirstPrice));
    }

    /// <summary>Five-point Gauss–Hermite quadrature for a standard normal.</summary>
    protected static (double Node, double Weight)[] Quadrature()
    {
        var root = Math.Sqrt(10);
        var inner = (Node: Math.Sqrt(5 - root), Weight: (7 + (2 * root)) / 60);
        var outer = (Node: Math.Sqrt(5 + root), Weight: (7 - (2 * root)) / 60);
        return [(-outer.Node, outer.Weight), (-inner.Node, inner.Weight), (0, 8.0 / 15), inner, outer];
    }

    /// <summary>The function's value, given the term for its fitted polynomial.</summary>
    protected abstract int WriteLogSaving(Graph graph, int polynomial);

    /// <inheritdoc cref="WriteLogSaving"/>
    protected abstract int WriteLogPriceDividend(Graph graph, int polynomial);
}
