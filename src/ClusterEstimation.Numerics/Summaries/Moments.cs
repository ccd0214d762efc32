using System.Runtime.CompilerServices;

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
    private readonly ExactSum[] _powers = [new(), new(), new(), new()];
    private long _count;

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

    public void Add(double value)
    {
        var x = (value - centre) / unit;
        var square = x * x;
        _powers[0].Add(x);
        _powers[1].Add(square);
        _powers[2].Add(square * x);
        _powers[3].Add(square * square);
        _count++;
    }

    /// <summary>The same as adding each, but quicker where neighbours are alike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSorted(ReadOnlySpan<double> values)
    {
        const int Batch = ExactSum.MostAtOnce;
        Span<double> terms = stackalloc double[4 * Batch];
        for (var first = 0; first < values.Length; first += Batch)
        {
            var count = Math.Min(Batch, values.Length - first);
            for (var i = 0; i < count; i++)
            {
                var x = (values[first + i] - centre) / unit;
                var square = x * x;
                (terms[i], terms[Batch + i], terms[(2 * Batch) + i], terms[(3 * Batch) + i]) = (x, square, square * x, square * square);
            }

            for (var power = 0; power < _powers.Length; power++)
                _powers[power].Add(terms.Slice(power * Batch, count));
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
