namespace ClusterEstimation.Cluster.Storage;

/// <summary>Storage for a local run: a file for each key, replaced whole. Whoever makes it must hold the folder's lock.</summary>
internal sealed class FolderStorage(string folder) : IStorage
{
    public const string LedgerKey = "ledger.json";

    public Ledger Ledger { get; private set; } = new();

    public async Task<string?> ClaimAsync(string owner)
    {
        Directory.CreateDirectory(folder);
        Ledger = Ledger.Replay(await GetAsync(LedgerKey) is { } summary ? [summary] : []);
        return Ledger.DamagedEntries == 0 ? null : throw new InvalidDataException("the list of jobs is damaged.");
    }

    public Task VerifyAsync() => Task.CompletedTask;

    public async Task RecordAsync(LedgerEntry entry)
    {
        var changed = Ledger.Replay([Ledger.Summary(), Ledger.Encode(entry)]);
        await PutAsync(LedgerKey, changed.Summary());
        Ledger = changed;
    }

    public Task PutAsync(string key, byte[] value) => Task.Run(() =>
    {
        var part = PathOf(key) + ".part";
        try
        {
            using (var file = File.Create(part))
            {
                file.Write(value);
                file.Flush(flushToDisk: true);
            }

            File.Move(part, PathOf(key), overwrite: true);
        }
        catch (IOException)
        {
            // On a full disk, half a file would hold the last free bytes.
            File.Delete(part);
            throw;
        }
    });

    public async Task<byte[]?> GetAsync(string key) => File.Exists(PathOf(key)) ? await File.ReadAllBytesAsync(PathOf(key)) : null;

    public Task RemoveAsync(string key)
    {
        File.Delete(PathOf(key));
        File.Delete(PathOf(key) + ".part");
        return Task.CompletedTask;
    }

    private string PathOf(string key) => Path.Combine(folder, Path.GetFileName(key));
}
