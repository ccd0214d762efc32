using System.Buffers;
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
/// <remarks>Call <see cref="Begin"/>, then begin, fill and end each table, and then <see cref="End"/>.</remarks>
internal sealed class ResultWriter
{
    private const int MostTextsRemembered = 4096;

    // The file is never pasted into a page, so φ and < may stay as they are.
    private static readonly JsonWriterOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly ArrayBufferWriter<byte> _written = new();
    private readonly Dictionary<string, byte[]> _quoted = [];
    private readonly RepeatedTexts _literals = new(Literal);
    private byte[][] _columns = [];
    private bool _hasTable;
    private bool _hasRow;

    /// <summary>Leaves signs such as + and &lt; as they are. Control characters are still escaped.</summary>
    public static JsonSerializerOptions ReadableJson { get; } = new() { Encoder = Readable.Encoder };

    /// <summary>The bytes that are waiting for <see cref="Take"/>.</summary>
    public int Length => _written.WrittenCount;

    public static byte[] Write(ResultDocument document)
    {
        var writer = new ResultWriter();
        writer.Begin(document);
        foreach (var table in document.Result.Tables)
        {
            writer.BeginTable(table.Name, table.Columns);
            foreach (var row in table.Rows())
                writer.AddRow(row);
            writer.EndTable();
        }

        writer.End();
        return writer.Take();
    }

    /// <summary>Writes all but the tables.</summary>
    public void Begin(ResultDocument document)
    {
        var result = document.Result;
        Add($"{{\n  \"format\": {ResultDocument.Format},\n  \"method\": {Quote(document.Method)}");
        Add(document.IsPartial ? ",\n  \"partial\": true" : "");
        Member("job", "{}", document.Job.Select(entry => $"{Quote(entry.Key)}: {Compact(entry.Value)}"));
        Member("findings", "[]", result.Findings.Select(Quote));
        Member("warnings", "[]",
            result.Warnings.Select(w => $"{{\"code\": {Quote(w.Code)}, \"message\": {Quote(w.Message)}}}"));
        Member("values", "{}", result.Values.Select(value => $"{Quote(value.Key)}: {Literal(value.Value)}"));
        Member("figures", "[]",
            result.Figures.Select(f => Compact(w => JsonSerializer.Serialize(w, f, FigureJson.Default.Figure))));
        Add(",\n  \"tables\": {");
    }

    public void BeginTable(string name, IEnumerable<string> columns)
    {
        Add($"{(_hasTable ? "," : "")}\n    {Quote(name)}: [");
        _columns = [.. columns.Select((column, i) =>
            Encoding.UTF8.GetBytes($"{(i == 0 ? "" : ", ")}{Quote(column)}: "))];
        (_hasTable, _hasRow) = (true, false);
    }

    public void AddRow(ReadOnlySpan<Datum> row)
    {
        _written.Write(_hasRow ? ",\n      {"u8 : "\n      {"u8);
        _hasRow = true;
        for (var column = 0; column < row.Length; column++)
        {
            _written.Write(_columns[column]);
            AddCell(column, row[column]);
        }

        _written.Write("}"u8);
    }

    public void EndTable() => Add(_hasRow ? "\n    ]" : "]");

    public void End() => Add("\n  }\n}\n");

    /// <summary>The bytes written since the last call.</summary>
    public byte[] Take()
    {
        var bytes = _written.WrittenSpan.ToArray();
        _written.ResetWrittenCount();
        return bytes;
    }

    private void Add(string text) => Encoding.UTF8.GetBytes(text, _written);

    private void AddCell(int column, Datum datum)
    {
        if (datum.Text is not { } text)
        {
            Add(_literals.Of(column, datum));
            return;
        }

        if (_quoted.Count == MostTextsRemembered)
            _quoted.Clear();
        if (!_quoted.TryGetValue(text, out var quoted))
            _quoted.Add(text, quoted = Encoding.UTF8.GetBytes(Quote(text)));
        _written.Write(quoted);
    }

    private void Member(string name, string brackets, IEnumerable<string> lines)
    {
        Add($",\n  {Quote(name)}: {brackets[0]}");
        var any = false;
        foreach (var line in lines)
        {
            Add($"{(any ? "," : "")}\n    {line}");
            any = true;
        }

        Add(any ? $"\n  {brackets[1]}" : $"{brackets[1]}");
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
