using System.Globalization;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>One entry under <c>vary</c>: a full key, and the values written for it.</summary>
internal sealed record Variation(string Key, Place Place, IReadOnlyList<Node> Values)
{
    public const string Block = "vary";
    public const int MaxDesigns = 10_000;

    public string[] Path => Key.Split('.');

    /// <summary>Reads a job's <c>vary</c> block, in which nested keys may be dotted or nested.</summary>
    public static IReadOnlyList<Variation> Read(MapNode root)
    {
        if (root[Block] is null or NullNode)
            return [];
        var block = root[Block] as MapNode
            ?? throw root[Block]!.Place.Error($"vary: expected keys with lists of values, such as {{sample_size: [100, 500]}}, not {root[Block]!.Shown}.");
        List<Variation> all = [.. Flatten(block, prefix: "")];
        var designs = 1L;
        foreach (var (index, variation) in all.Index())
        {
            if ((designs *= variation.Values.Count) > MaxDesigns)
                throw variation.Place.Error($"vary: with {variation.Key} there are more than {MaxDesigns:N0} designs, which is the limit.");
            if (all.Take(index).FirstOrDefault(variation.Overlaps) is { } twin)
                throw variation.Place.Error($"vary: {twin.Key} and {variation.Key} set the same thing.");
        }

        return all;
    }

    /// <summary>For each design, the position of its value in each list. The last key changes fastest.</summary>
    public static IEnumerable<int[]> Combinations(IEnumerable<Variation> all) => all.Aggregate(
        (IEnumerable<int[]>)[[]], (chosen, variation) =>
            chosen.SelectMany(_ => Enumerable.Range(0, variation.Values.Count), (int[] a, int b) => (int[])[.. a, b]));

    public bool Overlaps(Variation other) => Sets(other) || other.Sets(this);

    /// <summary>Sets one value. A block adds to the one that is there, so that it can change several keys together.</summary>
    public MapNode Apply(MapNode root, int value) => Merge(root, Path, Values[value]);

    /// <summary>How tables name a value: as the design has it where that is a number or a word, and otherwise as it was written.</summary>
    public Datum Label(int value, JsonObject design)
    {
        var bound = Path.Aggregate((JsonNode?)design, (node, key) => ((node is JsonArray and [var first, ..] ? first : node) as JsonObject)?[key]);
        return (Values[value], bound is JsonArray and [JsonValue only] ? only : bound) switch
        {
            (ScalarNode or NullNode, JsonValue scalar) => DatumJson.Read(scalar),
            (ScalarNode written, _) => written.Text,
            var (other, _) => Flow(other),
        };
    }

    private static IEnumerable<Variation> Flatten(MapNode block, string prefix)
    {
        foreach (var (name, place, value) in block.Entries)
        {
            var key = prefix + name;
            if (key.Split('.') is var path && (path[0] is "method" or Block || path.Contains("") || path.Length > YamlReader.MaxDepth))
                throw place.Error($"vary: {Wording.Quote(key)} is not a setting that can be varied.");
            var found = value switch
            {
                NullNode => [],
                ListNode { Items.Count: 0 } => throw value.Place.Error($"vary: the list for {key} is empty."),
                ListNode list => [new Variation(key, place, list.Items)],
                MapNode range when range.Entries.Any(entry => entry is { Key: "points", Value: ScalarNode }) => [new Variation(key, place, Expand(range, key))],
                MapNode inner => Flatten(inner, $"{key}."),
                _ => throw value.Place.Error($"vary: expected a list of values or a range {{from, to, points}} for {key}, not {value.Shown}."),
            };
            foreach (var variation in found)
                yield return variation;
        }
    }

    private static List<Node> Expand(MapNode range, string key)
    {
        try
        {
            var grid = (Grid)new GridType(new NumberType(typeof(double))).Read(range, $"{Block}.{key}", null, (_, _) => throw new NotSupportedException());
            return [.. grid.Points.Select(point => new ScalarNode(range.Place, point.ToString(CultureInfo.InvariantCulture)))];
        }
        catch (SettingException error)
        {
            throw range.Place.Error(error.Message);
        }
    }

    private static Node? Find(Node? node, IEnumerable<string> path) => path.Aggregate(node, (inner, key) => (inner as MapNode)?[key]);

    private static MapNode Merge(MapNode root, string[] path, Node value) => value is MapNode block && Find(root, path) is MapNode
        ? block.Entries.Aggregate(root, (merged, entry) => Merge(merged, [.. path, entry.Key], entry.Value))
        : root.With(path, value);

    private static string Flow(Node node) => node switch
    {
        ScalarNode scalar => MethodManual.Flow(scalar.Text),
        ListNode list => $"[{string.Join(", ", list.Items.Select(Flow))}]",
        MapNode block => $"{{{string.Join(", ", block.Entries.Select(entry => $"{entry.Key}: {Flow(entry.Value)}"))}}}",
        _ => "null",
    };

    private bool Sets(Variation other) => other.Path.Take(Path.Length).SequenceEqual(Path)
        && Values.Any(value => value is not MapNode || Find(value, other.Path.Skip(Path.Length)) is not null);
}
