using ClusterEstimation.Cluster.Storage;

namespace ClusterEstimation.Tests.Cluster;

/// <summary>Storage in memory that one coordinator after another uses. Once a life has died, nothing that it writes arrives.</summary>
internal sealed class MortalStorage
{
    private readonly Lock _lock = new();
    private readonly List<byte[]> _entries = [];
    private readonly Dictionary<string, byte[]> _values = [];

    public Life Current { get; private set; }

    public bool IsFull { get; set; }

    /// <summary>The current life dies in place of the write that takes this below 0.</summary>
    public int WritesLeft { get; set; } = int.MaxValue;

    public long BytesWritten { get; private set; }

    public Dictionary<string, byte[]> Values
    {
        get
        {
            lock (_lock)
                return new(_values);
        }
    }

    /// <summary>Holds what a local run left in its folder.</summary>
    public static MortalStorage Of(string folder)
    {
        var storage = new MortalStorage();
        foreach (var file in Directory.GetFiles(folder))
            storage._values[Path.GetFileName(file)] = File.ReadAllBytes(file);
        storage._values.Remove(FolderStorage.LedgerKey, out var ledger);
        storage._entries.Add(ledger);
        return storage;
    }

    /// <summary>A copy in which one value is replaced, or with null removed.</summary>
    public MortalStorage With(string key, byte[] value)
    {
        var copy = new MortalStorage();
        lock (_lock)
        {
            copy._entries.AddRange(_entries);
            foreach (var (name, bytes) in _values.Where(other => other.Key != key))
                copy._values[name] = bytes;
        }

        if (value is not null)
            copy._values[key] = value;
        return copy;
    }

    public Life NewLife() => Current = new Life(this);

    public int Strikes(string job) => ReadLedger().Strikes.GetValueOrDefault(job);

    private Ledger ReadLedger()
    {
        lock (_lock)
            return Ledger.Replay(_entries);
    }

    public sealed class Life(MortalStorage storage) : IStorage
    {
        private readonly TaskCompletionSource _death = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task Death => _death.Task;

        public Ledger Ledger => storage.ReadLedger();

        public void Die()
        {
            lock (storage._lock)
                _death.TrySetResult();
        }

        public Task<string> ClaimAsync(string owner) => Task.FromResult<string>(null);

        public Task VerifyAsync() => Task.CompletedTask;

        public Task RecordAsync(LedgerEntry entry) => Write(() => storage._entries.Add(Ledger.Encode(entry)));

        public Task PutAsync(string key, byte[] value) =>
            Write(() => storage.BytesWritten += (storage._values[key] = value).Length);

        public Task RemoveAsync(string key) => Write(() => storage._values.Remove(key));

        public Task<byte[]> GetAsync(string key)
        {
            lock (storage._lock)
                return Task.FromResult(storage._values.GetValueOrDefault(key));
        }

        private Task Write(Action write)
        {
            lock (storage._lock)
            {
                if (!Death.IsCompleted && storage.WritesLeft-- == 0)
                    Die();
                if (Death.IsCompleted || storage.IsFull)
                    return Task.FromException(new IOException("Nothing was written"));
                write();
                return Task.CompletedTask;
            }
        }
    }
}
