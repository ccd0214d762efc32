using System.Security.Cryptography;
using System.Text;
using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Clients;

/// <summary>The only way in. It offers packages to the coordinator, fetches results from it, and passes other requests on.</summary>
internal sealed class ClientActor : ReceiveActor
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    // The slowest transfer, checking and storing of a package that is still worth waiting for.
    private const double SlowestBytesPerSecond = 1e6;

    private readonly IActorRef _coordinator;
    private readonly BlobShelf _shelf;
    private readonly BlobFetcher _fetcher;

    public ClientActor(NodeContext node, IActorRef coordinator)
    {
        (_coordinator, _shelf, _fetcher) = (coordinator, node.Shelf, node.Fetcher(Context.System));
        Receive<Submit>(submit => Answer(SubmitAsync(submit)));
        Receive<GetResult>(request => Answer(FetchResultAsync(request)));
        Receive<IWireMessage>(request => Answer(AskAsync(request, (request as GetStatus)?.Wait ?? TimeSpan.Zero)));
    }

    /// <summary>The same key and package always make the same id, so a submission that is repeated makes no second job.</summary>
    private static string IdOf(Submit submit, BlobRef package) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{package.Sha256}/{submit.Key}")), 0, 8);

    private void Answer(Task<object> reply) => reply.PipeTo(Sender, Self, failure: Replies.Refuse);

    private async Task<object> SubmitAsync(Submit submit)
    {
        using var package = _shelf.Put(submit.Package);
        var request = new SubmitJob(IdOf(submit, package.Blob), package.Blob, submit.Priority);
        return await AskAsync(request, Patience + TimeSpan.FromSeconds(submit.Package.Length / SlowestBytesPerSecond));
    }

    private async Task<object> FetchResultAsync(GetResult request)
    {
        var reply = Replies.Expect<ResultReply>(await AskAsync(request, Patience));
        return await _fetcher.FetchAsync(reply.Result, Address.Parse(reply.Holder));
    }

    private async Task<object> AskAsync(IWireMessage request, TimeSpan extraTime)
    {
        try
        {
            return await _coordinator.Ask(request, Patience + extraTime);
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
