using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Jobs.Files;

/// <summary>Turns a job as written into a checked job, adding the place to any problem with a setting.</summary>
internal static class JobBinder
{
    public static readonly NumberType SeedType = new(typeof(long), new SettingAttribute("") { AtLeast = 0 });

    private static readonly string[] CommonKeys = ["method", "seed", Variation.Block];

    /// <summary>No result depends on these.</summary>
    private static readonly string[] KeysBesideTheJob = [JobName.Key, LayoutFile.Key];

    public static Job Bind(MapNode root, MethodCatalogue catalogue, SeriesResolver resolveSeries)
    {
        var variations = Variation.Read(root);
        var designs = new List<Design>();
        var size = new JobSize(
            variations.Aggregate(1, (count, variation) => count * variation.Values.Count), variations.Count);
        foreach (var choice in Variation.Combinations(variations))
        {
            var written = variations.Zip(choice).OrderBy(pair => pair.First.Path.Length).Aggregate(root, (node, pair) => pair.First.Apply(node, pair.Second));
            var design = BindDesign(written, catalogue, resolveSeries);
            var description = design.Describe();
            Placed(written, () => size.Add(design, description));
            designs.Add(design with { Labels = [.. variations.Zip(choice, (variation, value) => variation.Label(value, description))] });
        }

        foreach (var (index, variation) in variations.Index())
        {
            if (designs.Select(design => design.Labels[index]).Distinct().Count() < variation.Values.Count)
                throw variation.Place.Error($"vary: the list for {variation.Key} has a value twice.");
        }

        if (variations.FirstOrDefault(variation => variation.Key == JobName.Key) is { } named
            && !HasOwn(designs[0].Method, JobName.Key))
            throw named.Place.Error("vary: a job has one name, which cannot be varied.");
        if (variations.FirstOrDefault(variation => variation.Path[0] == LayoutFile.Key) is { } shown
            && !HasOwn(designs[0].Method, LayoutFile.Key))
            throw shown.Place.Error("vary: a job has one report, which cannot be varied.");
        var job = new Job(designs, [.. variations.Select(variation => variation.Key)]);
        return root[JobName.Key] is null or NullNode || HasOwn(job.Method, JobName.Key)
            ? job
            : Placed(root, () => job.Named((root[JobName.Key] as ScalarNode)?.Text ?? ""));
    }

    /// <summary>Binds one combination of settings.</summary>
    public static Design BindDesign(MapNode root, MethodCatalogue catalogue, SeriesResolver resolveSeries) => Placed(root, () =>
    {
        var method = catalogue.Get(MethodName(root, catalogue));
        root = root.Without([.. KeysBesideTheJob.Where(key => !HasOwn(method, key))]);
        string[] common = GeneratorKey.IsOfferedBy(method) ? [.. CommonKeys, GeneratorKey.Name] : CommonKeys;
        RecordType.RefuseUnknownKeys(
            root, key: "", [.. common, .. method.SettingsType.Fields.Select(field => field.Name), .. KeysBesideTheJob]);
        var seed = root["seed"] is { } written and not NullNode ? (long)SeedType.Read(written, "seed") : Job.DefaultSeed;
        var generator = GeneratorKey.Read(root, method);
        var settings = method.SettingsType.Read(root.Without(common), key: "", defaultValue: null, resolveSeries);
        return method.CreateDesign(settings, seed) with { Seed = JobSeed.Of(seed, generator) };
    });

    /// <summary>Whether it has a setting called <c>name</c> or <c>report</c>, which then keeps that meaning.</summary>
    public static bool HasOwn(Method method, string key) => method.SettingsType.Fields.Any(field => field.Name == key);

    public static void Placed(MapNode root, Action check) => Placed(root, () =>
    {
        check();
        return true;
    });

    private static T Placed<T>(MapNode root, Func<T> bind)
    {
        try
        {
            return bind();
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
            RecordType.RefuseUnknownKeys(
                root, key: "",
                [.. KeysBesideTheJob, GeneratorKey.Name,
                .. CommonKeys.Union(catalogue.Methods.SelectMany(m => m.SettingsType.Fields).Select(f => f.Name))]);
        throw new SettingException("method", $"is missing; expected one of {string.Join(", ", catalogue.Methods.Select(method => method.Name))}.");
    }
}
