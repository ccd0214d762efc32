using System.Security.Cryptography;
using System.Text;
using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Clients;

/// <summary>The only way in. It offers packages to the coordinator, passes requests on, and fetches large answers. It always answers.</summary>
internal sealed class ClientActor : ReceiveActor
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly IActorRef _coordinator;
    private readonly BlobShelf _shelf;
    private readonly BlobFetcher _fetcher;

    public ClientActor(NodeContext node, IActorRef coordinator)
    {
        (_coordinator, _shelf, _fetcher) = (coordinator, node.Shelf, node.Fetcher(Context.System));
        Receive<Submit>(submit => Answer(SubmitAsync(submit)));
        Receive<IWireMessage>(request => Answer(AskAsync(request, request switch
        {
            GetStatus status => status.Wait + Patience,
            GetReadiness => TimeSpan.FromSeconds(1),
            GetResult or GetReplications => 6 * Patience,
            _ => Patience,
        })));
    }

    /// <summary>The same key and package always make the same id, so a submission that is repeated makes no second job.</summary>
    public static string IdOf(BlobRef package, string key) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{package.Sha256}/{key}")), 0, 8);

    private void Answer(Task<object> reply) => reply.PipeTo(Sender, Self, failure: Replies.Refuse);

    private async Task<object> SubmitAsync(Submit submit)
    {
        using var package = _shelf.Put(submit.Package);
        var request = new SubmitJob(IdOf(package.Blob, submit.Key), package.Blob, submit.Priority);
        return await AskAsync(request, BlobFetcher.TimeToAllow(submit.Package.Length));
    }

    private async Task<object> AskAsync(IWireMessage request, TimeSpan patience)
    {
        try
        {
            var reply = await _coordinator.Ask(request, patience);
            return reply is BlobReply large ? await _fetcher.FetchAsync(large.Blob, Address.Parse(large.Holder)) : reply;
        }
        catch (AskTimeoutException)
        {
            return new Refusal(ClusterProblem.Unavailable, "No coordinator answers. It may be starting, or failing over to another node.");
        }
    }

    /// <param name="Package">The job, packed.</param>
    /// <param name="Key">Names this submission.</param>
    /// <param name="Priority">Each step up doubles the job's share of the cluster.</param>
    public sealed record Submit(byte[] Package, string Key, int Priority);
}
