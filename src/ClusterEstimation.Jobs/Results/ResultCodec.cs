using System.Text.Json;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs.Results;

/// <summary>
/// A design's result as it is sent and stored: findings, warnings, values, figures and tables, in that order.
/// </summary>
internal static class ResultCodec
{
    public static byte[] Encode(Result result) => Bytes.Of(writer =>
    {
        var cells = new CellWriter(writer);
        writer.WriteList(result.Findings, writer.Write);
        writer.WriteList(result.Warnings, warning =>
        {
            writer.Write(warning.Code);
            writer.Write(warning.Message);
        });
        writer.WriteList(result.Values, value =>
        {
            writer.Write(value.Key);
            cells.Write(value.Value);
        });
        writer.WriteList(
            result.Figures, figure => writer.Write(JsonSerializer.Serialize(figure, FigureJson.Default.Figure)));
        writer.WriteList(result.Tables, table =>
        {
            writer.Write(table.Name);
            writer.WriteBlock(Bytes.Of(own => WriteTable(own, table)));
        });
    });

    /// <param name="bytes">What <see cref="Encode"/> gave.</param>
    /// <param name="onlyTable">Leaves out the figures, and every table but this.</param>
    public static Result Decode(byte[] bytes, string? onlyTable = null)
    {
        using var reader = Bytes.Reader(bytes);
        var cells = new CellReader(reader);
        var findings = reader.ReadList(reader.ReadString);
        var warnings = reader.ReadList(() => new ResultWarning(reader.ReadString(), reader.ReadString()));
        var values = reader.ReadList(() => KeyValuePair.Create(reader.ReadString(), cells.Read()));
        var figures = reader.ReadList(reader.ReadString);
        var tables = new List<Table>();
        for (var left = reader.ReadCount(); left > 0; left--)
        {
            var (name, length) = (reader.ReadString(), reader.ReadCount());
            if ((onlyTable ?? name) == name)
                tables.Add(ReadTable(reader, name));
            else
                reader.BaseStream.Position += length;
        }

        return new Result
        {
            Findings = findings,
            Warnings = warnings,
            Values = new OrderedDictionary<string, Datum>(values),
            Figures = onlyTable is null
                ? figures.ConvertAll(json => JsonSerializer.Deserialize(json, FigureJson.Default.Figure)!)
                : [],
            Tables = tables,
        };
    }

    private static void WriteTable(BinaryWriter writer, Table table)
    {
        var cells = new CellWriter(writer);
        writer.WriteList(table.Columns, writer.Write);
        writer.Write(table.RowCount);
        for (var row = 0; row < table.RowCount; row++)
        {
            for (var column = 0; column < table.Columns.Count; column++)
                cells.Write(table[row, column]);
        }
    }

    private static Table ReadTable(BinaryReader reader, string name)
    {
        var (table, cells) = (new Table(name, reader.ReadList(reader.ReadString)), new CellReader(reader));
        var row = new Datum[table.Columns.Count];
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            for (var column = 0; column < row.Length; column++)
                row[column] = cells.Read();
            table.Add(row);
        }

        return table;
    }
}
