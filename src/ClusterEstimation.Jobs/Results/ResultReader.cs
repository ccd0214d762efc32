using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Results;

/// <summary>Reads <c>result.json</c>. Every report is made from what this returns, wherever the job ran.</summary>
internal static class ResultReader
{
    /// <exception cref="InvalidDataException">The bytes are not a result that this version knows.</exception>
    public static ResultDocument Read(ReadOnlyMemory<byte> bytes) => Read(new ReadOnlySequence<byte>(bytes));

    /// <summary>The same for a result that is in pieces, as it may be too long for one array.</summary>
    public static ResultDocument Read(ReadOnlySequence<byte> bytes)
    {
        try
        {
            var (members, tables) = ReadMembers(new Utf8JsonReader(bytes));
            var result = new Result
            {
                Findings = [.. members["findings"].EnumerateArray().Select(Text)],
                Warnings = [.. members["warnings"].EnumerateArray().Select(ReadWarning)],
                Values = new OrderedDictionary<string, Datum>(
                    members["values"].EnumerateObject()
                        .Select(value => KeyValuePair.Create(value.Name, DatumJson.Read(value.Value)))),
                Figures = [.. members["figures"].EnumerateArray().Select(ReadFigure)],
                Tables = tables,
            };
            return new ResultDocument(Text(members["method"]), JsonObject.Create(members["job"]) ?? [], result)
            {
                IsPartial = members.TryGetValue("partial", out var partial) && partial.GetBoolean(),
            };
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

    private static (Dictionary<string, JsonElement> Members, List<Table> Tables) ReadMembers(Utf8JsonReader json)
    {
        var members = new Dictionary<string, JsonElement>();
        List<Table>? tables = null;
        Expect(ref json, JsonTokenType.StartObject);
        while (NextName(ref json) is { } name)
        {
            if (name == "tables")
                tables = ReadTables(ref json);
            else
                members[name] = JsonElement.ParseValue(ref json);
            if (name == "format" && members[name].GetInt32() is var format and not ResultDocument.Format)
                throw new InvalidDataException(
                    $"The result has format {format}, which needs a newer version of clest.");
        }

        return tables is not null && members.ContainsKey("format") && !json.Read()
            ? (members, tables)
            : throw new JsonException("It lacks its format or its tables.");
    }

    private static List<Table> ReadTables(ref Utf8JsonReader json)
    {
        var tables = new List<Table>();
        Expect(ref json, JsonTokenType.StartObject);
        while (NextName(ref json) is { } name)
            tables.Add(ReadTable(ref json, name));
        return tables;
    }

    /// <summary>Every row has the columns of the first, in their order.</summary>
    private static Table ReadTable(ref Utf8JsonReader json, string name)
    {
        Expect(ref json, JsonTokenType.StartArray);
        var table = new Table(name, ColumnsAhead(json));
        var (row, texts) = (new Datum[table.Columns.Count], new HashSet<string>());
        byte[][] names = [.. table.Columns.Select(Encoding.UTF8.GetBytes)];
        while (json.Read() && json.TokenType == JsonTokenType.StartObject)
        {
            for (var column = 0; column < row.Length; column++)
            {
                Expect(ref json, JsonTokenType.PropertyName);
                row[column] = json.ValueTextEquals(names[column]) && json.Read()
                    ? ReadCell(ref json, texts)
                    : throw new JsonException($"A row of '{name}' has other columns than the first.");
            }

            Expect(ref json, JsonTokenType.EndObject);
            table.Add(row);
        }

        return json.TokenType == JsonTokenType.EndArray
            ? table
            : throw new JsonException($"'{name}' is not a list of rows.");
    }

    // The reader is a copy, so the caller's does not move.
    private static List<string> ColumnsAhead(Utf8JsonReader json)
    {
        var columns = new List<string>();
        if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
            return columns;
        for (; NextName(ref json) is { } column; json.Skip())
            columns.Add(column);
        return columns;
    }

    private static Datum ReadCell(ref Utf8JsonReader json, HashSet<string> texts) => json.TokenType switch
    {
        JsonTokenType.Number => json.GetDouble(),
        JsonTokenType.True or JsonTokenType.False => json.GetBoolean(),
        _ => json.GetString() is not { } text
            ? Datum.Missing
            : texts.Add(text) || !texts.TryGetValue(text, out var known) ? text : known,
    };

    private static string? NextName(ref Utf8JsonReader json) =>
        json.Read() && json.TokenType == JsonTokenType.PropertyName ? json.GetString() : null;

    private static void Expect(ref Utf8JsonReader json, JsonTokenType type)
    {
        if (!json.Read() || json.TokenType != type)
            throw new JsonException($"It has {json.TokenType} in place of {type}.");
    }
}
