using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>The sum of a ledger's entries: who owns the store, and which jobs it holds.</summary>
/// <remarks>
/// An entry is JSON whose last member is the SHA-256 of the bytes before it. Those of format 1 have none.
/// </remarks>
internal sealed class Ledger
{
    private const int ChecksumBytes = 2 * SHA256.HashSizeInBytes;

    private readonly Dictionary<string, JobStatus> _jobs = [];
    private readonly HashSet<string> _unswept = [];
    private readonly Dictionary<string, int> _strikes = [];

    public string? Owner { get; private set; }

    public IReadOnlyDictionary<string, JobStatus> Jobs => _jobs;

    public IReadOnlyCollection<string> Unswept => _unswept;

    public IReadOnlyDictionary<string, int> Strikes => _strikes;

    public bool HasFormat1 { get; private set; }

    public int DamagedEntries { get; private set; }

    /// <summary>
    /// A journal holds each entry twice, so one is lost only if both are damaged, or if it is of format 1.
    /// </summary>
    public bool MayHaveLostEntries { get; private set; }

    private static ReadOnlySpan<byte> BeforeChecksum => ",\"sha256\":\""u8;

    private static ReadOnlySpan<byte> AfterChecksum => "\"}"u8;

    public static byte[] Encode(LedgerEntry entry) =>
        Seal(JsonSerializer.SerializeToUtf8Bytes(entry, ClusterJson.Default.LedgerEntry).AsSpan(..^1));

    public static bool IsIntact(byte[] entry) => Decode(entry) is not null;

    /// <summary>Damaged entries are counted and passed over.</summary>
    /// <exception cref="InvalidDataException">An entry is of a later format.</exception>
    public static Ledger Replay(IEnumerable<byte[]> entries)
    {
        var ledger = new Ledger();
        var (hasCopy, wasDamaged) = (false, false);
        foreach (var entry in entries.Select(Decode))
        {
            if (entry is not null)
                ledger.Apply(entry);
            ledger.DamagedEntries += entry is null ? 1 : 0;
            ledger.MayHaveLostEntries |= entry is null && (wasDamaged || (ledger.HasFormat1 && !hasCopy));
            (hasCopy, wasDamaged) = (hasCopy || entry?.Format == LedgerEntry.CurrentFormat, entry is null);
        }

        return ledger;
    }

    public bool IsUnfinished(string job) => _jobs.GetValueOrDefault(job) is { HasEnded: false };

    public void Apply(LedgerEntry entry)
    {
        Owner = entry.Owner ?? Owner;
        foreach (var job in entry.Jobs ?? [])
            _jobs[job.Id] = job;
        if (entry.Deleted is { } id)
            _jobs.Remove(id);
        _unswept.UnionWith(entry.Unswept ?? []);
        if (entry.Swept is { } swept)
            _unswept.Remove(swept);
        HasFormat1 |= entry.Format == 1;
        foreach (var (job, strikes) in entry.Strikes ?? [])
            _strikes[job] = strikes;
        foreach (var job in _strikes.Keys.Where(job => _strikes[job] == 0 || !IsUnfinished(job)).ToList())
            _strikes.Remove(job);
    }

    /// <summary>One entry that says as much as all so far.</summary>
    public byte[] Summary() => Encode(new LedgerEntry { Owner = Owner, Jobs = [.. _jobs.Values], Unswept = [.. _unswept], Strikes = _strikes });

    /// <summary>An entry that has the results of format 1 swept, which gives them checksums.</summary>
    public LedgerEntry Migration()
    {
        var ofFormat1 = _jobs.Values.Where(job => job is { State: JobState.Succeeded, Designs: 0 });
        return new() { Unswept = [.. ofFormat1.Select(job => job.Id)] };
    }

    private static byte[] Seal(ReadOnlySpan<byte> members) =>
        [.. members, .. BeforeChecksum, .. Encoding.ASCII.GetBytes(Convert.ToHexStringLower(SHA256.HashData(members))),
            .. AfterChecksum];

    /// <returns>Null if it is damaged.</returns>
    private static LedgerEntry? Decode(byte[] bytes)
    {
        var members = bytes.Length - BeforeChecksum.Length - ChecksumBytes - AfterChecksum.Length;
        var isSealed = members > 0 && Seal(bytes.AsSpan(0, members)).AsSpan().SequenceEqual(bytes);
        try
        {
            using var entry = JsonDocument.Parse(bytes);
            var format = entry.RootElement.GetProperty("format").GetInt32();
            if (isSealed && format > LedgerEntry.CurrentFormat)
                throw new InvalidDataException(
                    $"the list of jobs has format {format}, which needs a newer version of clest.");
            return isSealed || (format == 1 && !entry.RootElement.TryGetProperty("sha256", out _))
                ? entry.Deserialize(ClusterJson.Default.LedgerEntry)
                : null;
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }
}
