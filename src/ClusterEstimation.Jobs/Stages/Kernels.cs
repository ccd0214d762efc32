namespace ClusterEstimation.Jobs.Stages;

/// <summary>So many cells by so many draws.</summary>
public readonly record struct GridSize(int Cells, int Draws);

/// <summary>The part of a grid bootstrap that one kernel call covers. Cells and draws are numbered from 0.</summary>
public readonly record struct GridBlock(int FirstCell, int Cells, int FirstDraw, int Draws);

/// <summary>Simulates the statistic for each cell and draw of a block. Every draw must be counted; a tie counts on both sides.</summary>
/// <param name="block">The cells and draws.</param>
/// <param name="atLeast">Zeros on entry. For each of the block's cells, the draws whose statistic is at least the observed one.</param>
/// <param name="atMost">Likewise, the draws whose statistic is at most the observed one.</param>
/// <param name="cancellation">Check it several times a second.</param>
public delegate void GridBootstrapKernel(GridBlock block, Span<int> atLeast, Span<int> atMost, CancellationToken cancellation);

/// <summary>Runs one replication.</summary>
/// <param name="replication">Its number, from 0: the key of its random streams.</param>
/// <param name="outputs">Receives its numbers.</param>
/// <param name="cancellation">Check it several times a second.</param>
/// <returns>Null on success, or else a short cause such as "no convergence", which is counted and never retried.</returns>
public delegate string? ReplicationKernel(long replication, Span<double> outputs, CancellationToken cancellation);

/// <summary>Evaluates one point, or minimises from one start.</summary>
/// <param name="point">Its number, from 0.</param>
/// <param name="outputs">Receives whatever else should be kept of it.</param>
/// <param name="cancellation">Check it several times a second.</param>
/// <returns>The criterion, lower being better; not finite where it does not exist.</returns>
public delegate double GridSearchKernel(int point, Span<double> outputs, CancellationToken cancellation);
