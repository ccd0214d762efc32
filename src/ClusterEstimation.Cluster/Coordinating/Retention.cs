namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>
/// Decides which jobs are to be deleted, and knows which are being deleted. It has no clock and no store.
/// </summary>
/// <param name="keptFor">How long an ended job is kept; null for ever.</param>
internal sealed class Retention(TimeSpan? keptFor)
{
    // A few at a time, so that checkpoints and submissions get their turn at the store.
    private const int MostAtOnce = 10;

    private readonly HashSet<string> _deleting = [];

    public bool IsDeleting(string job) => _deleting.Contains(job);

    /// <summary>The jobs to delete next. There are none until the last ones are gone.</summary>
    public List<string> Expired(IEnumerable<JobStatus> jobs, DateTimeOffset now) =>
        keptFor is null || _deleting.Count > 0
            ? []
            : [.. jobs.Where(job => now - job.EndedAt > keptFor).Take(MostAtOnce).Select(job => job.Id)];

    public void Begin(string job) => _deleting.Add(job);

    public void Finish(string job) => _deleting.Remove(job);
}
