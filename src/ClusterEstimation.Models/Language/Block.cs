using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Models.Language;

/// <summary>Reads the keys of one block of a model. A key that is left out is an empty list or block.</summary>
internal sealed record Block(MapNode Node, string Key)
{
    public Node? this[string name] => Node[name] is NullNode ? null : Node[name];

    /// <summary>A block, or a value written alone that stands for one key of it.</summary>
    public static Block OrShorthand(Node written, string key, string shorthandFor) =>
        new(written as MapNode ?? new MapNode(written.Place, [new MapEntry(shorthandFor, written.Place, written)]), key);

    public string KeyOf(string name) => $"{Key}.{name}";

    public InputException Error(string name, string problem) =>
        (Node[name] ?? Node).Place.Error($"{KeyOf(name)}: {problem}");

    public Source? Text(string name) => this[name] is { } node ? Source.Of(node, KeyOf(name)) : null;

    /// <summary>A list, which may be written as its one item.</summary>
    public IReadOnlyList<Node> Items(string name) => this[name] switch
    {
        null => [],
        ListNode list => list.Items,
        var one => [one],
    };

    public IEnumerable<Source> Texts(string name) => Items(name).Select(item => Source.Of(item, KeyOf(name)));

    public IEnumerable<(Source Name, Node Value)> Entries(string name) => this[name] switch
    {
        null => [],
        MapNode block => block.Entries.Select(entry => (Source.KeyOf(entry, KeyOf(name)), entry.Value)),
        var other => throw Error(name, $"expected a block of names with their values, not {other.Shown}."),
    };

    public IEnumerable<(Source Name, Source Value)> Definitions(string name) =>
        Entries(name).Select(entry => (entry.Name, Source.Of(entry.Value, $"{KeyOf(name)}.{entry.Name.Text}")));

    public T? Value<T>(string name, SettingAttribute? bounds = null)
        where T : struct
    {
        if (this[name] is not { } node)
            return null;
        try
        {
            var type = SettingType.For(typeof(T), bounds ?? new SettingAttribute(""));
            return (T)type.Read(node, KeyOf(name), null, (_, _) => throw new NotSupportedException());
        }
        catch (SettingException error)
        {
            throw Error(name, error.Problem);
        }
    }
}
