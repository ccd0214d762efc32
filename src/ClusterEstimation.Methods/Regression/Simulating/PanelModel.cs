using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Language;

namespace ClusterEstimation.Methods.Regression.Simulating;

/// <summary>A data-generating process as it was written. It is read only once the numbers of units and rows are known.</summary>
[ReadBy(typeof(PanelModelType))]
internal sealed record PanelModel(MapNode Block, string Key);

internal sealed class PanelModelType : SettingType
{
    private static readonly string[] Keys = ["parameters", "constants", "shocks", "initial", "equations", "burn", "fixed", "observed"];

    public override string Expected => "a block in the model language";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        var block = node as MapNode ?? throw Unexpected(node, key);
        RecordType.RefuseUnknownKeys(block, key, Keys);
        ModelText.CheckCollections(block, key);
        return new PanelModel(block, key);
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) =>
        ModelText.ToJson(((PanelModel)value).Block)!;

    public override JsonObject Schema() => new()
    {
        ["type"] = "object",
        ["properties"] = new JsonObject(Keys.Select(name => KeyValuePair.Create<string, JsonNode?>(name, true))),
        ["additionalProperties"] = false,
    };
}

/// <summary>A process with a value for every parameter.</summary>
internal record PanelTruth
{
    [Setting("The process that makes the samples: its parameters, shocks and equations.",
        Example = "{parameters: {beta: 1}, shocks: [x, e], equations: [y = beta * x + e]}")]
    public required PanelModel Model { get; init; }

    [Setting("Values of parameters, in place of the model's.", Example = "{beta: 0.5}")]
    public IReadOnlyDictionary<string, double>? Parameters { get; init; }

    [Setting("Dates discarded before each unit's first row, in place of the model's burn.", AtLeast = 0, AtMost = ModelLimits.Burn,
        Example = "0")]
    public int? Burn { get; init; }
}
