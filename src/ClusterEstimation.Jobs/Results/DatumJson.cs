using System.Text.Json;
using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Results;

/// <summary>Single values to and from JSON.</summary>
internal static class DatumJson
{
    public static Datum Read(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Number => value.GetDouble(),
        JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
        _ => value.GetString(),
    };

    public static Datum Read(JsonValue value) => Read(JsonElement.Parse(value.ToJsonString()));

    public static JsonNode? Write(Datum datum) => datum switch
    {
        { Number: { } number } => number,
        { Flag: { } flag } => flag,
        _ => datum.Text,
    };
}
