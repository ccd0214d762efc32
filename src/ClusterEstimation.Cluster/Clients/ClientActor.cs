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
    private readonly bool _hasToken;

    public ClientActor(NodeContext node, IActorRef coordinator)
    {
        (_coordinator, _shelf, _fetcher) = (coordinator, node.Shelf, node.Fetcher(Context.System));
        _hasToken = node.HasToken == true;
        Receive<Submission>(submit => Answer(SubmitAsync(submit)));
        Receive<IWireMessage>(request => Answer(AskAsync(request, request switch
        {
            GetStatus status => status.Wait + Patience,
            GetReadiness => TimeSpan.FromSeconds(1),
            GetStored => 6 * Patience,
            _ => Patience,
        })));
    }

    /// <summary>The same key and package always make the same id, so a submission that is repeated makes no second job.</summary>
    public static string IdOf(BlobRef package, string key) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{package.Sha256}/{key}")), 0, 8);

    private void Answer(Task<object> reply) => reply.PipeTo(Sender, Self, failure: Replies.Refuse);

    private async Task<object> SubmitAsync(Submission submit)
    {
        using var package = _shelf.Put(submit.Package);
        var key = submit.Key.Length <= Submission.LongestKey ? submit.Key : null;
        var request = new SubmitJob(
            IdOf(package.Blob, submit.Key), package.Blob, submit.Priority, submit.Name, key, submit.Extends, _hasToken);
        return await AskAsync(request, BlobFetcher.TimeToAllow(submit.Package.Length));
    }

    private async Task<object> AskAsync(IWireMessage request, TimeSpan patience)
    {
        try
        {
            var reply = await _coordinator.Ask(request, patience);
            if (reply is not BlobReply large)
                return reply;
            var bytes = await _fetcher.FetchAsync(large.Blob, Address.Parse(large.Holder));
            _coordinator.Tell(new BlobFetched(large.Blob), ActorRefs.NoSender);
            return bytes;
        }
        catch (AskTimeoutException)
        {
            return new Refusal(ClusterProblem.Unavailable, "No coordinator answers. It may be starting, or failing over to another node.");
        }
    }
}
