using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Numerics;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>The least or greatest value of a quantity over the set, and whether the grid may hide values beyond it.</summary>
internal readonly record struct Bound(double Value, bool CutOff);

/// <summary>The range of a quantity over the set. It covers at least as often as the set does.</summary>
internal sealed record Projection(Bound Lower, Bound Upper);

/// <summary>The cells that the test does not reject.</summary>
internal sealed class ConfidenceSet
{
    private readonly CellTests _tests;

    public ConfidenceSet(BubbleConfidenceSetSettings settings, ObservedSeries observed, CellGrid grid, CellTests tests)
    {
        (Settings, Observed, Grid, _tests) = (settings, observed, grid, tests);
        Members = [.. grid.Cells.Where(Contains)];

        // MaxBy keeps the first of equals, which in the grid's order has the smaller λ, then the smaller φ.
        LeastRejected = grid.Cells.MaxBy(P);
        MissesFixedRoot = !Members.Any(cell => grid.Lambda(cell) == 0);
        (Phi, MeanRoot, C) = (Project(grid.Phi, FixedRootPhi), Project(grid.MeanRoot, observed.Root), Project(grid.C, FixedRootPhi));
        Lambda = Project(grid.Lambda, 0);
        if (Lambda is { Lower.Value: 0 })
            Lambda = new Projection(new Bound(0, CutOff: false), Lambda.Upper with { CutOff = Lambda.Upper.CutOff || grid.AssumesFixedRoot });
    }

    public BubbleConfidenceSetSettings Settings { get; }

    public ObservedSeries Observed { get; }

    public CellGrid Grid { get; }

    public IReadOnlyList<int> Members { get; }

    public int LeastRejected { get; }

    /// <summary>Null, like the other projections, when the set is empty.</summary>
    public Projection? Phi { get; }

    public Projection? Lambda { get; }

    public Projection? MeanRoot { get; }

    public Projection? C { get; }

    /// <summary>The φ at which a fixed root equals ρ̂; −∞ if ρ̂ is not positive. There d = 0, near the middle of its distribution.</summary>
    public double FixedRootPhi => Grid.Scale * PortableMath.Log(Math.Max(Observed.Root, 0));

    /// <summary>Whether the set has no cell with λ = 0. As a fixed root near ρ̂ fits any series, the grid has then missed part of the set.</summary>
    public bool MissesFixedRoot { get; }

    public bool TouchesEdge => Members.Any(Grid.IsOnEdge);

    public bool Contains(int cell) => _tests.Counts.Accepts(_tests.RowOfCell[cell], Settings.Level, Settings.Tail);

    /// <summary>The p-value that defines the set.</summary>
    public double P(int cell) => P(cell, Settings.Tail);

    public double P(int cell, Tail tail) => _tests.Counts.P(_tests.RowOfCell[cell], tail);

    public double StandardError(int cell) => _tests.Counts.StandardError(_tests.RowOfCell[cell], Settings.Tail);

    private Projection? Project(Func<int, double> quantity, double atFixedRoot)
    {
        if (Members.Count == 0)
            return null;
        bool OnEdge(double value) => Members.Any(cell => Grid.IsOnEdge(cell) && quantity(cell) == value);
        var (lower, upper) = (Members.Min(quantity), Members.Max(quantity));
        return new Projection(
            new Bound(lower, OnEdge(lower) || (MissesFixedRoot && atFixedRoot < lower)),
            new Bound(upper, OnEdge(upper) || (MissesFixedRoot && atFixedRoot > upper)));
    }
}
