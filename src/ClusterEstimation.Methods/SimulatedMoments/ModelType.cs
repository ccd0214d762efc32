using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Models.Language;
using ClusterEstimation.Models.Processes;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>A model as a setting. It travels as its text, and every node reads it anew.</summary>
internal sealed class ModelType : SettingType
{
    private const string Base = "base";

    private static readonly string[] Keys = [Base, .. ProcessBuilder.Keys, .. MomentBuilder.Keys];

    public override string Expected => "the name of a built-in model, or a block in the model language";

    public static MarkovModel Read(Node node, string key)
    {
        if (node is ScalarNode name)
        {
            BuiltInModels.Require(name.Text, key);
            return MarkovModel.BuiltIn(name.Text);
        }

        var block = node as MapNode ?? throw new ModelType().Unexpected(node, key);
        RecordType.RefuseUnknownKeys(block, key, Keys);
        ModelText.CheckCollections(block, key);
        var baseName = new Block(block, key).Text(Base)?.Text ?? block.Replaced?.Text;
        var origin = baseName is null ? block with { Entries = [] } : BuiltInModels.Block(baseName, $"{key}.{Base}");
        return new(ModelText.Merge(origin, block.Without(Base)), key);
    }

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries) =>
        Read(node, key);

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) =>
        value is MarkovModel { Name: { } name } ? name : ModelText.ToJson(((MarkovModel)value).Block)!;

    public override JsonObject Schema()
    {
        var builtIn = new JsonObject
        {
            ["enum"] = new JsonArray([.. BuiltInModels.Names.Select(name => JsonValue.Create(name))]),
        };
        var written = new JsonObject
        {
            ["type"] = "object",
            ["properties"] = new JsonObject(Keys.Select(name => KeyValuePair.Create<string, JsonNode?>(name, true))),
            ["additionalProperties"] = false,
        };
        return new JsonObject { ["anyOf"] = new JsonArray(builtIn, written) };
    }
}
