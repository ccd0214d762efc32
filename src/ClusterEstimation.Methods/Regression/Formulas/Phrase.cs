using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Models.Language;

namespace ClusterEstimation.Methods.Regression.Formulas;

/// <summary>A setting that is text in the model language. It keeps its place, so that errors can point into it.</summary>
[ReadBy(typeof(PhraseType))]
internal sealed record Phrase(Source Source)
{
    public string Text => Source.Text;
}

internal sealed class PhraseType : SettingType
{
    public override string Expected => "text";

    public override object Read(Node node, string key, object? defaultValue, SeriesResolver resolveSeries)
    {
        var source = new Source(node as ScalarNode ?? throw Unexpected(node, key), key);
        ExpressionParser.CheckSize(source);
        return new Phrase(source);
    }

    public override JsonNode Write(object value, string key, IDictionary<string, Series>? data) =>
        JsonValue.Create(((Phrase)value).Text);

    public override JsonObject Schema() => new TextType().Schema();
}
