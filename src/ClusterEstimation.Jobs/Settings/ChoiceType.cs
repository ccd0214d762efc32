using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace ClusterEstimation.Jobs.Settings;

/// <summary>One of a few words: an enum in kebab case unless it names its own word, or true and false.</summary>
internal sealed class ChoiceType(IReadOnlyList<(string Word, object Value)> choices) : SettingType
{
    public override string Expected => $"one of {string.Join(", ", choices.Select(choice => choice.Word))}";

    public static ChoiceType Of(Type enumType) => new([.. Enum.GetValues(enumType).Cast<Enum>().Select(value => (Word(value), (object)value))]);

    /// <summary>An enum's value as a job file spells it.</summary>
    public static string Word(Enum value) =>
        value.GetType().GetField(value.ToString())?.GetCustomAttribute<JsonStringEnumMemberNameAttribute>()?.Name ??
        JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries) =>
        choices.FirstOrDefault(choice => choice.Word.Replace('_', '-').Equals((node as ScalarNode)?.Text.Replace('_', '-'), StringComparison.OrdinalIgnoreCase))
            .Value
        ?? throw Unexpected(node, key);

    public override void Check(object value, string key)
    {
        if (!choices.Any(choice => choice.Value.Equals(value)))
            throw new SettingException(key, $"expected {Expected}, not {value}.");
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) =>
        value is bool flag ? JsonValue.Create(flag) : JsonValue.Create(choices.First(choice => choice.Value.Equals(value)).Word);

    public override JsonObject Schema() => new() { ["enum"] = new JsonArray([.. choices.Select(choice => Write(choice.Value, "", null))]) };
}
