using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Cluster.Running;

/// <summary>The output folder of a local run, as a source of finished work.</summary>
/// <param name="Name">What to call it.</param>
/// <param name="Read">Gives the designs of the result that is in it; null if there are none to use.</param>
internal sealed record EarlierFolder(string Name, Func<IAsyncEnumerable<Segment>>? Read)
{
    /// <summary>Stands for it among the ids of earlier jobs.</summary>
    public const string Source = "folder";
}

/// <summary>
/// Copies from earlier jobs whatever a job can use: whole results of designs, or else their replications.
/// </summary>
internal sealed class Adoption(Job job, NodeContext node, JobStore store)
{
    private readonly DesignMatcher _matcher = new(job);
    private readonly Dictionary<int, long> _replications = [];

    /// <summary>A shared design counts even if its replications are damaged, since extending is what mends it.</summary>
    public async Task<bool> FindsAnyAsync(string source)
    {
        var entries = new DesignEntry[job.Designs.Count];
        var records = ReadAsync(source).SelectMany(segment => segment.Records);
        return await records.AnyAsync(record => _matcher.SameAs(record).Any() || UsesOf(record, entries).Any());
    }

    /// <param name="log">Receives the records, and names the sources.</param>
    /// <param name="makeRoom">Called after each record, to save those that have piled up.</param>
    /// <returns>What to tell the user; null if there was nothing to use.</returns>
    public async Task<string?> CopyAsync(ProgressLog log, Func<Task> makeRoom)
    {
        var (used, outdated) = (new HashSet<string>(), new HashSet<string>());
        foreach (var source in log.Sources)
        {
            await foreach (var segment in ReadAsync(source))
            {
                var isCurrent = Fingerprints.Agree(job.Method, segment.Fingerprint, node.Fingerprint);

                // A method of the user's own may call any other, so its finished designs must come from the very same
                // code.
                var records = !isCurrent || Fingerprints.NodesAgree(job.Method, segment.Fingerprint, node.Fingerprint)
                    ? segment.Records
                    : segment.Records.Select(record => record with { Result = null });
                foreach (var (record, replications) in records.SelectMany(earlier => UsesOf(earlier, log.Designs)))
                {
                    (isCurrent ? used : outdated).Add(node.Folder?.Name ?? $"job {source}");
                    if (!isCurrent)
                        continue;
                    _replications[record.Number] = replications;
                    log.Add(record, seconds: 0);
                    await makeRoom();
                }
            }
        }

        var (count, noun) = job.IsStudy
            ? (_replications.Values.Sum(), "replications")
            : (_replications.Count, "finished designs");
        if (used.Count > 0)
        {
            var what = $"{count:N0} {(count == 1 ? noun[..^1] : noun)}";
            return $"Using {what} from {string.Join(" and ", used)}; only the others are computed.";
        }

        return outdated.FirstOrDefault() is { } old
            ? $"The {noun} in {old} are from a build that computes other numbers, so all are computed afresh."
            : null;
    }

    private IAsyncEnumerable<Segment> ReadAsync(string source) =>
        source == EarlierFolder.Source
            ? node.Folder?.Read?.Invoke() ?? AsyncEnumerable.Empty<Segment>()
            : store.Read(source).SalvageAsync();

    /// <summary>The records that an earlier one gives, for those designs that have nothing as good.</summary>
    private IEnumerable<(DesignRecord Record, long Replications)> UsesOf(DesignRecord earlier, DesignEntry[] entries)
    {
        var kept = earlier.Kept is null ? null : KeptDesign.Decode(earlier.Kept);
        if (job.IsStudy && kept is null)
            yield break;
        foreach (var design in _matcher.SameAs(earlier).Where(design => !entries[design].HasEnded))
            yield return (earlier with { Number = design }, kept?.Replications.Count ?? 0);
        foreach (var (design, usable) in kept is null ? [] : _matcher.ServedBy(kept))
        {
            if (!entries[design].HasEnded && usable.Count > _replications.GetValueOrDefault(design))
                yield return (new DesignRecord(design) { Kept = (kept! with { Replications = usable }).Encode() },
                    usable.Count);
        }
    }
}
