using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Methods.SimulatedMoments.Moments;
using ClusterEstimation.Models.Language;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>A checked model in the model language: its parameters, equations and moments. In a job file it is a built-in name or a block.</summary>
[ReadBy(typeof(ModelType))]
public sealed class MarkovModel
{
    private static readonly ConcurrentDictionary<string, MarkovModel> Shipped = new();

    private readonly string _key;

    internal MarkovModel(MapNode block, string key, string? name = null)
    {
        (Block, _key, Name) = (block, key, name);
        Conditions = MomentBuilder.Build(block, key);
    }

    /// <summary>Null unless this is a built-in model, unchanged.</summary>
    public string? Name { get; }

    /// <summary>As written, with its base merged in.</summary>
    internal MapNode Block { get; }

    /// <summary>Its moments, with the process that they are moments of.</summary>
    internal MomentConditions Conditions { get; }

    /// <summary>A model that ships with the product, such as <c>ar1</c> or <c>cir</c>.</summary>
    /// <exception cref="InputException">There is none of that name.</exception>
    public static MarkovModel BuiltIn(string name) => Shipped.GetOrAdd(name, _ => new(BuiltInModels.Block(name, "model"), "model", name));

    /// <summary>Reads what would stand under <c>model</c> in a job file.</summary>
    /// <exception cref="InputException">It is not a valid model; the message gives the line and column.</exception>
    public static MarkovModel Parse(string yaml) => ModelType.Read(YamlReader.ReadFile(yaml, "The model"), "model");

    /// <summary>This model with some parameters fixed at these values.</summary>
    internal MarkovModel Fixing(IReadOnlyDictionary<string, double>? values, string key)
    {
        if (values is null or { Count: 0 })
            return this;
        RequireParameters(values.Keys, [.. Conditions.Process.ParameterValues.Keys], key);
        var block = values.Aggregate(Block, (changed, one) =>
            changed.With(["parameters", one.Key], new ScalarNode(Block.Place, one.Value.ToString(CultureInfo.InvariantCulture))));
        return new(block, _key);
    }

    /// <summary>Whether the two are written alike in all that makes a sample, but for their parameters.</summary>
    internal bool HasDynamicsOf(MarkovModel other) => Array.TrueForAll(
        ["constants", "solver", "shocks", "equations", "substeps", "aggregate", "system"],
        key => JsonNode.DeepEquals(ModelText.ToJson(Block[key]), ModelText.ToJson(other.Block[key])));

    internal static void RequireParameters(IEnumerable<string> written, IReadOnlyList<string> known, string key, string kind = "parameter")
    {
        if (written.FirstOrDefault(name => !known.Contains(name)) is { } unknown)
            throw new SettingException($"{key}.{unknown}", $"the model has no such {kind}. {Wording.Suggest(unknown, known, $"{kind}s")}");
    }
}
