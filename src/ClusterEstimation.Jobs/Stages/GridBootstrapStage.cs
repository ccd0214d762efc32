using System.Runtime.InteropServices;

namespace ClusterEstimation.Jobs.Stages;

/// <summary>Blocks go through all the draws of one group of cells before the next, so that a unit's counts cover few cells.</summary>
/// <remarks>A partial result is 32-bit integers: its first cell, then "at least" and "at most" for each cell in turn.</remarks>
internal sealed class GridBootstrapStage(string name, GridSize size, GridSize blockSize, Func<GridBootstrapKernel> createKernel)
    : Stage(name, CountBlocks(size, blockSize))
{
    public override long ExpectedBytes => 2L * sizeof(int) * size.Cells;

    public override IUnit StartUnit() => new Unit(this, createKernel(), Math.Min(size.Cells, blockSize.Cells));

    public override IReducer StartReducer() => new Reducer(size.Cells);

    public TailCounts Read(byte[] outcome) => new(size.Draws, MemoryMarshal.Cast<byte, int>(outcome)[1..].ToArray());

    private static long CountBlocks(GridSize size, GridSize blockSize)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(size.Cells, size.Draws), 1, nameof(size));
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(blockSize.Cells, blockSize.Draws), 1, nameof(blockSize));
        return Parts(size.Cells, blockSize.Cells) * Parts(size.Draws, blockSize.Draws);
    }

    private GridBlock Locate(long block)
    {
        var (group, batch) = Math.DivRem(block, Parts(size.Draws, blockSize.Draws));
        var (firstCell, firstDraw) = ((int)(group * blockSize.Cells), (int)(batch * blockSize.Draws));
        return new GridBlock(firstCell, Math.Min(blockSize.Cells, size.Cells - firstCell), firstDraw, Math.Min(blockSize.Draws, size.Draws - firstDraw));
    }

    private sealed class Unit(GridBootstrapStage stage, GridBootstrapKernel kernel, int cellsPerBlock) : IUnit
    {
        private readonly int[] _atLeast = new int[cellsPerBlock];
        private readonly int[] _atMost = new int[cellsPerBlock];
        private readonly List<int> _partial = [];

        public void Run(long block, CancellationToken cancellation)
        {
            var part = stage.Locate(block);
            Array.Clear(_atLeast);
            Array.Clear(_atMost);
            kernel(part, _atLeast.AsSpan(0, part.Cells), _atMost.AsSpan(0, part.Cells), cancellation);

            if (_partial.Count == 0)
                _partial.Add(part.FirstCell);
            var start = 1 + (2 * (part.FirstCell - _partial[0]));
            if (start == _partial.Count)
                _partial.AddRange(new int[2 * part.Cells]);

            var counts = CollectionsMarshal.AsSpan(_partial)[start..];
            for (var cell = 0; cell < part.Cells; cell++)
            {
                // A NaN falls on neither side, and would pass for evidence against the cell.
                if (_atLeast[cell] + _atMost[cell] < part.Draws)
                    throw new JobFailedException($"A draw of cell {part.FirstCell + cell} in the stage '{stage.Name}' gave no statistic.");
                counts[2 * cell] += _atLeast[cell];
                counts[(2 * cell) + 1] += _atMost[cell];
            }
        }

        public byte[] Finish() => MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_partial)).ToArray();
    }

    private sealed class Reducer(int cells) : IReducer
    {
        private readonly int[] _total = new int[1 + (2 * cells)];

        public void Merge(byte[] partial)
        {
            var numbers = MemoryMarshal.Cast<byte, int>(partial.AsSpan());
            var total = _total.AsSpan(2 * numbers[0], numbers.Length);
            for (var i = 1; i < numbers.Length; i++)
                total[i] += numbers[i];
        }

        public byte[] Save() => MemoryMarshal.AsBytes(_total.AsSpan()).ToArray();
    }
}
