using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods;

/// <summary>Parameters by name, each with its grid, or null for an automatic one.</summary>
[ReadBy(typeof(AxesType))]
internal sealed record Axes(IReadOnlyList<(string Name, Grid? Grid)> All);

/// <summary>A list of names, or a block with a grid or 'auto' for each. It travels as a list, whose order is kept.</summary>
internal sealed class AxesType : SettingType
{
    private const string Automatic = "auto";

    private static readonly SettingType OfGrid = For(typeof(Grid), new SettingAttribute(""));

    public override string Expected => "a list of parameters, or a block with a grid for each";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        Grid? GridOf(MapEntry entry) => entry.Value is ScalarNode { Text: Automatic }
            ? null
            : (Grid)OfGrid.Read(entry.Value, $"{key}.{entry.Key}", null, resolveSeries);
        IEnumerable<(string, Grid?)> Of(Node written) => written switch
        {
            ScalarNode name => [(name.Text, null)],
            MapNode block => block.Entries.Where(entry => entry.Value is not NullNode).Select(entry => (entry.Key, GridOf(entry))),
            _ => throw Unexpected(written, key),
        };

        return new Axes([.. node is ListNode list ? list.Items.SelectMany(Of) : Of(node)]);
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) => new JsonArray(
    [
        .. ((Axes)value)
        .All.Select(axis =>
            axis.Grid is null ? (JsonNode)axis.Name : new JsonObject { [axis.Name] = OfGrid.Write(axis.Grid, key, data) }),
    ]);

    public override JsonObject Schema() => new() { ["type"] = new JsonArray("string", "array", "object") };
}
