using System.Text.Json.Nodes;

namespace ClusterEstimation.Jobs.Results;

/// <summary>The contents of <c>result.json</c>.</summary>
/// <param name="Method">The method's name.</param>
/// <param name="Job">Every setting, with the data as a digest.</param>
/// <param name="Result">What was found.</param>
internal sealed record ResultDocument(string Method, JsonObject Job, Result Result)
{
    public const int Format = 1;

    /// <summary>Whether some of the job's designs are missing from it.</summary>
    public bool IsPartial { get; init; }
}
