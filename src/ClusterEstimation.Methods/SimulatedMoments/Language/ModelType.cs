using System.Globalization;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.SimulatedMoments.Language;

/// <summary>A model as a setting. It travels as its text, and every node reads it anew.</summary>
internal sealed class ModelType : SettingType
{
    private const string Base = "base";

    private static readonly string[] Keys =
    [
        Base, "parameters", "constants", "solver", "shocks", "initial", "equations", "substeps", "burn", "observed", "aggregate", "detrend", "derived",
        "prices", "moments", "measurement_error",
    ];

    public override string Expected => "the name of a built-in model, or a block in the model language";

    public static MarkovModel Read(Node node, string key)
    {
        if (node is ScalarNode name)
        {
            BuiltInModels.Text(name.Text, key);
            return MarkovModel.BuiltIn(name.Text);
        }

        var block = node as MapNode ?? throw new ModelType().Unexpected(node, key);
        RecordType.RefuseUnknownKeys(block, key, Keys);
        CheckCollections(block, key);
        var origin = block[Base] is { } written and not NullNode ? Source.Of(written, $"{key}.{Base}").Text : block.Replaced?.Text;
        return new(Merge(origin is null ? block with { Entries = [] } : BuiltInModels.Block(origin, $"{key}.{Base}"), block.Without(Base)), key);
    }

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries) => Read(node, key);

    public override JsonNode Write(object value, string key, IDictionary<string, Jobs.Series>? data) =>
        value is MarkovModel { Name: { } name } ? name : ToJson(((MarkovModel)value).Block)!;

    public override JsonObject Schema() => new()
    {
        ["anyOf"] = new JsonArray(
            new JsonObject { ["enum"] = new JsonArray([.. BuiltInModels.Names.Select(name => JsonValue.Create(name))]) },
            new JsonObject
            {
                ["type"] = "object",
                ["properties"] = new JsonObject(Keys.Select(name => KeyValuePair.Create<string, JsonNode?>(name, true))),
                ["additionalProperties"] = false,
            }),
    };

    /// <summary>Blocks merge key by key, an empty value removes a key, and anything else replaces what was there.</summary>
    private static MapNode Merge(MapNode origin, MapNode changes)
    {
        var entries = new OrderedDictionary<string, MapEntry>(origin.Entries.Select(entry => KeyValuePair.Create(entry.Key, entry)));
        foreach (var change in changes.Entries)
        {
            var old = entries.GetValueOrDefault(change.Key)?.Value;
            if (change.Value is NullNode)
                entries.Remove(change.Key);
            else
                entries[change.Key] = (old, change.Value) is (MapNode before, MapNode after) ? change with { Value = Merge(before, after) } : change;
        }

        return new MapNode(changes.Place, [.. entries.Values]);
    }

    private static void CheckCollections(Node node, string key)
    {
        List<Node> parts = node switch
        {
            ListNode list => [.. list.Items],
            MapNode block => [.. block.Entries.SelectMany(entry => new[] { new ScalarNode(entry.KeyPlace, entry.Key), entry.Value })],
            _ => [],
        };
        if (parts.Count > (node is MapNode ? 2 : 1) * ModelLimits.Entries)
            throw node.Place.Error($"{key}: a list or block of a model may have at most {ModelLimits.Entries} entries.");

        static int Unclosed(Node part) => part is ScalarNode { Text: var text } ? text.Count('(') - text.Count(')') : 0;
        if (parts.FindIndex(part => Unclosed(part) > 0) is var cut and >= 0 && parts.Skip(cut).Any(part => Unclosed(part) < 0 && IsBeside(part, parts[cut])))
        {
            throw parts[cut].Place.Error(
                $"{key}: YAML split this expression at a comma, after {parts[cut].Shown}. Put it in quotes, or write each entry on a line of its own.");
        }

        foreach (var (inner, innerKey) in (node as MapNode)?.Entries.Select(entry => (entry.Value, $"{key}.{entry.Key}")) ?? parts.Select(part => (part, key)))
            CheckCollections(inner, innerKey);
    }

    private static bool IsBeside(Node one, Node other) => one.Place.Line == other.Place.Line;

    public static JsonNode? ToJson(Node? node) => node switch
    {
        MapNode block => new JsonObject(block.Entries.Select(entry => KeyValuePair.Create(entry.Key, ToJson(entry.Value)))),
        ListNode list => new JsonArray([.. list.Items.Select(ToJson)]),
        ScalarNode { Text: "true" or "false" } flag => flag.Text == "true",
        ScalarNode { Text: var text } =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var x) && double.IsFinite(x) ? x : (JsonNode)text,
        _ => null,
    };
}
