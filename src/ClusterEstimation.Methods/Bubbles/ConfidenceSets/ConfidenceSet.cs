using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>The least or greatest value of a quantity over the set, and whether it lies where the grid ends.</summary>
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
        (Phi, MeanRoot, C) = (Project(grid.Phi), Project(grid.MeanRoot), Project(grid.C));
        Lambda = Project(grid.Lambda);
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

    public bool TouchesEdge => Members.Any(Grid.IsOnEdge);

    public bool Contains(int cell) => _tests.Counts.Accepts(_tests.RowOfCell[cell], Settings.Level, Settings.Tail);

    /// <summary>The p-value that defines the set.</summary>
    public double P(int cell) => P(cell, Settings.Tail);

    public double P(int cell, Tail tail) => _tests.Counts.P(_tests.RowOfCell[cell], tail);

    public double StandardError(int cell) => _tests.Counts.StandardError(_tests.RowOfCell[cell], Settings.Tail);

    private Projection? Project(Func<int, double> quantity)
    {
        if (Members.Count == 0)
            return null;
        Bound At(double value) => new(value, Members.Any(cell => Grid.IsOnEdge(cell) && quantity(cell) == value));
        return new Projection(At(Members.Min(quantity)), At(Members.Max(quantity)));
    }
}
