namespace ClusterEstimation.Jobs.Stages;

/// <summary>Which simulated statistics count against a hypothesis.</summary>
public enum Tail
{
    /// <summary>An observed statistic in either tail rejects.</summary>
    TwoSided,

    /// <summary>A large observed statistic rejects.</summary>
    Upper,

    /// <summary>A small observed statistic rejects.</summary>
    Lower,
}

/// <summary>The outcome of a grid bootstrap: Monte Carlo p-values for each cell, and the tests that they give.</summary>
public sealed class TailCounts
{
    private readonly int[] _counts;

    internal TailCounts(int draws, int[] counts) => (Draws, _counts) = (draws, counts);

    /// <summary>The draws of each cell, B.</summary>
    public int Draws { get; }

    /// <summary>(1 − level)(B + 1), halved for two tails. A test rejects when 1 + the count is at most this, and is exact if it is whole.</summary>
    /// <remarks>It is a decimal because 1 − 0.9 is not 0.1 in binary.</remarks>
    public static decimal RejectionRank(int draws, double level, Tail tail) => (1 - (decimal)level) * (draws + 1m) / Sides(tail);

    /// <summary>The fewest draws with which a test at this level can reject at all.</summary>
    public static decimal FewestDraws(double level, Tail tail) => Math.Ceiling(Sides(tail) / Math.Max(1 - (decimal)level, 1e-15m)) - 1;

    /// <summary>(1 + the draws at least as extreme)/(B + 1); for two tails, twice the smaller of the two, and at most 1.</summary>
    public double P(int cell, Tail tail) => Math.Min(1, Sides(tail) * (1.0 + Count(cell, tail)) / (Draws + 1.0));

    /// <summary>The binomial standard error of <see cref="P"/> as an estimate of its value with unlimited draws.</summary>
    public double StandardError(int cell, Tail tail) => Sides(tail) * Significance.ErrorOfShare((1.0 + Count(cell, tail)) / (Draws + 1.0), Draws);

    /// <summary>Whether the cell is in the confidence set, p &gt; 1 − level, judged on the integer counts.</summary>
    public bool Accepts(int cell, double level, Tail tail) => 1m + Count(cell, tail) > RejectionRank(Draws, level, tail);

    private static int Sides(Tail tail) => tail == Tail.TwoSided ? 2 : 1;

    private int Count(int cell, Tail tail) => tail switch
    {
        Tail.Upper => _counts[2 * cell],
        Tail.Lower => _counts[(2 * cell) + 1],
        _ => Math.Min(_counts[2 * cell], _counts[(2 * cell) + 1]),
    };
}
