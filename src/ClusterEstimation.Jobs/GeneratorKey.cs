using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Jobs;

/// <summary>The key of a job that chooses its random number generator.</summary>
internal static class GeneratorKey
{
    public const string Name = "generator";

    public const string Description =
        "The random number generator. Regression studies, and sme with statistics, always simulate with the fast one.";

    public static ChoiceType Type => field ??= ChoiceType.Of(typeof(Generator));

    /// <summary>A method of the user's own makes its own streams, and is handed the seed as it was written.</summary>
    public static bool IsOfferedBy(Method method) => Fingerprints.IsBuiltIn(method);

    public static Generator Read(MapNode job, Method method) =>
        job[Name] is { } written and not NullNode && IsOfferedBy(method)
        ? (Generator)Type.Read(written, Name, defaultValue: null, (_, _) => throw new NotSupportedException())
        : Generator.Original;

    public static JsonObject Schema()
    {
        var schema = Type.Schema();
        schema["description"] = Description;
        return schema;
    }
}
