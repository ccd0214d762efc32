using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using Parquet;
using Parquet.Schema;

namespace ClusterEstimation.Data.Sources.Parquets;

/// <summary>
/// The rows of a Parquet file. Past the first few, a column is unpacked only when one of its cells is asked for.
/// </summary>
internal sealed class ParquetTable
{
    private readonly string _name;
    private readonly Stream _file;
    private readonly ParquetReader _reader;
    private readonly ParquetColumn[] _columns;

    private ParquetTable(string name, Stream file)
    {
        (_name, _file) = (name, file);
        ParquetLimits.CheckFooter(name, file);
        _reader = ParquetReader.CreateAsync(file, leaveStreamOpen: true).GetAwaiter().GetResult();
        var clocks = ParquetClock.TakeFrom(_reader.Metadata!);
        var readable = _reader.Schema.Fields.Where(column => ParquetColumn.CanRead(column, _reader)).Cast<DataField>();
        _columns = [.. readable.Select(column => new ParquetColumn(column, clocks.GetValueOrDefault(column.SchemaElement!)))];
        ParquetLimits.CheckShape(name, _reader.Metadata!, _columns.Length);
    }

    public static SourceTable Read(string name, Stream file) => Guarded(name, () => new ParquetTable(name, file).Table());

    // On a damaged file the library throws whatever its parsing happens to hit.
    private static T Guarded<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw new InputException(
                $"{name}: this Parquet file is damaged, was cut short, or is of a kind that cannot be read. Save it "
                + "again, or as CSV.");
        }
    }

    private SourceTable Table()
    {
        var first = FirstRows();
        var others = _reader.Schema.Fields.Select(column => column.Name)
            .Except(_columns.Select(column => column.Field.Name)).ToList();
        List<string> notes = [.. _columns.Select(column => column.Note).OfType<string>()];
        if (others.Count > 0)
            notes.Add("Some columns are of a kind that cannot be read, such as lists, and were left out. "
                + $"{Wording.List(others, "columns")}");

        // pandas stores an index that has no name under this one.
        string NameOf(ParquetColumn column) => column.Field.Name == "__index_level_0__" ? "" : column.Field.Name;
        return new SourceTable(_name, Separator: null, (int)_reader.Metadata!.NumRows, first.Concat(RowsAfter(first.Count)))
        {
            Names = Array.ConvertAll(_columns, NameOf),
            Notes = notes,
        };
    }

    /// <summary>Every cell of these is looked at, so they are copied one column at a time.</summary>
    private List<Row> FirstRows()
    {
        if (_reader.RowGroupCount == 0)
            return [];
        var count = (int)Math.Min(
            _reader.RowGroups[0].RowCount, Math.Min(DataLimits.HeadRows, 1 + (1_000_000 / _columns.Length)));
        var cells = Enumerable.Range(0, count).Select(_ => new string[_columns.Length]).ToList();
        for (var column = 0; column < _columns.Length && count > 0; column++)
        {
            var texts = Unpack(group: 0, column);
            for (var row = 0; row < count; row++)
                cells[row][column] = texts(row);
        }

        var storage = Array.ConvertAll(_columns, column => column.Storage);
        return [.. cells.Select((own, row) => new KeptRow(row + 1, own, storage))];
    }

    private IEnumerable<Row> RowsAfter(int skipped)
    {
        for (var (group, before) = (0, 0); group < _reader.RowGroupCount; group++)
        {
            var (row, count) = (new ParquetRow(this, group, before), (int)_reader.RowGroups[group].RowCount);
            for (row.Index = Math.Max(0, skipped - before); row.Index < count; row.Index++)
                yield return row;
            before += count;
        }
    }

    private Func<int, string> Unpack(int group, int column) => Guarded(_name, () =>
    {
        var rows = _reader.RowGroups[group];
        ParquetLimits.CheckPages(_file, rows.GetMetadata(_columns[column].Field)!.MetaData!, rows.RowCount);
        return _columns[column].Read(rows);
    });

    private sealed class ParquetRow(ParquetTable table, int group, int before) : Row
    {
        private readonly Func<int, string>?[] _texts = new Func<int, string>?[table._columns.Length];

        public int Index { get; set; }

        public override int Line => before + Index + 1;

        public override int Count => _texts.Length;

        public override string this[int column] =>
            column < Count ? (_texts[column] ??= table.Unpack(group, column))(Index) : "";

        public override Stored Storage(int column) => column < Count ? table._columns[column].Storage : Stored.AsText;

        public override Row Copy() => Kept(column => this[column]);
    }
}
