using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Summaries;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Jobs.Stages;

/// <summary>Fills one draw's statistics, none of them NaN.</summary>
internal delegate void DrawKernel(int draw, Span<double> statistics, CancellationToken cancellation);

/// <summary>Draws of many statistics, of each of which only the largest above a floor are kept, as for a sequence of critical values.</summary>
/// <remarks>A partial result is, for each statistic, a count and that many doubles. In the outcome they fall.</remarks>
internal sealed class UpperTailStage(string name, Range draws, int[] kept, double[] floors, int blockSize, Func<double[], DrawKernel> createKernel)
    : Stage(name, Parts(draws.End.Value - draws.Start.Value, blockSize))
{
    /// <summary>The most numbers that may be kept, over all statistics.</summary>
    public const int MaxValues = 1 << 24;

    public override long ExpectedBytes => sizeof(double) * kept.Sum(count => (long)count);

    public Plan<double[][]> ToPlan() => Plan.Of(this, Read);

    public override IUnit StartUnit() => new Unit(draws, blockSize, createKernel(floors), new double[kept.Length], new Pools(kept, floors));

    public override IReducer StartReducer() => new Pools(kept, floors);

    /// <summary>A high one of a few draws, over and over: it sets floors about where real draws would, and never falls short of them.</summary>
    public override byte[] StandIn(byte[] firstBlock, CancellationToken cancellation)
    {
        var (few, blocks) = (StartReducer(), Math.Min(Blocks, Parts(16, blockSize)));
        few.Merge(Run(0, blocks, cancellation));
        var (largest, count) = (Read(few.Save()), Math.Min(draws.End.Value - draws.Start.Value, blocks * blockSize));
        return Write([.. largest.Select((one, i) => Enumerable.Repeat(count / 8 < one.Length ? one[count / 8] : floors[i], kept[i]).ToList())]);
    }

    private static byte[] Write(List<double>[] lists) => Bytes.Of(
        writer =>
        {
            foreach (var list in lists)
            {
                writer.Write((double)list.Count);
                writer.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(list)));
            }
        },
        sizeof(double) * lists.Sum(list => 1 + list.Count));

    private double[][] Read(byte[] outcome)
    {
        var lists = new double[kept.Length][];
        var numbers = MemoryMarshal.Cast<byte, double>(outcome.AsSpan());
        for (var statistic = 0; statistic < kept.Length; statistic++, numbers = numbers[(1 + (int)numbers[0])..])
            lists[statistic] = numbers.Slice(1, (int)numbers[0]).ToArray();
        return lists;
    }

    private sealed class Unit(Range draws, int blockSize, DrawKernel kernel, double[] row, Pools pools) : IUnit
    {
        public void Run(long block, CancellationToken cancellation)
        {
            var first = draws.Start.Value + (block * blockSize);
            for (var draw = first; draw < Math.Min(draws.End.Value, first + blockSize); draw++)
            {
                kernel((int)draw, row, cancellation);
                pools.AddRow(row);
            }
        }

        public byte[] Finish() => Write(pools.Candidates);
    }

    /// <summary>Each statistic's candidates, in no order. When they are three times as many as are wanted, the spare ones go and raise the floor.</summary>
    private sealed class Pools(int[] kept, double[] floors) : IReducer
    {
        private readonly double[] _floors = [.. floors];

        public List<double>[] Candidates { get; } = Array.ConvertAll(kept, _ => new List<double>());

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void AddRow(double[] row)
        {
            for (var (statistic, bars) = (0, _floors); statistic < row.Length; statistic++)
            {
                if (row[statistic] > bars[statistic])
                {
                    Candidates[statistic].Add(row[statistic] + 0.0); // −0 and 0 would sort in either order.
                    Limit(statistic);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Merge(byte[] partial)
        {
            var numbers = MemoryMarshal.Cast<byte, double>(partial.AsSpan());
            for (var statistic = 0; statistic < kept.Length; statistic++, numbers = numbers[(1 + (int)numbers[0])..])
            {
                Candidates[statistic].AddRange(numbers.Slice(1, (int)numbers[0]));
                Limit(statistic);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public byte[] Save()
        {
            foreach (var (candidates, wanted) in Candidates.Zip(kept))
            {
                Ranking.Sort(CollectionsMarshal.AsSpan(candidates));
                candidates.Reverse();
                CollectionsMarshal.SetCount(candidates, Math.Min(wanted, candidates.Count));
            }

            return Write(Candidates);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Limit(int statistic)
        {
            if (Candidates[statistic].Count >= 3 * kept[statistic])
                DropSpare(statistic);
        }

        private void DropSpare(int statistic)
        {
            var (candidates, wanted) = (Candidates[statistic], kept[statistic]);
            var floor = _floors[statistic] = ArrayStatistics.OrderStatisticInplace([.. candidates], candidates.Count - wanted + 1);
            candidates.RemoveAll(value => value <= floor);
            candidates.AddRange(Enumerable.Repeat(floor, wanted - candidates.Count));
        }
    }
}
