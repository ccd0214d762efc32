namespace ClusterEstimation.Jobs.Settings;

/// <summary>Where the user wrote something: a file with its line and column, or a command-line option, which has neither.</summary>
internal readonly record struct Place(string Source, long Line = 0, long Column = 0)
{
    public override string ToString() => Line == 0 ? Source : $"{Source}, line {Line}, column {Column}";

    public InputException Error(string problem) => new($"{this}: {problem}");
}

/// <summary>Part of a job as it was written, before it has a type.</summary>
internal abstract record Node(Place Place)
{
    /// <summary>How to name this in a message that begins "expected …, not".</summary>
    public string Shown => this switch
    {
        ScalarNode scalar => Wording.Quote(scalar.Text),
        ListNode => "a list",
        MapNode => "a block of keys",
        _ => "nothing",
    };
}

internal sealed record NullNode(Place Place) : Node(Place);

internal sealed record ScalarNode(Place Place, string Text) : Node(Place)
{
    /// <summary>The column of its first character, where the text stands in its file just as it reads; otherwise null.</summary>
    public long? TextColumn { get; init; }

    /// <summary>Whether it is text for certain, however much it looks like a number.</summary>
    public bool IsQuoted { get; init; }
}

internal sealed record ListNode(Place Place, IReadOnlyList<Node> Items) : Node(Place);

internal sealed record MapEntry(string Key, Place KeyPlace, Node Value);

internal sealed record MapNode(Place Place, IReadOnlyList<MapEntry> Entries) : Node(Place)
{
    /// <summary>The single word that stood here before <c>--set</c> or <c>vary</c> put a key beneath it.</summary>
    public ScalarNode? Replaced { get; init; }

    /// <summary>For a data block that reads one column of a panel, the column of the panel's value.</summary>
    public string? PanelValue { get; init; }

    /// <summary>For a data block that reads a whole table, the column that is asked for now.</summary>
    public TablePart? TablePart { get; init; }

    /// <summary>
    /// For a data block that reads one of several roles, the blocks of all. They keep the span that they share.
    /// </summary>
    public IReadOnlyList<MapNode> Alongside { get; init; } = [];

    public Node? this[string key] => Entries.FirstOrDefault(entry => entry.Key == key)?.Value;

    public MapNode Without(params string[] keys) => this with { Entries = [.. Entries.Where(entry => !keys.Contains(entry.Key))] };

    /// <summary>A copy with the value at a path of keys replaced or added: in a list of blocks, in each.</summary>
    public MapNode With(ReadOnlySpan<string> path, Node value)
    {
        var (key, old) = (path[0], this[path[0]]);
        var rest = path[1..].ToArray();
        var inner = old switch
        {
            _ when rest.Length == 0 => value,
            ListNode { Items: [_, ..] } list when list.Items.All(item => item is MapNode) =>
                list with { Items = [.. list.Items.Select(item => ((MapNode)item).With(rest, value))] },
            _ => (old as MapNode ?? new MapNode(value.Place, []) { Replaced = old as ScalarNode }).With(rest, value),
        };
        var entry = new MapEntry(key, value.Place, inner);

        // A key keeps its position, since a model's constants and parameters are in order.
        return this with { Entries = old is null ? [.. Entries, entry] : [.. Entries.Select(other => other.Key == key ? entry : other)] };
    }

    /// <summary>The place of a dotted key or, where it was left to its default, of the nearest block around it.</summary>
    public Place PlaceOf(string dottedKey)
    {
        var place = new Place(Place.Source);
        Node? node = this;
        foreach (var key in dottedKey.Split('.'))
        {
            node = (node as MapNode)?[key];
            place = node?.Place ?? place;
        }

        return place;
    }
}
