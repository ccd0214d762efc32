namespace ClusterEstimation.Data.Sources.Parquets;

/// <summary>
/// Goes over a structure in Thrift's compact protocol and keeps nothing, so that its size and depth are known before a
/// library builds it.
/// </summary>
/// <param name="bytes">At the structure's start.</param>
/// <param name="onNumber">Gets each whole number, with the ids of the fields that lead to it, as in 0x0205.</param>
internal sealed class ThriftWalker(Stream bytes, Action<long, long> onNumber)
{
    private const int Deepest = 16, MostValues = 8_000_000;

    private readonly long _length = bytes.Length;
    private int _values;

    private enum Kind
    {
        Stop,
        True,
        False,
        Byte,
        Int16,
        Int32,
        Int64,
        Double,
        Binary,
        List,
        Set,
        Map,
        Structure,
    }

    /// <exception cref="InvalidDataException">It is damaged, too deep or too large.</exception>
    public void Walk() => Structure(path: 0, depth: 0);

    private static long Signed(ulong zigzag) => (long)(zigzag >> 1) ^ -(long)(zigzag & 1);

    private void Structure(long path, int depth)
    {
        for (var (id, head) = (0L, Byte()); head != 0; head = Byte())
        {
            // The high half is the step from the last field's id, and a truth value is held in the low half itself.
            id = head >> 4 == 0 ? Signed(Varint()) : id + (head >> 4);
            if ((Kind)(head & 0xF) is not (Kind.True or Kind.False) and var kind)
                Value(kind, (path << 8) | (id & 0xFF), depth + 1);
        }
    }

    private void Value(Kind kind, long path, int depth)
    {
        if (depth > Deepest || ++_values > MostValues)
            throw new InvalidDataException();
        switch (kind)
        {
            case Kind.True or Kind.False or Kind.Byte:
                Byte();
                break;
            case Kind.Int16 or Kind.Int32 or Kind.Int64:
                onNumber(path, Signed(Varint()));
                break;
            case Kind.Double or Kind.Binary:
                var length = kind == Kind.Double ? 8 : Varint();
                bytes.Position += length <= (ulong)(_length - bytes.Position)
                    ? (long)length
                    : throw new InvalidDataException();
                break;
            case Kind.List or Kind.Set:
                var head = Byte();
                for (var left = head >> 4 == 0xF ? Varint() : (ulong)(head >> 4); left > 0; left--)
                    Value((Kind)(head & 0xF), path, depth + 1);
                break;
            case Kind.Structure:
                Structure(path, depth);
                break;
            default:
                // Parquet has no maps.
                throw new InvalidDataException();
        }
    }

    private int Byte() => bytes.ReadByte() is >= 0 and var next ? next : throw new InvalidDataException();

    private ulong Varint()
    {
        var value = 0UL;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = Byte();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
                return value;
        }

        throw new InvalidDataException();
    }
}
