using System.Text.Json;
using Akka.Actor;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Clients;

/// <summary>Calls on the client actor, as tasks. The actor is replaced when its node rejoins the cluster.</summary>
internal sealed class ActorJobService : IJobService
{
    private volatile Connection? _connection;

    /// <summary>Why this coordinator cannot open its store, and so has not joined its cluster.</summary>
    public string? StoreProblem { get; set; }

    public void Connect(ActorSystem system, IActorRef client) => _connection = new Connection(client, system.WhenTerminated);

    public async Task<JobStatus> SubmitAsync(Submission job, CancellationToken cancellation) =>
        (await AskAsync<StatusReply>(job, cancellation)).Status;

    public async Task<JobStatus> StatusAsync(string job, TimeSpan wait, CancellationToken cancellation) =>
        (await AskAsync<StatusReply>(new GetStatus(job, wait), cancellation)).Status;

    public async Task DownloadAsync(Download what, Func<Stream> open, CancellationToken cancellation)
    {
        async Task<byte[]?> LoadAsync(string name) =>
            await AskAsync<object>(new GetStored(what.Job, name), cancellation) as byte[];
        var files =
            new JobFiles(await StatusAsync(what.Job, TimeSpan.Zero, cancellation), new StoredJob(what.Job, LoadAsync));
        Stream? file = null;
        await foreach (var piece in files.Pieces(what))
            await (file ??= open()).WriteAsync(piece, cancellation);
    }

    public async Task<JobStatus> CancelAsync(string job, CancellationToken cancellation) =>
        (await AskAsync<StatusReply>(new CancelJob(job), cancellation)).Status is { HasEnded: true } ended
            ? ended
            : throw new ClusterException(
                ClusterProblem.Unavailable, "The job has stopped, but the store has not recorded that, so a restart of the coordinator would resume it.");

    public Task DeleteAsync(string job, CancellationToken cancellation) => AskAsync<Acknowledged>(new DeleteJob(job), cancellation);

    public async Task<JobStatus[]> JobsAsync(CancellationToken cancellation) =>
        JsonSerializer.Deserialize(await AskAsync<byte[]>(new ListJobs(), cancellation), ClusterJson.Default.JobStatusArray)!;

    public async Task<NodeStatus[]> NodesAsync(CancellationToken cancellation) =>
        JsonSerializer.Deserialize(await AskAsync<byte[]>(new ListNodes(), cancellation), ClusterJson.Default.NodeStatusArray)!;

    public Task CheckReadyAsync(bool evenIfFull, CancellationToken cancellation) => AskAsync<Acknowledged>(new GetReadiness(evenIfFull), cancellation);

    private async Task<TReply> AskAsync<TReply>(object request, CancellationToken cancellation)
    {
        if (_connection is { Closed.IsCompleted: false } connection)
        {
            var reply = connection.Client.Ask(request, cancellation);
            if (await Task.WhenAny(reply, connection.Closed) == reply)
                return Replies.Expect<TReply>(await reply);
        }

        if (StoreProblem is { } problem)
        {
            var kind = request is Submission ? ClusterProblem.NotAccepting : ClusterProblem.Unavailable;
            return Replies.Expect<TReply>(Replies.StoreDown(kind, problem));
        }

        throw new ClusterException(ClusterProblem.Unavailable, "This node is not in a cluster just now.");
    }

    private sealed record Connection(IActorRef Client, Task Closed);
}
