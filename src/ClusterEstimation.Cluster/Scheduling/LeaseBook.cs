using static ClusterEstimation.Cluster.Scheduling.Instruction;
using static ClusterEstimation.Cluster.Scheduling.SchedulerEvent;

namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>The scheduler's workers and stages, and what becomes of their leases when either comes or goes.</summary>
internal sealed class LeaseBook(SchedulerOptions options)
{
    public Dictionary<WorkerId, WorkerState> Workers { get; } = [];

    /// <summary>The unfinished jobs, oldest first.</summary>
    public OrderedDictionary<string, JobWork> Jobs { get; } = [];

    public IEnumerable<StageWork> Stages => Jobs.Values.SelectMany(job => job.Stages);

    /// <summary>The open units that have a result, which waits for another or for its worker's trial.</summary>
    public HashSet<OpenUnit> InCheck { get; } = [];

    /// <summary>Those that follow from the event in hand.</summary>
    public List<Instruction> Instructions { get; set; } = [];

    public int Threads { get; private set; }

    public TimeSpan Now { get; set; }

    public OpenUnit? Find(Unit unit) => Jobs.GetValueOrDefault(unit.Job)?.On(unit.Track)?.Find(unit);

    public JobWork Enter(string job, int priority) =>
        Jobs.GetValueOrDefault(job) ?? (Jobs[job] = new JobWork(job, priority));

    public void Open(StageOpened opened)
    {
        var job = Enter(opened.Job, opened.Priority);
        if (job.On(opened.Track) is { } earlier)
            Close(earlier);
        job.Add(new StageWork(job, opened, options));
    }

    public void Close(string job)
    {
        if (Jobs.Remove(job, out var work))
            work.Stages.ToList().ForEach(Close);
    }

    public void Close(StageWork stage)
    {
        stage.Job.Remove(stage);
        foreach (var open in stage.Open)
            Close(open);
    }

    /// <summary>Ends a unit's check and its leases.</summary>
    public void Close(OpenUnit open)
    {
        InCheck.Remove(open);
        while (open.Leases is [.., var lease])
        {
            lease.Worker.Release(lease);
            Instructions.Add(new Revoke(lease.Worker.Id, open.Unit));
        }
    }

    public WorkerState Renew(WorkRequested requested)
    {
        if (!Workers.TryGetValue(requested.Worker, out var worker))
        {
            worker = new WorkerState(new Standing(requested.Worker), requested.Threads);
            Workers.Add(worker.Id, worker);
            Threads += worker.Threads;
        }

        worker.LastHeard = Now;
        foreach (var unit in requested.Held)
        {
            if (worker.Leases.TryGetValue(unit, out var lease))
                lease.Renewed = Now;
            else
                Instructions.Add(new Revoke(worker.Id, unit));
        }

        return worker;
    }

    public void NoteFitness(FitnessFound found)
    {
        if (Jobs.GetValueOrDefault(found.Job)?.FitWorkers is not { } fit || !Workers.TryGetValue(found.Worker, out var worker))
            return;
        if (found.IsFit)
            fit.Add(worker.Id);
        else if (fit.Remove(worker.Id))
            TakeBack(worker, [.. worker.Leases.Values.Where(lease => lease.Open.Unit.Job == found.Job)], LossCause.Unfit);
    }

    public void NoteWasted(string job, List<Lease> leases)
    {
        if (leases.Count > 0 && leases.Sum(lease => (Now - lease.Granted).TotalSeconds) is > 0 and var seconds)
            Instructions.Add(new NoteWasted(job, seconds));
    }

    public void Forget(WorkerState worker, LossCause cause)
    {
        Workers.Remove(worker.Id);
        Threads -= worker.Threads;
        foreach (var job in Jobs.Values)
            job.FitWorkers?.Remove(worker.Id);
        Instructions.Add(new ForgetWorker(worker.Id, cause, worker.Leases.Count));
        TakeBack(worker, [.. worker.Leases.Values], cause);
    }

    public void TakeBack(WorkerState worker, List<Lease> leases, LossCause cause)
    {
        leases.ForEach(worker.Release);
        foreach (var ofJob in leases.GroupBy(lease => lease.Open.Unit.Job))
        {
            NoteWasted(ofJob.Key, [.. ofJob]);
            var retried = ofJob.Select(lease => lease.Open).GroupBy(open => open.Stage)
                .Sum(units => Requeue([.. units], cause));
            if (retried > 0)
                Instructions.Add(new NoteRetry(ofJob.Key, worker.Id, cause, retried));
        }
    }

    /// <returns>How many of these units of one stage will run again.</returns>
    private int Requeue(List<OpenUnit> units, LossCause cause)
    {
        foreach (var open in units)
        {
            if (cause is LossCause.Disconnected or LossCause.Silent or LossCause.OutOfMemory)
                open.WorkersLost++;
            if (open.Leases.Count == 0)
                open.Stage.Retry(open);
        }

        if (units.Find(open => open.WorkersLost >= options.MaxWorkersLost) is not { } killer)
            return units.Count;
        Close(killer.Stage);
        Instructions.Add(new GiveUp(killer.Unit, killer.WorkersLost, cause));
        return 0;
    }
}
