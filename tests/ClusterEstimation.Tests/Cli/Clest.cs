namespace ClusterEstimation.Tests.Cli;

internal static class Clest
{
    public static string Example => Repository.File("examples/bubble.yaml");

    public static string[] Set(params string[] assignments) => [.. assignments.SelectMany(assignment => new[] { "--set", assignment })];

    public static Task<Outcome> RunAsync(this Scratch scratch, params string[] arguments) =>
        Child.RunAsync([.. Child.Clest, .. arguments], folder: scratch.Root);

    /// <summary>Writes a job of three stages that keeps one thread asleep for so long.</summary>
    public static string SlowJob(this Scratch scratch, int threadSeconds, string more = "") =>
        scratch.Write($"slow-{threadSeconds}.yaml", $"method: test.three-stages\nitems: {threadSeconds * 1000 / 3 / 20}\nmilliseconds: 20\n{more}");
}
