using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.Scripts.Inputs;

/// <summary>Whatever keys and values the user writes, in their order.</summary>
/// <param name="Json">A whole number has no decimal point, and any other has one or an exponent.</param>
[ReadBy(typeof(FreeBlockType))]
internal sealed record FreeBlock(string Json = "{}")
{
    public JsonObject Parse() => JsonNode.Parse(Json)!.AsObject();

    public static double? NumberIn(JsonNode? node) => node?.GetValueKind() == JsonValueKind.Number ? node.GetValue<double>() : null;

    public static string? TextIn(JsonNode? node) => node?.GetValueKind() == JsonValueKind.String ? node.GetValue<string>() : null;

    public static JsonNode Fraction(double number)
    {
        var digits = number.ToString("R", CultureInfo.InvariantCulture);
        return JsonNode.Parse(digits.AsSpan().ContainsAny('.', 'E') ? digits : $"{digits}.0")!;
    }
}

internal sealed class FreeBlockType : SettingType
{
    public override string Expected => "a block of names with values";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries) =>
        new FreeBlock(Typed(node as MapNode ?? throw Unexpected(node, key), key)!.ToJsonString());

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) => ((FreeBlock)value).Parse();

    public override JsonObject Schema() => new() { ["type"] = "object" };

    private static JsonNode? Typed(Node node, string key) => node switch
    {
        MapNode block => new JsonObject(block.Entries.Select(entry => KeyValuePair.Create(entry.Key, Typed(entry, key)))),
        ListNode list => new JsonArray([.. list.Items.Select(item => Typed(item, key))]),
        ScalarNode { IsQuoted: false } plain => Typed(plain.Text, key),
        ScalarNode quoted => quoted.Text,
        _ => null,
    };

    /// <summary>In {rho: 0,5} the 5 is a key of its own.</summary>
    private static JsonNode? Typed(MapEntry entry, string key) => entry is { Value: NullNode, Key: [>= '0' and <= '9', ..] }
        ? throw new SettingException($"{key}.{entry.Key}", "a comma separates keys here; write numbers with a decimal point.")
        : Typed(entry.Value, $"{key}.{entry.Key}");

    private static JsonNode Typed(string text, string key)
    {
        if (bool.TryParse(text, out var flag))
            return flag;
        if (long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole) && whole is >= -Job.MaxSeed and <= Job.MaxSeed)
            return whole;
        if (text.TrimStart('-', '+').ToLowerInvariant() is ".inf" or ".nan")
            throw new SettingException(key, "a number must be finite. Give null or text, and let the script make of it what it will.");
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? FreeBlock.Fraction(number)
            : text;
    }
}
