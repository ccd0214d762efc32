using System.Numerics;

namespace ClusterEstimation.Numerics.Summaries;

/// <summary>A sum of doubles held as one long integer, so that neither the order of the terms nor their grouping changes a bit of it.</summary>
internal sealed class ExactSum
{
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
        var exponent = (int)(bits >> 52) & 0x7FF;
        _overflowed |= exponent == 0x7FF;
        var significand = (bits & ((1L << 52) - 1)) | (exponent == 0 ? 0 : 1L << 52);
        var (digit, shift) = Math.DivRem(Math.Max(exponent - 1, 0), DigitBits);
        var (sign, high) = ((bits >> 63) | 1, significand >> (DigitBits - shift));
        _digits[digit] += sign * (uint)(significand << shift);
        _digits[digit + 1] += sign * (uint)high;
        _digits[digit + 2] += sign * (high >> DigitBits);
        if (++_uncarried == TermsBetweenCarries)
            Carry();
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
