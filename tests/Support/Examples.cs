using System.Collections.Concurrent;
using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Methods;

namespace ClusterEstimation.Tests;

/// <summary>The example jobs of the built-in methods.</summary>
internal static class Examples
{
    private static readonly ConcurrentDictionary<string, Lazy<Result>> Results = new();

    public static IReadOnlyList<string> Names { get; } =
    [
        .. Directory.GetFiles(Repository.File("examples"), "*.yaml", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.File("examples"), path).Replace('\\', '/'))
            .Where(name => name.Split('/')[0] is not ("own-method" or "scripts")).Order(StringComparer.Ordinal),
    ];

    /// <summary>Their numbers depend on the interpreter, so they have no pins, and the system tests run them.</summary>
    public static IReadOnlyList<string> OfScripts { get; } = ["scripts/study.yaml", "scripts/search.yaml", "scripts/set.yaml"];

    public static Job Job(string name, params string[] overrides) =>
        SeriesReader.Load(Repository.File($"examples/{name}"), overrides, BuiltInMethods.Catalogue).Job;

    /// <summary>Each is run once, however many tests look at it.</summary>
    public static Result ResultOf(string name) => Results.GetOrAdd(name, _ => new(() => Run(Job(name)).Result)).Value;

    /// <summary>The result as it is written and read back, which is what reports are made from.</summary>
    public static ResultDocument Run(Job job)
    {
        var document = new ResultDocument(job.Method.Name, job.Describe(), job.RunInline());
        return ResultReader.Read(ResultWriter.Write(document));
    }
}
