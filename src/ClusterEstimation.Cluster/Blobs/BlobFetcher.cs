using Akka.Actor;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Blobs;

/// <summary>Gets a blob from another node's shelf. The receiver pulls a few chunks at a time, so heartbeats never queue behind data.</summary>
internal sealed class BlobFetcher(ActorSystem system, BlobShelf ownShelf)
{
    private const int ChunksInFlight = 4;
    private const int Tries = 3;
    private static readonly TimeSpan ChunkTimeout = TimeSpan.FromSeconds(3);

    /// <summary>How long to wait for so many bytes to cross a slow network and be stored.</summary>
    public static TimeSpan TimeToAllow(int bytes) => TimeSpan.FromSeconds(10 + (bytes / 1e6));

    /// <param name="blob">What to get.</param>
    /// <param name="holder">The node that has it.</param>
    /// <exception cref="ClusterException">The holder does not answer, or no longer has it.</exception>
    public async Task<byte[]> FetchAsync(BlobRef blob, Address holder)
    {
        if (ownShelf.Find(blob) is { } own)
            return own;

        var server = system.ActorSelection(new RootActorPath(holder) / "user" / BlobServerActor.Name);
        var bytes = new byte[blob.Length];
        var chunks = (int)(((long)blob.Length + BlobServerActor.ChunkBytes - 1) / BlobServerActor.ChunkBytes);
        await Parallel.ForAsync(0, chunks, new ParallelOptions { MaxDegreeOfParallelism = ChunksInFlight }, async (index, _) =>
        {
            var offset = index * BlobServerActor.ChunkBytes;
            (await FetchChunkAsync(server, new GetChunk(blob, offset))).Bytes.CopyTo(bytes.AsMemory(offset));
        });
        return BlobShelf.Name(bytes) == blob ? bytes : throw new ClusterException(ClusterProblem.Unavailable, "Data were damaged on the way.");
    }

    private static async Task<Chunk> FetchChunkAsync(ActorSelection server, GetChunk request)
    {
        for (var attempt = 1; attempt <= Tries; attempt++)
        {
            try
            {
                return Replies.Expect<Chunk>(await server.Ask(request, ChunkTimeout));
            }
            catch (AskTimeoutException)
            {
                // The request or the chunk may have been dropped; ask again.
            }
        }

        throw new ClusterException(ClusterProblem.Unavailable, "The other node stopped sending data.");
    }
}
