using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;

namespace ClusterEstimation.Jobs.Stages;

/// <summary>Fills one draw's statistics, none of them NaN.</summary>
internal delegate void DrawKernel(int draw, Span<double> statistics, CancellationToken cancellation);

/// <summary>The largest of some draws of a statistic, which give its upper quantiles exactly.</summary>
/// <param name="Draws">How many there were in all.</param>
/// <param name="Largest">From the largest down.</param>
internal sealed record UpperTail(int Draws, double[] Largest)
{
    /// <summary>How many must be kept for the quantiles from this probability up.</summary>
    public static int Needed(int draws, double probability) => Math.Min(draws, draws - (int)((draws - 1) * probability) + 1);

    /// <summary>By R's type 7.</summary>
    public double Quantile(double probability)
    {
        var position = (Draws - 1) * probability;
        var (below, above) = (Largest[Draws - 1 - (int)position], Largest[Math.Max(0, Draws - 2 - (int)position)]);
        return below + ((position - (int)position) * (above - below));
    }

    /// <summary>The distribution-free 95% interval between order statistics, over 2 × 1.96; NaN where the draws are too few for one.</summary>
    public double QuantileError(double probability)
    {
        const double Z = 1.959963984540054;
        var reach = Z * Math.Sqrt(probability * (1 - probability) / Draws);
        return probability + reach < 1 && probability > reach ? (Quantile(probability + reach) - Quantile(probability - reach)) / (2 * Z) : double.NaN;
    }
}

/// <summary>Draws of many statistics, of each of which only the largest are kept, as for a sequence of critical values.</summary>
/// <remarks>A partial result is, for each statistic, a count and that many doubles.</remarks>
internal sealed class UpperTailStage(string name, int draws, int[] kept, int blockSize, Func<DrawKernel> createKernel) : Stage(name, Parts(draws, blockSize))
{
    /// <summary>The most numbers that may be kept, over all statistics.</summary>
    public const int MaxValues = 1 << 24;

    public Plan<UpperTail[]> ToPlan() => new(this, outcome =>
    {
        var pools = new Pools(kept);
        pools.Merge(outcome);
        return Plan.Done<UpperTail[]>([.. kept.Select((_, statistic) => new UpperTail(draws, pools.Sorted(statistic)))]);
    });

    public override IUnit StartUnit() => new Unit(draws, blockSize, createKernel(), new double[kept.Length], new Pools(kept));

    public override IReducer StartReducer() => new Pools(kept);

    private sealed class Unit(int draws, int blockSize, DrawKernel kernel, double[] row, Pools pools) : IUnit
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(long block, CancellationToken cancellation)
        {
            for (var draw = block * blockSize; draw < Math.Min(draws, (block + 1) * blockSize); draw++)
            {
                kernel((int)draw, row, cancellation);
                for (var statistic = 0; statistic < row.Length; statistic++)
                    pools.Add(statistic, row[statistic]);
            }
        }

        public byte[] Finish() => pools.Write(isSorted: false);
    }

    /// <summary>Each statistic's candidates, in no order. When they are twice as many as are wanted, the lower half goes and sets a floor.</summary>
    private sealed class Pools(int[] kept) : IReducer
    {
        private readonly List<double>[] _candidates = Array.ConvertAll(kept, _ => new List<double>());
        private readonly double[] _floors = Array.ConvertAll(kept, _ => double.NegativeInfinity);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int statistic, double value)
        {
            if (!(value > _floors[statistic]))
                return;
            _candidates[statistic].Add(value + 0.0); // −0 and 0 would sort in either order.
            if (_candidates[statistic].Count == 2 * kept[statistic])
                Halve(statistic);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Merge(ReadOnlySpan<byte> partial)
        {
            var numbers = MemoryMarshal.Cast<byte, double>(partial);
            for (var statistic = 0; statistic < kept.Length; statistic++, numbers = numbers[(1 + (int)numbers[0])..])
            {
                foreach (var value in numbers.Slice(1, (int)numbers[0]))
                    Add(statistic, value);
            }
        }

        public byte[] Save() => Write(isSorted: true);

        public byte[] Write(bool isSorted)
        {
            var numbers = new List<double>();
            for (var statistic = 0; statistic < kept.Length; statistic++)
            {
                ReadOnlySpan<double> own = isSorted ? Sorted(statistic) : CollectionsMarshal.AsSpan(_candidates[statistic]);
                numbers.Add(own.Length);
                numbers.AddRange(own);
            }

            return MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(numbers)).ToArray();
        }

        /// <summary>As many as are wanted, with −∞ for those that are missing.</summary>
        public double[] Sorted(int statistic)
        {
            var (candidates, sorted) = (_candidates[statistic], new double[kept[statistic]]);
            candidates.Sort();
            for (var rank = 0; rank < sorted.Length; rank++)
                sorted[rank] = rank < candidates.Count ? candidates[^(rank + 1)] : double.NegativeInfinity;
            return sorted;
        }

        private void Halve(int statistic)
        {
            var (candidates, wanted) = (_candidates[statistic], kept[statistic]);
            var floor = _floors[statistic] = ArrayStatistics.OrderStatisticInplace([.. candidates], wanted + 1);
            candidates.RemoveAll(value => value <= floor);
            candidates.AddRange(Enumerable.Repeat(floor, wanted - candidates.Count));
        }
    }
}
