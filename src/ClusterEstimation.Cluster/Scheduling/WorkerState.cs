namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>What the scheduler knows of a worker.</summary>
internal sealed class WorkerState(Standing standing, int threads)
{
    // A worker lists its units in every request, which must fit one message.
    public const int MostUnitsInAdvance = 128;

    private readonly Dictionary<Unit, Lease> _leases = [];
    private double _expectedSeconds;

    public WorkerId Id => standing.Worker;

    public Standing Standing => standing;

    public int Threads => threads;

    public TimeSpan LastHeard { get; set; }

    public IReadOnlyDictionary<Unit, Lease> Leases => _leases;

    public bool HasIdleThread => _leases.Count < threads;

    public bool HoldsSuspect => _leases.Values.Any(lease => lease.Open.IsSuspect);

    /// <summary>Whether it has an idle thread, or so little work that it would run out within a round trip.</summary>
    public bool WantsWork(SchedulerOptions options) =>
        HasIdleThread || (_expectedSeconds < threads * options.ShortUnitSeconds / 2 && _leases.Count < threads + MostUnitsInAdvance);

    public void Grant(OpenUnit open, TimeSpan now, double expectedSeconds)
    {
        var lease = new Lease(open, this, now, expectedSeconds);
        _leases.Add(open.Unit, lease);
        open.Leases.Add(lease);
        _expectedSeconds += expectedSeconds;
    }

    public void Release(Lease lease)
    {
        _leases.Remove(lease.Open.Unit);
        lease.Open.Leases.Remove(lease);
        _expectedSeconds = _leases.Count == 0 ? 0 : _expectedSeconds - lease.ExpectedSeconds;
    }
}
