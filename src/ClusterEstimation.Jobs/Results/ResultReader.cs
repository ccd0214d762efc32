using System.Text.Json;
using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Results;

/// <summary>Reads <c>result.json</c>. Every report is made from what this returns, wherever the job ran.</summary>
internal static class ResultReader
{
    /// <exception cref="InvalidDataException">The bytes are not a result that this version knows.</exception>
    public static ResultDocument Read(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            using var document = JsonDocument.Parse(bytes);
            var root = document.RootElement;
            if (root.GetProperty("format").GetInt32() is var format and not ResultDocument.Format)
                throw new InvalidDataException($"The result has format {format}, which needs a newer version of clest.");

            var result = new Result
            {
                Findings = [.. root.GetProperty("findings").EnumerateArray().Select(Text)],
                Warnings = [.. root.GetProperty("warnings").EnumerateArray().Select(ReadWarning)],
                Values = new OrderedDictionary<string, Datum>(
                    root.GetProperty("values").EnumerateObject().Select(value => KeyValuePair.Create(value.Name, DatumJson.Read(value.Value)))),
                Figures = [.. root.GetProperty("figures").EnumerateArray().Select(ReadFigure)],
                Tables = [.. root.GetProperty("tables").EnumerateObject().Select(ReadTable)],
            };
            return new ResultDocument(Text(root.GetProperty("method")), JsonObject.Create(root.GetProperty("job").Clone()) ?? [], result);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException or ArgumentException
            or FormatException or NotSupportedException)
        {
            throw new InvalidDataException($"The result cannot be read: {error.Message}", error);
        }
    }

    private static string Text(JsonElement text) => text.GetString() ?? "";

    private static ResultWarning ReadWarning(JsonElement warning) => new(Text(warning.GetProperty("code")), Text(warning.GetProperty("message")));

    private static Figure ReadFigure(JsonElement figure) => figure.Deserialize(FigureJson.Default.Figure) ?? throw new JsonException("A figure is null.");

    private static Table ReadTable(JsonProperty member)
    {
        var rows = member.Value;
        var table = new Table(member.Name, rows.GetArrayLength() == 0 ? [] : rows[0].EnumerateObject().Select(column => column.Name));
        var values = new Datum[table.Columns.Count];
        foreach (var row in rows.EnumerateArray())
        {
            for (var column = 0; column < values.Length; column++)
                values[column] = DatumJson.Read(row.GetProperty(table.Columns[column]));
            table.Add(values);
        }

        return table;
    }
}
