using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Methods.SimulatedMoments;

/// <summary>The files in <c>Models/</c>, which are read just as a user's model is.</summary>
internal static class BuiltInModels
{
    public static IReadOnlyList<string> Names { get; } =
        ["ar1", "ma1", "sv", "cir", "ckls", "het", "brock", "brock-taste", "brock-numerical", "brock-taste-numerical"];

    /// <exception cref="SettingException">There is no model of that name.</exception>
    public static void Require(string name, string key)
    {
        if (!Names.Contains(name))
        {
            throw new SettingException(
                key, $"there is no built-in model {Wording.Quote(name)}. {Wording.Suggest(name, Names, "models")}");
        }
    }

    public static string Text(string name, string key)
    {
        Require(name, key);
        using var reader = new StreamReader(typeof(BuiltInModels).Assembly.GetManifestResourceStream($"{name}.yaml")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    public static MapNode Block(string name, string key) =>
        (MapNode)YamlReader.ReadFile(Text(name, key), $"The built-in model {name}");
}
