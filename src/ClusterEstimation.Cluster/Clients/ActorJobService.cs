using Akka.Actor;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Clients;

/// <summary>Calls on the client actor, as tasks.</summary>
internal sealed class ActorJobService(IActorRef client) : IJobService
{
    public async Task<JobStatus> SubmitAsync(byte[] package, string key, int priority, CancellationToken cancellation) =>
        (await AskAsync<StatusReply>(new ClientActor.Submit(package, key, priority), cancellation)).Status;

    public async Task<JobStatus> StatusAsync(string job, TimeSpan wait, CancellationToken cancellation) =>
        (await AskAsync<StatusReply>(new GetStatus(job, wait), cancellation)).Status;

    public Task<byte[]> ResultAsync(string job, CancellationToken cancellation) => AskAsync<byte[]>(new GetResult(job), cancellation);

    public Task CheckReadyAsync(CancellationToken cancellation) => AskAsync<Ready>(new GetReadiness(), cancellation);

    // The client actor always answers, if only with a refusal.
    private async Task<TReply> AskAsync<TReply>(object request, CancellationToken cancellation) =>
        Replies.Expect<TReply>(await client.Ask(request, cancellation));
}
