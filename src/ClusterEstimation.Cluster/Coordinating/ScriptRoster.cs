using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Which workers run scripts, and what each has answered about each job's.</summary>
internal sealed class ScriptRoster
{
    /// <summary>A package may be installed meanwhile, and a question or its answer may be lost.</summary>
    private static readonly TimeSpan AskAgainAfter = TimeSpan.FromSeconds(10);

    private readonly Dictionary<WorkerId, Member> _workers = [];

    public bool HasWillingWorker => _workers.Values.Any(worker => worker.Offer.AllowsScripts);

    /// <summary>A worker whose front door wants no token.</summary>
    public WorkerId? WithOpenDoor => _workers.Where(worker => worker.Value.Offer.HasOpenDoor).Select(worker => (WorkerId?)worker.Key).FirstOrDefault();

    public void Add(WorkRequest offer) => _workers[offer.Worker] = new Member(offer);

    public void Remove(WorkerId worker) => _workers.Remove(worker);

    public void Close(string job)
    {
        foreach (var worker in _workers.Values)
            worker.Jobs.Remove(job);
    }

    /// <summary>Whether to ask a worker about a job now. If so, it counts as asked.</summary>
    public bool ClaimQuestion(WorkerId id, string job, TimeSpan now)
    {
        if (_workers.GetValueOrDefault(id) is not { Offer.AllowsScripts: true } worker)
            return false;
        var known = worker.Jobs.GetValueOrDefault(job);
        if (known is { IsFit: true } || now - known?.AskedAt < AskAgainAfter)
            return false;
        worker.Jobs[job] = new Standing(now, IsFit: false, known?.Lack);
        return true;
    }

    /// <param name="id">The worker.</param>
    /// <param name="job">The job.</param>
    /// <param name="lack">Null if it can run it.</param>
    /// <param name="now">The time.</param>
    public void Note(WorkerId id, string job, string? lack, TimeSpan now) =>
        _workers.GetValueOrDefault(id)?.Jobs[job] = new Standing(now, IsFit: lack is null, lack);

    /// <summary>Null if some worker can run the job, or may yet say so.</summary>
    public string? WhyWaiting(string job)
    {
        var willing = _workers.Where(worker => worker.Value.Offer.AllowsScripts)
            .Select(worker => (Id: worker.Key, worker.Value.Jobs.GetValueOrDefault(job)?.Lack)).ToList();
        return willing switch
        {
            [] => "No worker was started with --allow-scripts; the job waits until one joins.",
            _ when willing.Exists(worker => worker.Lack is null) => null,
            [var (id, lack), ..] => $"The job waits for a worker that can run its script. {id} cannot, since {lack}. "
                + "Install what is needed, or submit the job with the workers' own under 'versions'.",
        };
    }

    private sealed record Member(WorkRequest Offer)
    {
        public Dictionary<string, Standing> Jobs { get; } = [];
    }

    private sealed record Standing(TimeSpan AskedAt, bool IsFit, string? Lack);
}
