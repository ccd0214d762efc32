using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Settings;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Numerics.Streams;

namespace ClusterEstimation.Jobs;

/// <summary>One combination of checked settings. A job without <c>vary</c> has one.</summary>
/// <remarks>Its seed is a <see cref="JobSeed"/>.</remarks>
internal sealed record Design(Method Method, object Settings, long Seed)
{
    public const string SuspectData = "suspect-data";

    /// <summary>Its values of the job's varied keys.</summary>
    public IReadOnlyList<Datum> Labels { get; init; } = [];

    public StudySettings StudySettings => (StudySettings)Settings;

    public StudyLayout Layout => field ??= ((IStudy)Method).Layout(Settings);

    /// <summary>A digest of all that a study's replications depend on. It leaves out defaults, so a setting added later does not change it.</summary>
    public string Identity
    {
        get
        {
            var own = Describe();
            foreach (var common in RecordType.Of(Settings is ComparingSettings ? typeof(ComparingSettings) : typeof(StudySettings)).Fields)
                own.Remove(common.Name);
            return DigestWithoutDefaults(own);
        }
    }

    /// <summary>The same for all that its result depends on, the labels of its data included.</summary>
    public string FullIdentity
    {
        get
        {
            var data = new OrderedDictionary<string, Series>();
            var own = Describe(data);
            own["data labels"] = string.Join(' ', data.Values.Select(series => series.LabelsDigest));
            return DigestWithoutDefaults(own);
        }
    }

    public static string DigestOf(JsonNode json) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(json.ToJsonString())));

    public Plan<Experiment> Prepare() => ((IStudy)Method).Prepare(Settings, Seed);

    /// <summary>Every setting with its default filled in, and each data set as a digest, collected in <paramref name="data"/> by key.</summary>
    public JsonObject Describe(IDictionary<string, Series>? data = null)
    {
        var description = Method.SettingsType.Write(Settings, key: "", data);
        description.Insert(0, "method", Method.Name);
        description.Insert(1, "seed", JobSeed.Written(Seed));

        // The original generator goes unnamed, so that jobs from before there was a choice keep their digests.
        if (JobSeed.GeneratorOf(Seed) is not Generator.Original and var generator)
            description.Insert(2, GeneratorKey.Name, ChoiceType.Word(generator));
        return description;
    }

    /// <summary>A reader of the result alone must learn that the data may have been misread.</summary>
    public Result WithDoubtsOfData(Result result)
    {
        var data = new OrderedDictionary<string, Series>();
        Describe(data);
        var doubts = data.Values.SelectMany(series => series.Doubts).Distinct().Select(doubt => new ResultWarning(SuspectData, doubt));
        return result with { Warnings = [.. doubts, .. result.Warnings] };
    }

    private string DigestWithoutDefaults(JsonObject description)
    {
        RemoveDefaults(description, Method.SettingsType.Write(Method.SettingsType.Create(), key: "", data: null));
        if (Method.CorrectionOf(Settings) is { } correction)
            description["corrected"] = correction;
        return DigestOf(description);
    }

    private static void RemoveDefaults(JsonObject block, JsonObject defaults)
    {
        foreach (var (key, usual) in defaults.Where(entry => block.ContainsKey(entry.Key)))
        {
            if (JsonNode.DeepEquals(block[key], usual))
                block.Remove(key);
            else if (block[key] is JsonObject inner && usual is JsonObject innerDefaults)
                RemoveDefaults(inner, innerDefaults);
        }
    }
}
