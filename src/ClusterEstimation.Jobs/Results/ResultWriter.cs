using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace ClusterEstimation.Jobs.Results;

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, RespectNullableAnnotations = true)]
[JsonSerializable(typeof(Figure))]
internal sealed partial class FigureJson : JsonSerializerContext;

/// <summary>Writes <c>result.json</c> with a line for each value and each row, so that results are easy to read and to compare.</summary>
internal static class ResultWriter
{
    // The file is never pasted into a page, so φ and < may stay as they are.
    private static readonly JsonWriterOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Leaves signs such as + and &lt; as they are. Control characters are still escaped.</summary>
    internal static JsonSerializerOptions ReadableJson { get; } = new() { Encoder = Readable.Encoder };

    public static byte[] Write(ResultDocument document)
    {
        var result = document.Result;
        using var bytes = new MemoryStream();
        using (var json = new StreamWriter(bytes))
        {
            json.Write($"{{\n  \"format\": {ResultDocument.Format},\n  \"method\": {Quote(document.Method)}");
            Member(json, ",", "  ", "job", "{}", document.Job.Select(entry => $"{Quote(entry.Key)}: {Compact(entry.Value)}"));
            Member(json, ",", "  ", "findings", "[]", result.Findings.Select(Quote));
            Member(json, ",", "  ", "warnings", "[]", result.Warnings.Select(w => $"{{\"code\": {Quote(w.Code)}, \"message\": {Quote(w.Message)}}}"));
            Member(json, ",", "  ", "values", "{}", result.Values.Select(value => $"{Quote(value.Key)}: {Literal(value.Value)}"));
            Member(json, ",", "  ", "figures", "[]", result.Figures.Select(f => Compact(w => JsonSerializer.Serialize(w, f, FigureJson.Default.Figure))));
            json.Write(",\n  \"tables\": {");
            foreach (var (index, table) in result.Tables.Index())
                Member(json, index == 0 ? "" : ",", "    ", table.Name, "[]", Rows(table));
            json.Write("\n  }\n}\n");
        }

        return bytes.ToArray();
    }

    private static void Member(StreamWriter json, string separator, string indent, string name, string brackets, IEnumerable<string> lines)
    {
        json.Write($"{separator}\n{indent}{Quote(name)}: {brackets[0]}");
        var any = false;
        foreach (var line in lines)
        {
            json.Write(any ? ",\n  " : "\n  ");
            json.Write(indent);
            json.Write(line);
            any = true;
        }

        json.Write(any ? $"\n{indent}{brackets[1]}" : $"{brackets[1]}");
    }

    private static IEnumerable<string> Rows(Table table)
    {
        var names = table.Columns.Select(Quote).ToArray();
        var line = new StringBuilder();
        for (var row = 0; row < table.RowCount; row++)
        {
            line.Clear().Append('{');
            for (var column = 0; column < names.Length; column++)
                line.Append(column == 0 ? "" : ", ").Append(names[column]).Append(": ").Append(Literal(table[row, column]));
            yield return line.Append('}').ToString();
        }
    }

    private static string Literal(Datum datum) => datum.Text is { } text ? Quote(text) : datum.ToString() is { Length: > 0 } literal ? literal : "null";

    // The round trip through UTF-8 replaces half a surrogate pair, which the encoder refuses.
    private static string Quote(string text) => $"\"{JsonEncodedText.Encode(Encoding.UTF8.GetBytes(text), Readable.Encoder)}\"";

    private static string Compact(JsonNode? node) => node is null ? "null" : Compact(writer => node.WriteTo(writer));

    private static string Compact(Action<Utf8JsonWriter> write)
    {
        using var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes, Readable))
            write(writer);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
