using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>clest built as the README says. It is compiled ahead of time, which matters where a command lasts a second or two.</summary>
internal static class PublishedClest
{
    private static readonly Lazy<Task<string[]>> Built = new(BuildAsync);

    /// <summary>The command that starts it.</summary>
    public static Task<string[]> CommandAsync() => Built.Value;

    private static async Task<string[]> BuildAsync()
    {
        var folder = Repository.File("results/publish");
        using var publish = new Child(
        [
            Child.Clest[0], "publish", Repository.File("src/ClusterEstimation.Cli"), "-c", "Release", "-o",
            $"{folder}/clest",
            "-p:PublishReadyToRun=true", "--artifacts-path", folder, "--disable-build-servers",
        ]);
        (await publish.EndAsync(TimeSpan.FromMinutes(15))).Succeeded();
        return [Child.Clest[0], $"{folder}/clest/clest.dll"];
    }
}
