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

        public Task PutAsync(string key, byte[] value) => Write(() => storage._values[key] = value);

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
                if (Death.IsCompleted || storage.IsFull)
                    return Task.FromException(new IOException("Nothing was written"));
                write();
                return Task.CompletedTask;
            }
        }
    }
}
