using System.Text.Json;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>The sum of a ledger's entries: who owns the store, and which jobs it holds.</summary>
internal sealed class Ledger
{
    private readonly Dictionary<string, JobStatus> _jobs = [];
    private readonly HashSet<string> _unswept = [];
    private readonly Dictionary<string, int> _strikes = [];

    public string? Owner { get; private set; }

    public IReadOnlyDictionary<string, JobStatus> Jobs => _jobs;

    public IReadOnlyCollection<string> Unswept => _unswept;

    public IReadOnlyDictionary<string, int> Strikes => _strikes;

    public static byte[] Encode(LedgerEntry entry) => JsonSerializer.SerializeToUtf8Bytes(entry, ClusterJson.Default.LedgerEntry);

    /// <exception cref="InvalidDataException">An entry is damaged, or of a later format.</exception>
    public static Ledger Replay(IEnumerable<byte[]> entries)
    {
        var ledger = new Ledger();
        foreach (var bytes in entries)
            ledger.Apply(Decode(bytes));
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
        foreach (var (job, strikes) in entry.Strikes ?? [])
            _strikes[job] = strikes;
        foreach (var job in _strikes.Keys.Where(job => _strikes[job] == 0 || !IsUnfinished(job)).ToList())
            _strikes.Remove(job);
    }

    /// <summary>One entry that says as much as all so far.</summary>
    public byte[] Summary() => Encode(new LedgerEntry { Owner = Owner, Jobs = [.. _jobs.Values], Unswept = [.. _unswept], Strikes = _strikes });

    private static LedgerEntry Decode(byte[] bytes)
    {
        try
        {
            using var entry = JsonDocument.Parse(bytes);
            return entry.RootElement.GetProperty("format").GetInt32() is var format and not LedgerEntry.CurrentFormat
                ? throw new InvalidDataException($"the list of jobs has format {format}, which needs a newer version of clest.")
                : entry.Deserialize(ClusterJson.Default.LedgerEntry)!;
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidDataException("the list of jobs is damaged.", error);
        }
    }
}
