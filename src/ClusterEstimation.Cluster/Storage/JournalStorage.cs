using Akka.Actor;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>Storage in Akka.Persistence: one stream for the ledger, and one for each key, whose last event is its value.</summary>
/// <remarks>
/// A claim is an event in the ledger, so the former owner's next entry collides with it. For that to hold, the ledger's events are never
/// deleted. A value is written only after a look at the ledger's end, and counts only through a later ledger entry or a
/// checkpoint, which is equally valid whoever wrote it. Each entry is written twice, so that damage to one loses
/// nothing.
/// </remarks>
internal sealed class JournalStorage(ActorSystem system) : IStorage
{
    private const string LedgerId = "ledger";
    private const int EntriesPerSnapshot = 500;

    private JournalStream? _stream;
    private string? _owner;
    private int _entriesSinceSnapshot;

    public Ledger Ledger { get; private set; } = new();

    /// <summary>Makes the tables and the connection, which would otherwise delay a failover by seconds.</summary>
    public static async Task WarmUpAsync(ActorSystem system) => (await JournalStream.OpenAsync(system, LedgerId, read: false)).Dispose();

    public async Task<string?> ClaimAsync(string owner)
    {
        var stream = await ReloadAsync();
        var before = Ledger.Owner;

        // After a snapshot, entries that are damaged or have no checksum are not read again.
        var needsSnapshot = Ledger.HasFormat1 || Ledger.DamagedEntries > 0;
        _entriesSinceSnapshot = needsSnapshot ? EntriesPerSnapshot : _entriesSinceSnapshot;
        await AppendAsync(stream, (Ledger.HasFormat1 ? Ledger.Migration() : new LedgerEntry()) with { Owner = owner });
        _owner = owner;
        return before;
    }

    public async Task VerifyAsync()
    {
        using var end = await JournalStream.OpenAsync(system, LedgerId, read: false);
        if (end.LastSequenceNr != _stream?.LastSequenceNr)
            await ReloadAsync();
        if (Ledger.Owner != _owner)
            throw new DeposedException(Ledger.Owner);
    }

    public async Task RecordAsync(LedgerEntry entry)
    {
        await VerifyAsync();
        await AppendAsync(_stream!, entry);
    }

    public async Task PutAsync(string key, byte[] value)
    {
        using var stream = await JournalStream.OpenAsync(system, key, read: false);
        if (value.Length == 0 && stream.LastSequenceNr == 0)
            return;

        await VerifyAsync();
        await stream.AppendAsync(value);
        if (value.Length == 0 || stream.LastSequenceNr > 1)
            await stream.DeleteUpToAsync(stream.LastSequenceNr - (value.Length == 0 ? 0 : 1));
    }

    public async Task<byte[]?> GetAsync(string key)
    {
        using var stream = await JournalStream.OpenAsync(system, key, read: true);
        return stream.Contents is [.., { Length: > 0 } value] ? value : null;
    }

    // The journal keeps the bytes of the last event that it deletes, so that one must be empty.
    public Task RemoveAsync(string key) => PutAsync(key, []);

    private async Task<JournalStream> ReloadAsync()
    {
        Drop();
        var stream = await JournalStream.OpenAsync(system, LedgerId, read: true, useSnapshot: true);
        try
        {
            List<byte[]> damagedSnapshot = stream.HasSnapshot && !Ledger.IsIntact(stream.Contents[0])
                ? [stream.Contents[0]]
                : [];
            if (damagedSnapshot.Count > 0)
            {
                stream.Dispose();
                stream = await JournalStream.OpenAsync(system, LedgerId, read: true);
            }

            Ledger = Ledger.Replay([.. damagedSnapshot, .. stream.Contents]);
            _entriesSinceSnapshot = stream.Contents.Count / 2;
        }
        catch (InvalidDataException)
        {
            stream.Dispose();
            throw;
        }

        stream.Contents.Clear();
        return _stream = stream;
    }

    private async Task AppendAsync(JournalStream stream, LedgerEntry entry)
    {
        try
        {
            var encoded = Ledger.Encode(entry);
            await stream.AppendAsync(encoded, encoded);
            Ledger.Apply(entry);
            if (++_entriesSinceSnapshot < EntriesPerSnapshot)
                return;
            await stream.SnapshotAsync(Ledger.Summary());
            _entriesSinceSnapshot = 0;
        }
        catch
        {
            // The entry may have been written after all; reading the ledger again settles that.
            Drop();
            throw;
        }
    }

    private void Drop()
    {
        _stream?.Dispose();
        _stream = null;
    }
}
