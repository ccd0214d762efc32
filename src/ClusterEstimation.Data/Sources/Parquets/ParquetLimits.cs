using System.Buffers.Binary;
using ClusterEstimation.Jobs;
using Parquet.Meta;

namespace ClusterEstimation.Data.Sources.Parquets;

/// <summary>The library allocates whatever a file declares, so the declarations are checked first.</summary>
/// <remarks>A damaged file gives an <see cref="InvalidDataException"/>. Field ids are those of parquet.thrift.</remarks>
internal static class ParquetLimits
{
    private const int DeepestSchema = 32;

    // FileMetaData.schema has each element's name, and its num_children.
    private const long Children = 0x0205;

    // In a PageHeader.
    private const long UnpackedBytes = 2, PackedBytes = 3, Values = 0x0501, DictionaryValues = 0x0701, ValuesV2 = 0x0801;

    public static void CheckFooter(string name, Stream file)
    {
        Span<byte> end = stackalloc byte[8];
        file.Position = Math.Max(0, file.Length - end.Length);
        file.ReadExactly(end);
        long length = BinaryPrimitives.ReadUInt32LittleEndian(end);
        if (!end.EndsWith("PAR1"u8) || length + 12 > file.Length)
            throw new InvalidDataException();
        if (length > DataLimits.ParquetFooterBytes)
            throw Refusal(name, $"{DataLimits.ParquetFooterBytes >> 20} MiB of metadata");

        // The schema is a tree that the library descends by recursion. Its depth is at most the number of its groups.
        var groups = 0;
        file.Position = file.Length - end.Length - length;
        new ThriftWalker(file, (path, value) => groups += path == Children && value > 0 ? 1 : 0).Walk();
        if (groups > DeepestSchema * DeepestSchema)
            throw Refusal(name, $"{DeepestSchema * DeepestSchema:N0} nested columns");
    }

    public static void CheckShape(string name, FileMetaData metadata, int columns)
    {
        if (metadata.RowGroups.Exists(group => group.NumRows is < 0 or > int.MaxValue))
            throw new InvalidDataException();
        var rows = metadata.RowGroups.Sum(group => group.NumRows);
        if (rows != metadata.NumRows)
            throw new InvalidDataException();
        DataLimits.RequireShape(name, rows, columns);
        if (rows * columns > DataLimits.ParquetCells)
            throw Refusal(name, $"{DataLimits.ParquetCells:N0} cells");
        if (metadata.RowGroups.Sum(group => group.Columns.Sum(chunk => (double?)chunk.MetaData?.TotalUncompressedSize)) > DataLimits.Bytes)
            throw DataLimits.TooLarge(name);
    }

    /// <summary>The pages of a column in one row group must come to what the footer says of them.</summary>
    public static void CheckPages(Stream file, ColumnMetaData chunk, long rows)
    {
        long[] starts = [chunk.DictionaryPageOffset ?? 0, chunk.DataPageOffset];
        var (position, values, unpacked) = (starts.Where(start => start != 0).Min(), 0L, 0L);
        while (values < rows)
        {
            var page = new Dictionary<long, long>();
            file.Position = position;
            new ThriftWalker(file, (path, value) => page[path] = value).Walk();
            long Size(long path) => page.GetValueOrDefault(path) is >= 0 and <= int.MaxValue and var size
                ? size
                : throw new InvalidDataException();

            position = file.Position + Size(PackedBytes);
            values += Size(Values) + Size(ValuesV2);
            unpacked += Size(UnpackedBytes);
            if (position > file.Length || unpacked > chunk.TotalUncompressedSize || Size(DictionaryValues) > 8 * Size(UnpackedBytes))
                throw new InvalidDataException();
        }

        if (values != rows || chunk.NumValues != rows)
            throw new InvalidDataException();
    }

    private static InputException Refusal(string name, string limit) =>
        new($"{name}: a Parquet file may have at most {limit}. Save only the rows and columns that you need.");
}
