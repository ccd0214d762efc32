using System.Text.Json;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Files;

/// <summary>A <c>report</c> block with the file that it stands in, for the places in messages.</summary>
internal sealed class LayoutFile
{
    public const string Key = "report";

    private const int MostExhibits = 100;

    private static readonly JsonSerializerOptions Indented = new(ResultWriter.ReadableJson) { WriteIndented = true };

    private readonly MapNode _root;

    /// <param name="root">A job, or a file with no other key.</param>
    public LayoutFile(MapNode root)
    {
        _root = root;
        Layout = new ReportLayout();
        if (root[Key] is null or NullNode)
            return;
        try
        {
            Layout = (ReportLayout)Type.Read(root[Key]!, Key, null, (_, _) => throw new NotSupportedException());
            Type.Check(Layout, Key);
            CheckNames(Layout.Tables ?? [], $"{Key}.tables");
            CheckNames(Layout.Figures ?? [], $"{Key}.figures");
        }
        catch (SettingException error)
        {
            throw Placed(error);
        }
    }

    public static LayoutFile Default { get; } = new(new MapNode(new Place("The default layout"), []));

    public static RecordType Type => RecordType.Of(typeof(ReportLayout));

    public ReportLayout Layout { get; }

    public bool IsDefault => _root[Key] is null or NullNode;

    /// <summary>As a file that <see cref="Parse"/> reads.</summary>
    public string Text => new JsonObject { [Key] = JsonOf(_root[Key]) }.ToJsonString(Indented) + "\n";

    /// <param name="text">A job file, of which only the block is read; or the block's own keys.</param>
    /// <param name="path">Where it is.</param>
    /// <param name="overrides">Each <c>report.KEY=VALUE</c>.</param>
    public static LayoutFile Parse(string text, string path, IEnumerable<string> overrides)
    {
        var written = YamlReader.ReadFile(text, path);
        var root = written as MapNode ?? throw written.Place.Error($"expected a block of keys, such as '{Key}: …'.");
        if (root[Key] is null && root["method"] is null)
            root = new MapNode(root.Place, [new MapEntry(Key, root.Place, root)]);
        if (overrides.FirstOrDefault(one => one.Split('.', '=')[0].Trim() != Key) is { } other)
            throw new InputException(
                $"--set {Wording.Quote(other)}: a report computes nothing, so only keys under '{Key}' can be set.");
        return new LayoutFile(overrides.Aggregate(root, JobEdits.Override));
    }

    /// <summary>Adds the file and the line.</summary>
    public InputException Placed(SettingException error) => _root.PlaceOf(error.Key).Error(error.Message);

    private static JsonNode? JsonOf(Node? node) => node switch
    {
        MapNode block => new JsonObject(block.Entries.Select(entry => KeyValuePair.Create(entry.Key, JsonOf(entry.Value)))),
        ListNode list => new JsonArray([.. list.Items.Select(JsonOf)]),
        _ => (node as ScalarNode)?.Text,
    };

    private static void CheckNames(IReadOnlyList<ExhibitLayout> exhibits, string key)
    {
        if (exhibits.Count > MostExhibits)
            throw new SettingException(key, $"there may be at most {MostExhibits}.");
        var names = exhibits.Select(exhibit => exhibit.Name).OfType<string>().ToList();
        if (names.Find(name => !FileSafeName.IsOne(name)) is { } wrong)
            throw new SettingException(
                key, $"the name {Wording.Quote(wrong)} must be up to 64 lower-case letters, digits and underscores.");
        if (names.Find(name => names.Count(other => other == name) > 1) is { } twice)
            throw new SettingException(key, $"two are called {Wording.Quote(twice)}.");
    }
}
