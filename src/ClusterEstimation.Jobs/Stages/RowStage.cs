using System.Runtime.InteropServices;

namespace ClusterEstimation.Jobs.Stages;

/// <summary>The rows of a stage in item order, with the cause of each failed item; a failed item's row is NaN.</summary>
internal sealed record Rows(int Count, int Width, double[] Values, IReadOnlyList<ReplicationFailure> Failures)
{
    public ReadOnlySpan<double> this[int item] => Values.AsSpan(item * Width, Width);
}

/// <summary>A stage whose items each give a row of numbers or a cause of failure: replications and grid searches.</summary>
/// <remarks>A partial result is, for each item in turn, the cause as a length-prefixed string and, if that is empty, the row.</remarks>
internal sealed class RowStage(string name, int items, int width, int blockSize, Func<ReplicationKernel> createKernel)
    : Stage(name, CountBlocks(items, width, blockSize))
{
    /// <summary>The coordinator keeps every row, so their numbers are limited to this many.</summary>
    public const int MaxValues = 1 << 25;

    public override long ExpectedBytes => items * (1L + (sizeof(double) * width));

    public override IUnit StartUnit() => new Unit(items, width, blockSize, createKernel());

    public override IReducer StartReducer() => new JoiningReducer();

    public override byte[] StandIn(byte[] firstBlock, CancellationToken cancellation) =>
        Bytes.Of(writer => Enumerable.Repeat(firstBlock, (int)Blocks).ToList().ForEach(writer.Write));

    public Rows Read(byte[] outcome)
    {
        var values = new double[items * width];
        var failures = new List<ReplicationFailure>();
        using var reader = Bytes.Reader(outcome);
        for (var item = 0; item < items; item++)
        {
            var row = values.AsSpan(item * width, width);
            if (reader.ReadString() is { Length: > 0 } cause)
            {
                failures.Add(new ReplicationFailure(item, cause));
                row.Fill(double.NaN);
            }
            else
            {
                reader.ReadExactly(MemoryMarshal.AsBytes(row));
            }
        }

        return new Rows(items, width, values, failures);
    }

    private static long CountBlocks(int items, int width, int blockSize)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(items, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(width, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(blockSize, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)items * width, MaxValues);
        return Parts(items, blockSize);
    }

    private sealed class Unit(int items, int width, int blockSize, ReplicationKernel kernel) : IUnit
    {
        private readonly double[] _row = new double[width];
        private readonly List<byte> _partial = [];

        public void Run(long block, CancellationToken cancellation)
        {
            for (var item = block * blockSize; item < Math.Min(items, (block + 1) * blockSize); item++)
            {
                // An output that the kernel forgets must not keep the previous item's value, which would depend on the unit.
                Array.Fill(_row, double.NaN);
                if (kernel(item, _row, cancellation) is { } cause)
                {
                    AddCause(cause == "" ? "unknown" : cause);
                    continue;
                }

                _partial.Add(0);
                _partial.AddRange(MemoryMarshal.AsBytes(_row.AsSpan()));
            }
        }

        public byte[] Finish() => [.. _partial];

        private void AddCause(string cause) => _partial.AddRange(Bytes.Of(writer => writer.Write(cause)));
    }
}
