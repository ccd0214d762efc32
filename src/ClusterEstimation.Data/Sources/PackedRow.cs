using System.Buffers;
using System.Text;

namespace ClusterEstimation.Data.Sources;

/// <summary>A row kept in about as many bytes as it has in a text file, since there may be millions.</summary>
internal readonly struct PackedRow
{
    // No UTF-8 text has these bytes. One of the first kind ends each cell, and says how it is stored.
    private const byte FirstEnd = 0xF8, BeforeLabel = 0xFF;

    private readonly int _line;
    private readonly byte[] _bytes;

    public PackedRow(Row row, ArrayBufferWriter<byte> scratch)
    {
        scratch.ResetWrittenCount();
        for (var column = 0; column < row.Count; column++)
        {
            Encoding.UTF8.GetBytes(row[column], scratch);
            if (row.Label(column) is { } label)
            {
                scratch.Write([BeforeLabel]);
                Encoding.UTF8.GetBytes(label, scratch);
            }

            scratch.Write([(byte)(FirstEnd + (byte)row.Storage(column))]);
        }

        (_line, _bytes) = (row.Line, scratch.WrittenSpan.ToArray());
    }

    public int Size => _bytes.Length;

    public Row Unpack()
    {
        var (cells, storage) = (new List<string>(), new List<Stored>());
        Dictionary<int, string>? labels = null;
        for (ReadOnlySpan<byte> rest = _bytes; !rest.IsEmpty;)
        {
            var end = rest.IndexOfAnyInRange(FirstEnd, (byte)(BeforeLabel - 1));
            var split = rest[..end].IndexOf(BeforeLabel);
            if (split >= 0)
                (labels ??= [])[cells.Count] = Encoding.UTF8.GetString(rest[(split + 1)..end]);
            cells.Add(Encoding.UTF8.GetString(rest[..(split >= 0 ? split : end)]));
            storage.Add((Stored)(rest[end] - FirstEnd));
            rest = rest[(end + 1)..];
        }

        return new KeptRow(_line, [.. cells], [.. storage], labels);
    }
}
