using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClusterEstimation.Numerics.Lanes;

namespace ClusterEstimation.Numerics.Summaries;

/// <summary>The mean, and the central moments with divisor n in units of <paramref name="Unit"/>, which keeps fourth powers in range.</summary>
internal readonly record struct CentralMoments(long Count, double Mean, double Unit, double Second, double Third, double Fourth)
{
    /// <summary>With divisor n − 1.</summary>
    public double StandardDeviation => Unit * Math.Sqrt(Second * Count / (Count - 1.0));

    /// <summary>3 for a normal law; NaN for a constant.</summary>
    public double Kurtosis => Fourth / Second / Second;
}

/// <summary>The first four moments, mergeable in any order.</summary>
/// <param name="centre">Near the median, which is within a standard deviation of the mean, so that the power sums hardly cancel.</param>
/// <param name="unit">A power of two near the spread.</param>
internal sealed class Moments(double centre, double unit)
{
    [ThreadStatic]
    private static AlignedLanes<Vector<double>>? _terms;

    private readonly ExactSum[] _powers = [new(), new(), new(), new()];
    private long _count;

    public long Count => _count;

    public CentralMoments Central
    {
        get
        {
            var (a, b, c, d) = (_powers[0].Value / _count, _powers[1].Value / _count, _powers[2].Value / _count, _powers[3].Value / _count);
            var third = c - (3 * a * b) + (2 * a * a * a);
            var fourth = d - (4 * a * c) + (6 * a * a * b) - (3 * a * a * a * a);
            return new CentralMoments(_count, centre + (unit * a), unit, Math.Max(0, b - (a * a)), third, Math.Max(0, fourth));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values)
    {
        var width = Vector<double>.Count;
        var terms = (_terms ??= new AlignedLanes<Vector<double>>(4 * ExactSum.MostAtOnce / width)).Span;
        for (var first = 0; first < values.Length; first += ExactSum.MostAtOnce)
        {
            var batch = values.Slice(first, Math.Min(ExactSum.MostAtOnce, values.Length - first));
            var count = (batch.Length + width - 1) / width;

            // The centre pads a vector, since its powers are zero.
            terms[count - 1] = new Vector<double>(centre);
            batch.CopyTo(MemoryMarshal.Cast<Vector<double>, double>(terms));
            var (centres, units, largest) = (new Vector<double>(centre), new Vector<double>(unit), Vector<double>.Zero);
            for (var i = 0; i < count; i++)
            {
                var x = (terms[i] - centres) / units;
                var square = x * x;
                (terms[i], terms[count + i], terms[(2 * count) + i], terms[(3 * count) + i]) = (x, square, square * x, square * square);
                largest = Vector.MaxNative(largest, Vector.Abs(x));
            }

            var size = 0.0;
            for (var lane = 0; lane < width; lane++)
                size = Math.Max(size, largest[lane]);
            ReadOnlySpan<double> bounds = [size, size * size, size * size * size, size * size * (size * size)];
            for (var power = 0; power < _powers.Length; power++)
                _powers[power].Take(terms.Slice(power * count, count), bounds[power]);
        }

        _count += values.Length;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt64(_count);
        foreach (var sum in _powers)
            sum.Write(writer);
    }

    public void Merge(BinaryReader reader)
    {
        _count += reader.Read7BitEncodedInt64();
        foreach (var sum in _powers)
            sum.Merge(reader);
    }
}
