using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterEstimation.Numerics.Summaries;

/// <summary>A sum of doubles held as one long integer, so that neither the order of the terms nor their grouping changes a bit of it.</summary>
internal sealed class ExactSum
{
    /// <summary>So many significands fit in a long.</summary>
    public const int MostAtOnce = 512;

    private const int DigitBits = 32;
    private const int LowestExponent = -1074;

    // The 2,098 bits that doubles span, and room for 2^64 terms.
    private const int Digits = 68;
    private const int TermsBetweenCarries = 1 << 29;

    private readonly long[] _digits = new long[Digits];
    private int _uncarried;
    private bool _overflowed;

    /// <summary>The sum, to within a unit in the last place; NaN if a term was not finite.</summary>
    public double Value
    {
        get
        {
            var whole = _digits.Reverse().Aggregate(BigInteger.Zero, (sum, digit) => (sum << DigitBits) + digit);
            var dropped = (int)Math.Max(0, whole.GetBitLength() - 62);
            return _overflowed ? double.NaN : Math.ScaleB((long)(whole >> dropped), dropped + LowestExponent);
        }
    }

    public void Add(double term)
    {
        var bits = BitConverter.DoubleToInt64Bits(term);
        Add(bits, Significand(bits));
    }

    /// <summary>Neighbours with one sign and exponent are added as integers first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> terms)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(terms.Length, MostAtOnce);
        long last = 0, run = 0;
        foreach (var bits in MemoryMarshal.Cast<double, long>(terms))
        {
            if ((bits ^ last) >> 52 != 0)
            {
                Add(last, run);
                (last, run) = (bits, 0);
            }

            run += Significand(bits);
        }

        Add(last, run);
    }

    /// <summary>The same as adding each, but in vectors. It overwrites them.</summary>
    /// <remarks>
    /// Adding and subtracting a large power of two cuts the leading bits off every term, and those parts add up without
    /// rounding (Rump, Ogita and Oishi 2008). What is left is cut again.
    /// </remarks>
    /// <param name="terms">At most <see cref="MostAtOnce"/>, padded with zeros to whole vectors.</param>
    /// <param name="bound">No term is larger in size.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(Span<Vector<double>> terms, double bound)
    {
        const double Headroom = 4 * MostAtOnce, Shrinkage = Headroom / (1L << 53);
        var cutter = Headroom * BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(bound) & (0x7FFL << 52)) * 2;
        for (; cutter is > 1e-280 and < 1e300; cutter *= Shrinkage)
        {
            var (cutters, sums, left) = (new Vector<double>(cutter), Vector<double>.Zero, Vector<double>.Zero);
            foreach (ref var term in terms)
            {
                var leading = term + cutters - cutters;
                sums += leading;
                left |= term -= leading;
            }

            Add(Vector.Sum(sums));
            if (Vector.EqualsAll(left, Vector<double>.Zero))
                return;
        }

        Add(MemoryMarshal.Cast<Vector<double>, double>(terms));
    }

    public void Write(BinaryWriter writer)
    {
        Carry();
        writer.Write(_overflowed);
        foreach (var digit in _digits)
            writer.Write7BitEncodedInt64(digit);
    }

    /// <summary>Adds a sum that <see cref="Write"/> wrote.</summary>
    public void Merge(BinaryReader reader)
    {
        _overflowed |= reader.ReadBoolean();
        for (var i = 0; i < Digits; i++)
            _digits[i] += reader.Read7BitEncodedInt64();
        Carry();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Significand(long bits) => (bits & ((1L << 52) - 1)) | ((bits & (0x7FFL << 52)) == 0 ? 0 : 1L << 52);

    /// <summary>Adds a significand with the sign and exponent of these bits.</summary>
    private void Add(long bits, long significand)
    {
        var exponent = (int)(bits >> 52) & 0x7FF;
        _overflowed |= exponent == 0x7FF;
        var (digit, shift) = Math.DivRem(Math.Max(exponent - 1, 0), DigitBits);
        var (sign, high) = ((bits >> 63) | 1, significand >> (DigitBits - shift));
        _digits[digit] += sign * (uint)(significand << shift);
        _digits[digit + 1] += sign * (uint)high;
        _digits[digit + 2] += sign * (high >> DigitBits);
        if (++_uncarried == TermsBetweenCarries)
            Carry();
    }

    private void Carry()
    {
        for (var i = 0; i < Digits - 1; i++)
        {
            _digits[i + 1] += _digits[i] >> DigitBits;
            _digits[i] = (uint)_digits[i];
        }

        _uncarried = 0;
    }
}
