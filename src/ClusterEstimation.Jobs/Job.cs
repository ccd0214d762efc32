using System.Text.Json.Nodes;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Jobs;

/// <summary>A method with checked settings, their data and a seed: all that a result depends on.</summary>
public sealed class Job
{
    /// <summary>The seed of a job that names none.</summary>
    public const long DefaultSeed = 1;

    /// <summary>2^53 − 1: R and JavaScript would read a larger seed back from a result as another number.</summary>
    internal const long MaxSeed = (1L << 53) - 1;

    internal Job(Method method, object settings, long seed) => (Method, Settings, Seed) = (method, settings, seed);

    /// <summary>The method to run.</summary>
    public Method Method { get; }

    /// <summary>The seed of every random stream in the job.</summary>
    public long Seed { get; }

    internal object Settings { get; }

    internal Plan<Result> CreatePlan() => Method.CreateUntypedPlan(Settings, Seed).Select(result => result.WithNonFiniteNumbersFlagged());

    /// <summary>Every setting with its default filled in, and each data set as a digest, collected in <paramref name="data"/> by key.</summary>
    internal JsonObject Describe(IDictionary<string, Series>? data = null)
    {
        var description = Method.SettingsType.Write(Settings, key: "", data);
        description.Insert(0, "method", Method.Name);
        description.Insert(1, "seed", Seed);
        return description;
    }
}
