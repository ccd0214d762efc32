using Akka.Actor;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Blobs;

/// <summary>Hands out chunks of what is on this node's shelf.</summary>
internal sealed class BlobServerActor : ReceiveActor
{
    public const string Name = "blobs";

    /// <summary>So many fit one frame even in base64, as within a result or an assignment.</summary>
    public const int ChunkBytes = 80_000;

    public BlobServerActor(BlobShelf shelf) => Receive<GetChunk>(request => Sender.Tell(
        shelf.Find(request.Blob) is { } bytes && request.Offset >= 0 && request.Offset < bytes.Length
            ? new Chunk(bytes.AsMemory(request.Offset, Math.Min(ChunkBytes, bytes.Length - request.Offset)))
            : new Refusal(ClusterProblem.Unavailable, "The node no longer holds those data.")));
}
