using System.Text;
using Akka.Actor;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;

namespace ClusterEstimation.Tests.Cluster.Campaigns;

/// <summary>The actors in this process, on storage in memory. Disposing it is a crash.</summary>
internal sealed class Bench : IAsyncDisposable
{
    private readonly ActorSystem _system = LocalCluster.CreateSystem();
    private readonly MortalStorage.Life _life;

    /// <param name="storage">What it finds, and where it writes.</param>
    /// <param name="inStages">Whether every design is shared out in stages, as long ones are.</param>
    /// <param name="change">Makes any other change to its node.</param>
    public Bench(MortalStorage storage, bool inStages = false, Func<NodeContext, NodeContext> change = null)
    {
        var node = new NodeContext("test", TestMethods.Catalogue, Log.Log)
        {
            Timings = new() { CheckpointEvery = TimeSpan.FromMilliseconds(20) },
            Scheduling = inStages ? new() { WholeDesignSeconds = 0, MaxUnitBlocks = 1 } : new(),
            Limits = new() { CountsStrikes = false },
        };
        Jobs = new LocalCluster(_system, change?.Invoke(node) ?? node, _life = storage.NewLife(), threads: 2).Jobs;
    }

    public RecordedLog Log { get; } = new();

    public IJobService Jobs { get; }

    public Task Death => _life.Death;

    /// <summary>The <c>result.json</c> of a job that ran as a plain function.</summary>
    public static string Expected(Job job) =>
        Encoding.UTF8.GetString(
            ResultWriter.Write(new ResultDocument(job.Method.Name, job.Describe(), job.RunInline())));

    public async Task<string> SubmitAsync(Job job, string extends = null)
    {
        var submission = new Submission(JobPackage.Pack(job), $"{Guid.NewGuid()}")
        {
            Name = job.Name,
            Extends = extends is null ? null : [extends],
        };
        return (await Jobs.SubmitAsync(submission, default)).Id;
    }

    public Task<JobStatus> EndOfAsync(string id) => Jobs.StatusAsync(id, Child.Patience, default);

    public Task AwaitAsync(string id, Func<JobStatus, bool> holds) =>
        Wait.UntilAsync(
            async () => holds(await Jobs.StatusAsync(id, default, default)), () => "The job never got there.");

    public async Task<string> ResultAsync(string id)
    {
        (await EndOfAsync(id)).EnsureSucceeded();
        return Encoding.UTF8.GetString(await Jobs.ResultAsync(id, default));
    }

    public async Task<ResultDocument> PartialAsync(string id) => ResultReader.Read(await Jobs.PartialAsync(id));

    public async ValueTask DisposeAsync()
    {
        _life.Die();
        await _system.Terminate();
    }
}
