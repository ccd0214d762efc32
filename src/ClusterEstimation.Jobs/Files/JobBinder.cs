using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Jobs.Files;

/// <summary>Turns a job as written into a checked job, adding the place to any problem with a setting.</summary>
internal static class JobBinder
{
    public static readonly NumberType SeedType = new(typeof(long), new SettingAttribute("") { AtLeast = 0 });

    private static readonly string[] CommonKeys = ["method", "seed"];

    public static Job Bind(MapNode root, MethodCatalogue catalogue, SeriesResolver resolveSeries)
    {
        try
        {
            var method = catalogue.Get(MethodName(root, catalogue));
            RecordType.RefuseUnknownKeys(root, key: "", [.. CommonKeys, .. method.SettingsType.Fields.Select(field => field.Name)]);
            var seed = root["seed"] is { } written and not NullNode ? (long)SeedType.Read(written, "seed") : Job.DefaultSeed;
            var settings = method.SettingsType.Read(root.Without(CommonKeys), key: "", defaultValue: null, resolveSeries);
            return method.CreateUntypedJob(settings, seed);
        }
        catch (SettingException error)
        {
            throw root.PlaceOf(error.Key).Error(error.Message);
        }
    }

    private static string MethodName(MapNode root, MethodCatalogue catalogue)
    {
        if (root["method"] is ScalarNode name)
            return name.Text;

        // A misspelling of "method" itself is best reported as one.
        if (root["method"] is null)
            RecordType.RefuseUnknownKeys(root, key: "", [.. CommonKeys.Union(catalogue.Methods.SelectMany(m => m.SettingsType.Fields).Select(f => f.Name))]);
        throw new SettingException("method", $"is missing; expected one of {string.Join(", ", catalogue.Methods.Select(method => method.Name))}.");
    }
}
