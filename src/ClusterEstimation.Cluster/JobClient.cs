using System.Net;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Security;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using Serilog;

namespace ClusterEstimation.Cluster;

/// <summary>How a program joins a cluster as a client.</summary>
public sealed record JobClientOptions
{
    /// <summary>The coordinators, as the nodes' <c>--join</c> names them.</summary>
    public required IReadOnlyList<DnsEndPoint> Coordinators { get; init; }

    /// <summary>
    /// What <c>clest nodes</c> calls this program's host. Beyond loopback it needs <see cref="Tls"/>.
    /// </summary>
    public string Host { get; init; } = "127.0.0.1";

    /// <summary>Follows the host in that name. The client listens on no port.</summary>
    public int Port { get; init; }

    /// <summary>The certificates, if the cluster uses TLS.</summary>
    public TlsFiles? Tls { get; init; }

    /// <summary>How long a call waits for a cluster that is starting or failing over.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(10);
}

/// <summary>
/// A client actor in your own process, which dials the leading coordinator with no HTTP in between, and follows it
/// through a failover. It logs to Serilog's static logger. Every call may throw <see cref="ClusterException"/>.
/// </summary>
public sealed class JobClient : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly PatientJobService _jobs;
    private readonly Task _membership;

    /// <summary>Starts to join the cluster. Calls wait until it has.</summary>
    /// <exception cref="InputException">The options cannot be used.</exception>
    public JobClient(JobClientOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var node = new NodeOptions
        {
            Role = NodeRole.Client,
            Host = options.Host,
            Port = options.Port,
            Join = options.Coordinators,
            Tls = options.Tls is null ? null : NodeCertificates.Load(options.Tls),
        };
        node.Validate();

        var actor = new ActorJobService();
        var context = new NodeContext("client", new MethodCatalogue(), new NodeLog(Log.ForContext("Node", "client")));
        _jobs = new PatientJobService(actor, options.Patience, _ => { });
        _membership = Task.Run(() => Membership.KeepAsync(node, context, actor, _stop.Token));
    }

    private PatientJobService Jobs => _stop.IsCancellationRequested ? throw new ObjectDisposedException(nameof(JobClient)) : _jobs;

    /// <summary>Submits a job, which is durable when this completes.</summary>
    /// <param name="job">From <see cref="Method{TSettings}.CreateJob"/>. The nodes must know its method.</param>
    /// <param name="priority">From −10 to 10; each step up doubles the job's share of the cluster.</param>
    /// <param name="key">Submitting the same job with the same key again gives the first one's status, not a second job.</param>
    /// <param name="cancellation">Stops the waiting, not the job.</param>
    public Task<JobStatus> SubmitAsync(Job job, int priority = 0, string? key = null, CancellationToken cancellation = default) =>
        Jobs.SubmitAsync(Pack(job, priority, key), cancellation);

    /// <summary>As <see cref="SubmitAsync"/>, but computes only what an earlier job has not.</summary>
    /// <param name="earlier">The id of that job, which may have failed or been cancelled.</param>
    /// <param name="job">The new job.</param>
    /// <param name="priority">From −10 to 10.</param>
    /// <param name="key">Names the submission.</param>
    /// <param name="cancellation">Stops the waiting, not the job.</param>
    public Task<JobStatus> ExtendAsync(string earlier, Job job, int priority = 0, string? key = null,
        CancellationToken cancellation = default) =>
        Jobs.SubmitAsync(Pack(job, priority, key) with { Extends = [earlier] }, cancellation);

    /// <summary>How a job is getting on.</summary>
    public Task<JobStatus> StatusAsync(string id, CancellationToken cancellation = default) => Jobs.StatusAsync(id, TimeSpan.Zero, cancellation);

    /// <summary>Waits for a job to end, and gives its result.</summary>
    /// <exception cref="JobFailedException">It failed or was cancelled.</exception>
    public async Task<Result> ResultAsync(string id, CancellationToken cancellation = default)
    {
        JobStatus status;
        do
            status = await Jobs.StatusAsync(id, TimeSpan.FromSeconds(5), cancellation);
        while (!status.HasEnded);
        status.EnsureSucceeded();
        return await ReadAsync(new Download(id, JobOutput.Result), cancellation);
    }

    /// <summary>
    /// The designs that a job has finished so far. If any is missing, the first warning is <c>partial-result</c>.
    /// </summary>
    public Task<Result> PartialResultAsync(string id, CancellationToken cancellation = default) =>
        ReadAsync(new Download(id, JobOutput.Result, MayBePartial: true), cancellation);

    /// <summary>Stops a job. One that has ended stays as it is.</summary>
    public Task<JobStatus> CancelAsync(string id, CancellationToken cancellation = default) => Jobs.CancelAsync(id, cancellation);

    /// <summary>Leaves the cluster. Jobs go on.</summary>
    public async ValueTask DisposeAsync()
    {
        if (_stop.IsCancellationRequested)
            return;
        await _stop.CancelAsync();
        await _membership;
        _stop.Dispose();
    }

    private static Submission Pack(Job job, int priority, string? key) =>
        new(JobPackage.Pack(job), key ?? Guid.NewGuid().ToString(), priority) { Name = job.Name };

    private async Task<Result> ReadAsync(Download result, CancellationToken cancellation) =>
        ResultReader.Read(await JobFiles.ReadAsync(Jobs, result, cancellation)).Result;
}
