using static ClusterEstimation.Cluster.Scheduling.Instruction;
using static ClusterEstimation.Cluster.Scheduling.SchedulerEvent;

namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>The scheduler's workers and stages, and what becomes of their leases when either comes or goes.</summary>
internal sealed class LeaseBook(SchedulerOptions options)
{
    public Dictionary<WorkerId, WorkerState> Workers { get; } = [];

    /// <summary>Each unfinished job's current stage.</summary>
    public Dictionary<string, StageWork> Stages { get; } = [];

    /// <summary>Those that follow from the event in hand.</summary>
    public List<Instruction> Instructions { get; set; } = [];

    public int Threads { get; private set; }

    public OpenUnit? Find(Unit unit) => Stages.GetValueOrDefault(unit.Job)?.Find(unit);

    public void Open(StageOpened opened)
    {
        var usage = Stages.GetValueOrDefault(opened.Job)?.Usage ?? 0;
        Close(opened.Job);
        Stages.Add(opened.Job, new StageWork(opened, options) { Usage = usage });
    }

    public void Close(string job)
    {
        if (!Stages.Remove(job, out var stage))
            return;
        foreach (var open in stage.Open)
            RevokeLeases(open);
    }

    public void RevokeLeases(OpenUnit open)
    {
        while (open.Leases is [.., var lease])
        {
            lease.Worker.Release(lease);
            Instructions.Add(new Revoke(lease.Worker.Id, open.Unit));
        }
    }

    public WorkerState Renew(WorkRequested requested, TimeSpan now)
    {
        if (!Workers.TryGetValue(requested.Worker, out var worker))
        {
            worker = new WorkerState(new Standing(requested.Worker), requested.Threads);
            Workers.Add(worker.Id, worker);
            Threads += worker.Threads;
        }

        worker.LastHeard = now;
        foreach (var unit in requested.Held)
        {
            if (worker.Leases.TryGetValue(unit, out var lease))
                lease.Renewed = now;
            else
                Instructions.Add(new Revoke(worker.Id, unit));
        }

        return worker;
    }

    public void Forget(WorkerState worker, LossCause cause)
    {
        Workers.Remove(worker.Id);
        Threads -= worker.Threads;
        Instructions.Add(new ForgetWorker(worker.Id, cause, worker.Leases.Count));
        TakeBack(worker, [.. worker.Leases.Values], cause);
    }

    public void TakeBack(WorkerState worker, List<Lease> leases, LossCause cause)
    {
        leases.ForEach(worker.Release);
        foreach (var units in leases.Select(lease => lease.Open).GroupBy(open => open.Stage))
        {
            foreach (var open in units)
            {
                open.WorkersLost += cause is LossCause.Disconnected or LossCause.Silent or LossCause.OutOfMemory
                    ? 1
                    : 0;
                if (open.Leases.Count == 0)
                    open.Stage.Retry(open);
            }

            if (units.FirstOrDefault(open => open.WorkersLost >= options.MaxWorkersLost) is { } killer)
            {
                Close(killer.Unit.Job);
                Instructions.Add(new GiveUp(killer.Unit, killer.WorkersLost));
            }
            else
            {
                Instructions.Add(new NoteRetry(units.Key.Job, worker.Id, cause, units.Count()));
            }
        }
    }
}
