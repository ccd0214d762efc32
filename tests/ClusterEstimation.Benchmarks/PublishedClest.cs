using ClusterEstimation.Harness;

namespace ClusterEstimation.Benchmarks;

/// <summary>clest built as the README says. It is compiled ahead of time, which matters where a command lasts a second or two.</summary>
internal static class PublishedClest
{
    /// <summary>The command that starts it.</summary>
    public static async Task<string[]> BuildAsync(Scratch scratch)
    {
        using var publish = new Child(
        [
            Child.Clest[0], "publish", Repository.File("src/ClusterEstimation.Cli"), "-c", "Release", "-o", scratch["bin"], "-p:PublishReadyToRun=true",
            "--artifacts-path", Repository.File("results/publish"), "--disable-build-servers",
        ]);
        (await publish.EndAsync(TimeSpan.FromMinutes(15))).Succeeded();
        return [Child.Clest[0], scratch["bin/clest.dll"]];
    }
}
