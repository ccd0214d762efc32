namespace ClusterEstimation.Cluster.Working;

/// <summary>Keeps what was used last, within a budget. Safe to use from any thread.</summary>
/// <param name="budget">
/// In bytes. What was used within the last two seconds stays even beyond it, or it would be fetched for every unit.
/// </param>
internal sealed class RecentCache<TKey, TValue>(long budget)
    where TKey : notnull
    where TValue : class
{
    private const long InUseMilliseconds = 2000;
    private const long IdleMilliseconds = 60_000;

    private readonly Lock _lock = new();
    private readonly LinkedList<Entry> _byUse = [];
    private readonly Dictionary<TKey, LinkedListNode<Entry>> _entries = [];
    private long _bytes;

    /// <summary>Counts as a use.</summary>
    public TValue? Find(TKey key)
    {
        lock (_lock)
        {
            if (!_entries.TryGetValue(key, out var node))
                return null;
            node.ValueRef.LastUsed = Environment.TickCount64;
            _byUse.Remove(node);
            _byUse.AddLast(node);
            return node.Value.Value;
        }
    }

    public void Put(TKey key, TValue value, long bytes)
    {
        lock (_lock)
        {
            Remove(key);
            _entries.Add(key, _byUse.AddLast(new Entry(key, value, bytes, Environment.TickCount64)));
            _bytes += bytes;
            Trim();
        }
    }

    /// <summary>Sets the size of a value that was put before that was known.</summary>
    public void Resize(TKey key, long bytes)
    {
        lock (_lock)
        {
            if (Find(key) is { } value)
                Put(key, value, bytes);
        }
    }

    public void Remove(TKey key)
    {
        lock (_lock)
        {
            if (!_entries.Remove(key, out var node))
                return;
            _byUse.Remove(node);
            _bytes -= node.Value.Bytes;
        }
    }

    /// <summary>Drops what is beyond the budget, and what has been idle for a minute.</summary>
    public void Trim()
    {
        lock (_lock)
        {
            while (_byUse.First is { Value: var oldest }
                && Environment.TickCount64 - oldest.LastUsed > (_bytes > budget ? InUseMilliseconds : IdleMilliseconds))
            {
                Remove(oldest.Key);
            }
        }
    }

    private record struct Entry(TKey Key, TValue Value, long Bytes, long LastUsed);
}
