using System.Collections.Concurrent;
using System.Text;
using ClusterEstimation.Data;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Harness;

public static class Undisturbed
{
    // Several tests compare with one long job. A description names its settings and has a digest of its data.
    private static readonly ConcurrentDictionary<string, Lazy<byte[]>> Known = [];

    /// <summary>The <c>result.json</c> of a job that ran as a plain function, with no actor anywhere.</summary>
    public static byte[] Bytes(string jobFile, params string[] overrides)
    {
        var job = SeriesReader.Load(jobFile, overrides, TestMethods.Catalogue).Job;

        // The sleeps of a test job change no number, and need not be sat through again.
        var quick = job.Designs is [{ Settings: ThreeStagesSettings slow, Labels: [] }]
            ? new ThreeStages().CreateJob(slow with { Milliseconds = 0 }, job.Seed)
            : job;
        byte[] Run() => ResultWriter.Write(new ResultDocument(job.Method.Name, job.Describe(), quick.RunInline()));
        return [.. Known.GetOrAdd($"{job.Method.Name} {job.Describe().ToJsonString()}", _ => new(Run)).Value];
    }

    public static string Text(string jobFile, params string[] overrides) => Encoding.UTF8.GetString(Bytes(jobFile, overrides));
}
