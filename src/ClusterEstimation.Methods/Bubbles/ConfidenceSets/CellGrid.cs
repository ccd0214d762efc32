using ClusterEstimation.Numerics;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>A hypothesis (φ, λ).</summary>
internal readonly record struct Cell(double Phi, double Lambda)
{
    /// <summary>c = φ + λ², eq. (12). The variance is finite where it is negative.</summary>
    public double C => Phi + (Lambda * Lambda);

    public RootLaw Root(double scale) => RootLaw.Localised(Phi, Lambda, scale);

    public Cell Towards(Cell other, double share) => new(Phi + (share * (other.Phi - Phi)), Lambda + (share * (other.Lambda - Lambda)));
}

/// <summary>The cells to test: a grid with φ moving fastest, or uniform draws within its ranges, as in the paper's section 5.</summary>
internal sealed class CellGrid
{
    private const int DrawnCellsChannel = 2;

    private readonly BubbleConfidenceSetSettings _settings;
    private readonly (Cell First, Cell Last) _corners;

    /// <summary>How near to a side a drawn cell must be to count as on it: about the distance between cells.</summary>
    private readonly Cell _margin;

    public CellGrid(BubbleConfidenceSetSettings settings, int length, long seed)
    {
        var (phi, lambda) = (settings.Phi.Points, settings.Lambda.Points);
        (_settings, _corners, Scale) = (settings, (new(phi[0], lambda[0]), new(phi[^1], lambda[^1])), PortableMath.Pow(length, settings.Alpha));
        if (settings.RandomCells is not { } count)
        {
            Cells = [.. from randomness in lambda from drift in phi select new Cell(drift, randomness)];
            return;
        }

        var (shares, spacing) = (new double[2 * count], phi.Length > 1 && lambda.Length > 1 ? 1 / Math.Sqrt(count) : 5.0 / count);
        JobSeed.Stream(seed, RandomPurpose.Shocks, channel: DrawnCellsChannel).FillUniform(shares);
        var drawn = shares.Chunk(2).Select(share => new Cell(First.Towards(Last, share[0]).Phi, First.Towards(Last, share[1]).Lambda));
        (Cells, _margin) = ([.. drawn.OrderBy(cell => cell.Lambda).ThenBy(cell => cell.Phi)],
            new(spacing * (phi[^1] - phi[0]), spacing * (lambda[^1] - lambda[0])));
    }

    public IReadOnlyList<Cell> Cells { get; }

    /// <summary>T^α.</summary>
    public double Scale { get; }

    /// <summary>Whether λ = 0 is the only value of λ.</summary>
    public bool AssumesFixedRoot => Last.Lambda == 0;

    private Cell First => _corners.First;

    private Cell Last => _corners.Last;

    /// <summary>The pairs of cells that are next to each other; none where cells are drawn.</summary>
    public IEnumerable<(int First, int Second)> Neighbours()
    {
        var (count, width) = (_settings.RandomCells is null ? Cells.Count : 0, _settings.Phi.Points.Length);
        for (var cell = 0; cell < count; cell++)
        {
            if ((cell + 1) % width > 0)
                yield return (cell, cell + 1);
            if (cell + width < count)
                yield return (cell, cell + width);
        }
    }

    public bool HasFixedRoot(Cell cell) => First.Lambda == 0 && cell.Lambda <= _margin.Lambda;

    /// <summary>Whether the grid ends here although the model goes on to lower values. λ = 0 is the model's own boundary, not an edge.</summary>
    public bool IsOnLowerEdge(Cell cell) => cell.Phi <= First.Phi + _margin.Phi || (First.Lambda > 0 && cell.Lambda <= First.Lambda + _margin.Lambda);

    /// <summary>A grid of λ = 0 alone assumes a fixed root, so only its ends in φ are edges.</summary>
    public bool IsOnUpperEdge(Cell cell) => cell.Phi >= Last.Phi - _margin.Phi || (Last.Lambda > 0 && cell.Lambda >= Last.Lambda - _margin.Lambda);

    public bool IsOnEdge(Cell cell) => IsOnLowerEdge(cell) || IsOnUpperEdge(cell);
}
