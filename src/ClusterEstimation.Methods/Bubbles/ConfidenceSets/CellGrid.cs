using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Bubbles.ConfidenceSets;

/// <summary>The cells (φ, λ), numbered with φ moving fastest. The random walk (0, 0) follows them, so it is tested on every grid.</summary>
/// <param name="phi">The values of φ.</param>
/// <param name="lambda">The values of λ.</param>
/// <param name="scale">T^α.</param>
internal sealed class CellGrid(Grid phi, Grid lambda, double scale)
{
    /// <summary>The cells of the grid proper.</summary>
    public int Count { get; } = phi.Points.Length * lambda.Points.Length;

    public int RandomWalk => Count;

    public double Scale => scale;

    public IEnumerable<int> Cells => Enumerable.Range(0, Count);

    public IEnumerable<int> CellsAndRandomWalk => Enumerable.Range(0, Count + 1);

    public double Phi(int cell) => cell == RandomWalk ? 0 : phi.Points[cell % phi.Points.Length];

    public double Lambda(int cell) => cell == RandomWalk ? 0 : lambda.Points[cell / phi.Points.Length];

    /// <summary>c = φ + λ², eq. (12). The variance is finite where it is negative.</summary>
    public double C(int cell) => Phi(cell) + (Lambda(cell) * Lambda(cell));

    public double MeanRoot(int cell) => RootLaw.Localised(Phi(cell), Lambda(cell), scale).Mean;

    /// <summary>Whether the grid ends here although the model goes on. λ = 0 is the model's own boundary, not an edge.</summary>
    /// <remarks>A grid of λ = 0 alone assumes a fixed root, so only its ends in φ are edges.</remarks>
    public bool IsOnEdge(int cell) =>
        Phi(cell) == phi.Points[0] || Phi(cell) == phi.Points[^1]
        || (Lambda(cell) > 0 && (Lambda(cell) == lambda.Points[0] || Lambda(cell) == lambda.Points[^1]));

    /// <summary>Whether λ = 0 is the only value of λ.</summary>
    public bool AssumesFixedRoot => lambda.Points is [0];
}
