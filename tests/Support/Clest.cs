namespace ClusterEstimation.Tests;

internal static class Clest
{
    public static string Example => Repository.File("examples/bubble.yaml");

    /// <summary>
    /// For that example: sizes that are no multiple of a lane or a tile, and a drift at which paths overflow.
    /// </summary>
    public static string[] AwkwardGrid => ["draws=1001", "phi=[-1, -0.5, -0.1, 0, 0.2, 1, 45]", "lambda=[0, 0.3, 2]"];

    public static string[] Set(params string[] assignments) => [.. assignments.SelectMany(assignment => new[] { "--set", assignment })];

    public static Task<Outcome> RunAsync(this Scratch scratch, params string[] arguments) =>
        Child.RunAsync([.. Child.Clest, .. arguments], folder: scratch.Root);

    /// <summary>Writes a job of three stages that keeps one thread asleep for so long.</summary>
    public static string SlowJob(this Scratch scratch, int threadSeconds, string more = "") =>
        scratch.Write($"slow-{threadSeconds}.yaml", $"method: test.three-stages\nitems: {threadSeconds * 1000 / 3 / 20}\nmilliseconds: 20\n{more}");

    /// <summary>
    /// Writes a job that crawls through its second stage until <see cref="Hurry"/>, and then ends at once.
    /// </summary>
    public static string HeldJob(this Scratch scratch) =>
        scratch.Write("held.yaml", $"method: test.three-stages\nitems: 5000\nmilliseconds: 20\nhurry_file: '{scratch["hurry"]}'");

    public static void Hurry(this Scratch scratch) => scratch.Write("hurry", "");
}
