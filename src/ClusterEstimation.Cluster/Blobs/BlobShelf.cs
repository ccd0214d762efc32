using System.Security.Cryptography;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Blobs;

/// <summary>Bytes that are hashed once, however often they are put on a shelf.</summary>
internal sealed class Blob(byte[] bytes)
{
    public byte[] Bytes => bytes;

    public BlobRef Name { get; } = BlobShelf.Name(bytes);
}

/// <summary>The byte arrays that this node offers to others, by content hash. Safe to use from any thread.</summary>
internal sealed class BlobShelf
{
    private readonly Lock _lock = new();
    private readonly Dictionary<BlobRef, (byte[] Bytes, int Holders)> _blobs = [];

    public static BlobRef Name(byte[] bytes) => new(Convert.ToHexStringLower(SHA256.HashData(bytes)), bytes.Length);

    /// <summary>Offers the bytes, which must not change, until the handle is disposed.</summary>
    public Handle Put(byte[] bytes) => Put(new Blob(bytes));

    public Handle Put(Blob blob)
    {
        var (name, bytes) = (blob.Name, blob.Bytes);
        lock (_lock)
            _blobs[name] = _blobs.TryGetValue(name, out var held) ? (held.Bytes, held.Holders + 1) : (bytes, 1);
        return new Handle(this, name);
    }

    public byte[]? Find(BlobRef blob)
    {
        lock (_lock)
            return _blobs.GetValueOrDefault(blob).Bytes;
    }

    private void Release(BlobRef blob)
    {
        lock (_lock)
        {
            if (_blobs.Remove(blob, out var held) && held.Holders > 1)
                _blobs[blob] = (held.Bytes, held.Holders - 1);
        }
    }

    public sealed class Handle(BlobShelf shelf, BlobRef blob) : IDisposable
    {
        private int _disposed;

        public BlobRef Blob => blob;

        public void Dispose()
        {
            if (Interlocked.Exchange(ref _disposed, 1) == 0)
                shelf.Release(blob);
        }
    }
}
