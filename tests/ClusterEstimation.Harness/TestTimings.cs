using System.Text.Json;
using ClusterEstimation.Cluster;

namespace ClusterEstimation.Harness;

/// <summary>Carries a test's timings to the processes of <see cref="Child.TestClest"/> that it starts.</summary>
internal static class TestTimings
{
    private const string Variable = "TEST_TIMINGS";

    /// <summary>
    /// Saves, dials and removes sooner. Nodes may be silent as long as ever, since a busy machine delays them.
    /// </summary>
    public static ClusterTimings Brisk { get; } = new()
    {
        CheckpointEvery = TimeSpan.FromMilliseconds(200),
        RemoveAfter = TimeSpan.FromSeconds(2),
        RedialAfter = TimeSpan.FromMilliseconds(500),
        JoinEvery = TimeSpan.FromSeconds(1),
    };

    /// <summary>Those that this process was given, or else the product's.</summary>
    public static ClusterTimings Given =>
        Environment.GetEnvironmentVariable(Variable) is { } json ? JsonSerializer.Deserialize<ClusterTimings>(json)! : new();

    public static Dictionary<string, string> AsVariables(this ClusterTimings timings) =>
        new() { [Variable] = JsonSerializer.Serialize(timings) };
}
