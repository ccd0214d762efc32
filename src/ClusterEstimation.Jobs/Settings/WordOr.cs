using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Settings;

/// <summary>A setting that is either one of a few words or a value, as in <c>lag: auto</c> and <c>lag: 12</c>.</summary>
public sealed record WordOr<TWord, TValue>
    where TWord : struct, Enum
    where TValue : notnull
{
    /// <summary>One of the words.</summary>
    public WordOr(TWord word) => Word = word;

    /// <summary>A value.</summary>
    public WordOr(TValue value) => Value = value;

    /// <summary>Null if this is a value.</summary>
    public TWord? Word { get; }

    /// <summary>Meaningful only where <see cref="Word"/> is null.</summary>
    public TValue? Value { get; }
}

internal sealed class WordOrType<TWord, TValue>(SettingType other) : SettingType
    where TWord : struct, Enum
    where TValue : notnull
{
    private readonly ChoiceType _words = ChoiceType.Of(typeof(TWord));

    public override string Expected => $"{_words.Expected}; or {other.Expected}";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        if (node is not ScalarNode { Text: [var first, ..] } || !char.IsLetter(first))
            return new WordOr<TWord, TValue>((TValue)other.Read(node, key, null, resolveSeries));
        try
        {
            return new WordOr<TWord, TValue>((TWord)_words.Read(node, key, null, resolveSeries));
        }
        catch (SettingException)
        {
            throw Unexpected(node, key);
        }
    }

    public override void Check(object value, string key) => Part(value).Type.Check(Part(value).Value, key);

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) => Part(value).Type.Write(Part(value).Value, key, data);

    public override JsonObject Schema() => new() { ["anyOf"] = new JsonArray(_words.Schema(), other.Schema()) };

    private (SettingType Type, object Value) Part(object value) =>
        (WordOr<TWord, TValue>)value is var choice && choice.Word is { } word ? (_words, word) : (other, choice.Value!);
}
