using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterEstimation.Jobs.Studies;

/// <summary>The first replications of a design, one by one.</summary>
/// <remarks>As bytes, each is its row of doubles and then, for each estimator, its cause of failure as a string with a length, empty for none.</remarks>
internal sealed class KeptRows(StudyLayout layout, ReadOnlyMemory<byte> bytes, int count)
{
    public StudyLayout Layout => layout;

    public ReadOnlyMemory<byte> Encoded => bytes;

    public int Count => count;

    public static void Write(Replication replication, BinaryWriter writer)
    {
        writer.Write(MemoryMarshal.AsBytes(replication.Row.AsSpan()));
        foreach (var cause in replication.Causes)
            Cause.Write(cause, writer);
    }

    /// <summary>Each replication in turn. The arrays are reused from one to the next.</summary>
    public IEnumerable<(int Number, double[] Row, Cause?[] Causes)> Read() => Walk().Select(step => (step.Number, step.Row, step.Causes));

    /// <summary>All the rows, one after another.</summary>
    public double[] Numbers()
    {
        var numbers = GC.AllocateUninitializedArray<double>(count * layout.Width);
        foreach (var step in Walk())
            step.Row.CopyTo(numbers.AsSpan(step.Number * layout.Width));
        return numbers;
    }

    public KeptRows Append(byte[] more, int moreCount) => new(layout, count == 0 ? more : (byte[])[.. bytes.Span, .. more], count + moreCount);

    public KeptRows Take(int first) => first >= count ? this : new(layout, bytes[..Walk().ElementAt(first - 1).End], first);

    private IEnumerable<(int Number, double[] Row, Cause?[] Causes, int End)> Walk()
    {
        var (row, causes) = (new double[layout.Width], new Cause?[layout.Estimators.Count]);
        MemoryMarshal.TryGetArray(bytes, out var segment);
        using var reader = new BinaryReader(new MemoryStream(segment.Array ?? [], segment.Offset, segment.Count, writable: false));
        for (int number = 0, end = 0; number < count; number++)
        {
            end = ReadRow(reader, end, row, causes);
            yield return (number, row, causes, end);
        }
    }

    /// <returns>Where it ends.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadRow(BinaryReader reader, int start, double[] row, Cause?[] causes)
    {
        // Most have no failure, and so need no reader.
        var numbers = MemoryMarshal.AsBytes(row.AsSpan());
        var rest = bytes.Span[start..];
        if (rest.Length >= numbers.Length + causes.Length && !rest.Slice(numbers.Length, causes.Length).ContainsAnyExcept((byte)0))
        {
            rest[..numbers.Length].CopyTo(numbers);
            Array.Clear(causes);
            return start + numbers.Length + causes.Length;
        }

        reader.BaseStream.Position = start;
        reader.ReadExactly(numbers);
        for (var estimator = 0; estimator < causes.Length; estimator++)
            causes[estimator] = Cause.Read(reader);
        return (int)reader.BaseStream.Position;
    }
}
