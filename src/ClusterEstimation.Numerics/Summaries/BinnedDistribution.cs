using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace ClusterEstimation.Numerics.Summaries;

/// <summary>What is asked of a distribution.</summary>
[Flags]
internal enum Asked
{
    Quantiles = 1,
    Moments = 2,
    All = Quantiles | Moments,
}

/// <summary>
/// Any number of values in fixed space: integer counts on and between edges, which are order statistics of a pilot sample.
/// Merging adds integers, so it is exact. An order statistic is interpolated within the bin that is known to hold it.
/// </summary>
internal sealed class BinnedDistribution : Distribution
{
    private readonly Asked _asked;
    private readonly BinEdges _edges;
    private readonly Moments _moments;

    private readonly long[] _counts;
    private long _count;
    private double _least = double.PositiveInfinity;
    private double _greatest = double.NegativeInfinity;

    /// <summary>Starts empty.</summary>
    /// <param name="pilot">Its values only set the edges.</param>
    /// <param name="asked">What is not asked is not tallied.</param>
    public BinnedDistribution(ExactDistribution pilot, Asked asked = Asked.All)
    {
        (_asked, _edges, _moments) = (asked, pilot.Edges, pilot.EmptyMoments());
        _counts = new long[asked.HasFlag(Asked.Quantiles) ? (2 * _edges.Count) + 1 : 0];
    }

    public override long Count => _asked.HasFlag(Asked.Quantiles) ? _count : _moments.Count;

    public override CentralMoments Moments => _moments.Central;

    public override double RankError => _counts.Where((_, bin) => bin % 2 == 0).DefaultIfEmpty().Max() / Math.Max(_count, 1.0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(ReadOnlySpan<double> values)
    {
        if (_asked.HasFlag(Asked.Moments))
            _moments.Add(values);
        if (!_asked.HasFlag(Asked.Quantiles))
            return;

        var (edges, counts, least, greatest) = (_edges, _counts, _least, _greatest);
        Span<ushort> bins = stackalloc ushort[256];
        for (var first = 0; first < values.Length; first += bins.Length)
        {
            // In two loops, since a CPU may hold every load back until it knows where the count before it goes.
            var some = values.Slice(first, Math.Min(bins.Length, values.Length - first));
            for (var i = 0; i < some.Length; i++)
            {
                var value = some[i];
                bins[i] = (ushort)edges.BinOf(value);
                if (value <= least || value >= greatest)
                    (least, greatest) = (Math.Min(least, value), Math.Max(greatest, value));
            }

            foreach (var bin in bins[..some.Length])
                counts[bin]++;
        }

        (_least, _greatest) = (least, greatest);
        _count += values.Length;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(_least);
        writer.Write(_greatest);
        _moments.Write(writer);
        foreach (var count in _counts)
            writer.Write7BitEncodedInt64(count);
    }

    /// <summary>Adds what a distribution with the same pilot wrote.</summary>
    /// <remarks>It decodes most counts itself, since this limits how many threads one study can use.</remarks>
    public void Merge(BinaryReader reader)
    {
        (_least, _greatest) = (Math.Min(_least, reader.ReadDouble()), Math.Max(_greatest, reader.ReadDouble()));
        _moments.Merge(reader);
        Span<byte> buffer = stackalloc byte[512];
        for (var bin = 0; bin < _counts.Length;)
        {
            var ahead = buffer[..reader.Read(buffer)];
            var used = AddSmallPairs(ahead, ref bin);
            reader.BaseStream.Position -= ahead.Length - used;
            for (var end = Math.Min(bin + 2, _counts.Length); bin < end; bin++)
            {
                var count = reader.Read7BitEncodedInt64();
                (_counts[bin], _count) = (_counts[bin] + count, _count + count);
            }
        }
    }

    protected override double OrderStatistic(long rank)
    {
        if (rank == 0 || rank == _count - 1)
            return rank == 0 ? _least : _greatest;

        var bin = 0;
        for (; rank >= _counts[bin]; bin++)
            rank -= _counts[bin];
        var edge = bin / 2;
        return bin % 2 == 1
            ? _edges[edge]
            : Between(edge == 0 ? _least : _edges[edge - 1], edge == _edges.Count ? _greatest : _edges[edge], (rank + 1.0) / (_counts[bin] + 1));
    }

    /// <summary>Goes on while an open bin's count has at most three bytes, and that of its edge has one.</summary>
    /// <returns>The bytes that it used.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int AddSmallPairs(ReadOnlySpan<byte> bytes, ref int bin)
    {
        var (counts, at, used, total) = (_counts, bin, 0, 0L);
        for (; at + 1 < counts.Length && used + sizeof(int) <= bytes.Length; at += 2)
        {
            // Without a branch on the length, since counts near 128 take one byte or two at random.
            var word = BinaryPrimitives.ReadInt32LittleEndian(bytes[used..]);
            var hasSecond = (word >> 7) & 1;
            var hasThird = (word >> 15) & hasSecond;
            var length = 1 + hasSecond + hasThird;
            var onEdge = (word >> (8 * length)) & 0xFF;
            if ((((word >> 23) & hasThird) | (onEdge >> 7)) != 0)
                break;

            var open = (word & 0x7F) | ((word >> 1) & 0x3F80 & -hasSecond) | ((word >> 2) & 0x1FC000 & -hasThird);
            counts[at] += open;
            counts[at + 1] += onEdge;
            (total, used) = (total + open + onEdge, used + length + 1);
        }

        (bin, _count) = (at, _count + total);
        return used;
    }
}
