namespace ClusterEstimation.Jobs.Results;

/// <summary>The byte before each stored value. The numbers are part of the stored format.</summary>
internal enum CellTag : byte
{
    Missing = 0,
    Number = 1,
    False = 2,
    True = 3,
    NewText = 4,

    /// <summary>Followed by the position of the text among the new ones so far.</summary>
    KnownText = 5,

    /// <summary>A positive whole number, in as few bytes as it needs.</summary>
    Count = 6,
}

/// <summary>Writes values exactly, overflows included, which JSON cannot.</summary>
internal sealed class CellWriter(BinaryWriter writer)
{
    private readonly Dictionary<string, int> _texts = [];

    public void Write(Datum datum)
    {
        switch (datum)
        {
            case { Number: > 0 and < int.MaxValue and { } count } when double.IsInteger(count):
                writer.Write((byte)CellTag.Count);
                writer.Write7BitEncodedInt((int)count);
                break;
            case { Number: { } number }:
                writer.Write((byte)CellTag.Number);

                // Workers' results are compared byte for byte, and the sign of a NaN means nothing.
                writer.Write(double.IsNaN(number) ? double.NaN : number);
                break;
            case { Text: { } text } when _texts.TryGetValue(text, out var position):
                writer.Write((byte)CellTag.KnownText);
                writer.Write7BitEncodedInt(position);
                break;
            case { Text: { } text }:
                _texts.Add(text, _texts.Count);
                writer.Write((byte)CellTag.NewText);
                writer.Write(text);
                break;
            default:
                writer.Write(
                    (byte)(datum.Flag switch { true => CellTag.True, false => CellTag.False, _ => CellTag.Missing }));
                break;
        }
    }
}

internal sealed class CellReader(BinaryReader reader)
{
    private readonly List<string> _texts = [];

    public Datum Read()
    {
        switch ((CellTag)reader.ReadByte())
        {
            case CellTag.Count:
                return reader.Read7BitEncodedInt();
            case CellTag.Number:
                return reader.ReadDouble();
            case CellTag.KnownText:
                return _texts[reader.Read7BitEncodedInt()];
            case CellTag.NewText:
                _texts.Add(reader.ReadString());
                return _texts[^1];
            case var tag:
                return tag == CellTag.Missing ? Datum.Missing : tag == CellTag.True;
        }
    }
}
