using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Tests.Cli;

internal static class Clest
{
    public static string Example => Repository.File("examples/bubble.yaml");

    public static string[] Set(params string[] assignments) => [.. assignments.SelectMany(assignment => new[] { "--set", assignment })];

    public static Task<Outcome> RunAsync(this Scratch scratch, params string[] arguments) => Child.RunAsync([.. Child.Clest, .. arguments], folder: scratch.Root);

    /// <summary>The bytes of a job that ran as a plain function, with no actor anywhere.</summary>
    public static byte[] Undisturbed(Job job) => ResultWriter.Write(new ResultDocument(job.Method.Name, job.Describe(), job.CreatePlan().RunInline()));

    public static byte[] Undisturbed(string path, params string[] assignments) =>
        Undisturbed(JobFile.Load(path, assignments, TestMethods.Catalogue, SeriesReader.Read).Job);
}
