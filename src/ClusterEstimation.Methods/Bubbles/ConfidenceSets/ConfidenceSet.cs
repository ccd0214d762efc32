using ClusterEstimation.Jobs;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>The least or greatest value of a quantity over the set, whether the grid may hide values beyond it, and its Monte Carlo error or NaN.</summary>
internal readonly record struct Bound(double Value, bool CutOff, double Error);

/// <summary>The range of a quantity over the set. It covers at least as often as the set does.</summary>
internal sealed record Projection(Bound Lower, Bound Upper);

/// <summary>The cells that the test does not reject.</summary>
internal sealed class ConfidenceSet
{
    /// <param name="settings">The job.</param>
    /// <param name="observed">The data.</param>
    /// <param name="grid">The cells.</param>
    /// <param name="tests">Those of the grid's cells, and then that of the random walk.</param>
    /// <param name="edge">The set's edge.</param>
    public ConfidenceSet(BubbleConfidenceSetSettings settings, ObservedSeries observed, CellGrid grid, TestedCell[] tests, SetEdge edge)
    {
        (Settings, Observed, Grid, Tests, RandomWalk, Edge) = (settings, observed, grid, tests[..^1], tests[^1], edge);
        Members = [.. Tests.Concat(edge.Added).Where(test => test.IsIn).Select(test => test.Cell)];

        // MaxBy keeps the first of equals, which in the grid's order has the smaller λ, then the smaller φ.
        LeastRejected = Tests.Concat(edge.Added).MaxBy(test => test.P);

        // The second statistic can reject every fixed root, so it is the first that tells whether the grid has missed them.
        MissesFixedRoot = !Tests.Concat(edge.Added)
            .Any(test => grid.HasFixedRoot(test.Cell)
                && (test.IsIn || (settings.SecondStatistic && !Significance.Rejects(test.PTwoSided, settings.LevelOfEach))));
        (Phi, C) = (Project(cell => cell.Phi, FixedRootPhi), Project(cell => cell.C, FixedRootPhi));
        MeanRoot = Project(cell => cell.Root(grid.Scale).Mean, observed.Root);
        RootAboveOne = Project(cell => cell.Root(grid.Scale).ProbabilityAboveOne, observed.Root > 1 ? 1 : 0);
        if (RootAboveOne is var (lower, upper))
            RootAboveOne = new Projection(UncutAt(0, lower), UncutAt(1, upper));
        Lambda = Project(cell => cell.Lambda, 0);
        if (Lambda is not null && Members.Any(cell => cell.Lambda == 0))
            Lambda = new Projection(new Bound(0, CutOff: false, 0), Lambda.Upper with { CutOff = Lambda.Upper.CutOff || grid.AssumesFixedRoot });
    }

    public BubbleConfidenceSetSettings Settings { get; }

    public ObservedSeries Observed { get; }

    public CellGrid Grid { get; }

    public IReadOnlyList<TestedCell> Tests { get; }

    /// <summary>(0, 0), which is tested whatever the grid.</summary>
    public TestedCell RandomWalk { get; }

    public SetEdge Edge { get; }

    /// <summary>Those of the grid, and those found in refining its edge.</summary>
    public IReadOnlyList<Cell> Members { get; }

    public TestedCell LeastRejected { get; }

    /// <summary>Null, like the other projections, when the set is empty.</summary>
    public Projection? Phi { get; }

    public Projection? Lambda { get; }

    public Projection? MeanRoot { get; }

    public Projection? C { get; }

    /// <summary>P(ρ_t &gt; 1).</summary>
    public Projection? RootAboveOne { get; }

    /// <summary>The φ at which a fixed root equals ρ̂; −∞ if ρ̂ is not positive. There d = 0, near the middle of its distribution.</summary>
    public double FixedRootPhi => Grid.Scale * PortableMath.Log(Math.Max(Observed.Root, 0));

    /// <summary>Whether d accepts no cell with λ = 0. As a fixed root near ρ̂ fits any series, the grid has then missed part of the set.</summary>
    public bool MissesFixedRoot { get; }

    public bool TouchesEdge => Members.Any(Grid.IsOnEdge);

    /// <summary>No wider grid could take a probability past 0 or 1.</summary>
    private static Bound UncutAt(double limit, Bound bound) => bound.CutOff && bound.Value == limit ? new(limit, CutOff: false, 0) : bound;

    private Projection? Project(Func<Cell, double> quantity, double atFixedRoot)
    {
        Bound Extreme(int sign)
        {
            var value = sign * Members.Max(cell => sign * quantity(cell));
            var isCutOff = Members.Any(cell => Grid.IsOnEdge(cell) && quantity(cell) == value) || (MissesFixedRoot && sign * atFixedRoot > sign * value);
            return new(value, isCutOff, isCutOff ? double.NaN : Error(cell => sign * quantity(cell with { Lambda = Math.Max(0, cell.Lambda) })));
        }

        return Members.Count == 0 ? null : new Projection(Extreme(-1), Extreme(1));
    }

    /// <summary>Half the change in a quantity's largest value as the edge moves from one error inside to one outside.</summary>
    private double Error(Func<Cell, double> quantity)
    {
        // A row of cells that is barely in the set may vanish, which moving along that row cannot show.
        var inner = Edge.Points.Where(point => point.IsFirm || quantity(point.Inner) != quantity(point.At)).Select(point => quantity(point.Inner)).ToList();
        return inner.Count == 0 ? double.NaN : Math.Abs(Edge.Points.Max(point => quantity(point.Outer)) - inner.Max()) / 2;
    }
}
