using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Models.Language;

/// <summary>One piece of a model's text, which can point at any of its characters.</summary>
/// <param name="Node">The text and its place.</param>
/// <param name="Key">Its full key, for messages.</param>
internal sealed record Source(ScalarNode Node, string Key)
{
    public string Text { get; private init; } = Node.Text;

    /// <summary>Where <see cref="Text"/> starts in that of the node.</summary>
    private int Start { get; init; }

    public static Source Of(Node node, string key) => node is ScalarNode scalar
        ? new(scalar, key)
        : throw node.Place.Error($"{key}: expected a name or an expression, not {node.Shown}.");

    public static Source KeyOf(MapEntry entry, string key) =>
        new(new ScalarNode(entry.KeyPlace, entry.Key) { TextColumn = entry.KeyPlace.Column }, key);

    /// <summary>The text that stands, or counts as standing, from this character on.</summary>
    public Source Part(int start, string text) => this with { Start = Start + start, Text = text };

    public InputException Error(string problem) => Node.Place.Error($"{Key}: {problem}");

    public InputException Error(int offset, string problem) => Node.TextColumn is { } column && Node.Place.Line > 0
        ? (Node.Place with { Column = column + Start + offset }).Error($"{Key}: {problem}")
        : Node.Place.Error($"{Key}, character {Start + offset + 1} of {Wording.Quote(Node.Text)}: {problem}");
}
