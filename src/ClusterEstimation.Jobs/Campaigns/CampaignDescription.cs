using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>The <c>job</c> of a campaign's result.</summary>
internal static class CampaignDescription
{
    /// <summary>The settings that the designs share, and <c>vary</c>. What differs without being listed there, such as a digest, is a list by design.</summary>
    public static JsonObject Of(Job job)
    {
        var description = Common([.. job.Designs.Select(design => design.Describe())], prefix: "", job.Varied);
        description[Variation.Block] = new JsonObject(job.Varied.Select((key, i) => KeyValuePair.Create<string, JsonNode?>(
            key, new JsonArray([.. job.Designs.Select(design => design.Labels[i]).Distinct().Select(DatumJson.Write)]))));
        return description;
    }

    private static JsonObject Common(List<JsonObject> blocks, string prefix, IReadOnlyList<string> varied)
    {
        var common = new JsonObject();
        foreach (var key in blocks.SelectMany(block => block.Select(entry => entry.Key)).Distinct())
        {
            var values = blocks.ConvertAll(block => block[key]);
            if (values.TrueForAll(value => value is JsonObject))
                common[key] = Common([.. values.Cast<JsonObject>()], $"{prefix}{key}.", varied);
            else if (varied.Contains(prefix + key) && !values.Exists(value => value is JsonObject))
                continue;
            else if (values.TrueForAll(value => JsonNode.DeepEquals(value, values[0])))
                common[key] = values[0]?.DeepClone();
            else
                common[key] = new JsonObject { ["by_design"] = new JsonArray([.. values.Select(value => value?.DeepClone())]) };
        }

        return common;
    }
}
