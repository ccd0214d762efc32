namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>Chooses the job whose unit a worker gets next: the one that has had least, for its priority.</summary>
/// <remarks>
/// Equal shares would end a thousand small jobs all at once. So new jobs take turns, oldest first, and a job that has
/// proved long leaves the queue and shares with all.
/// </remarks>
internal sealed class FairShare(SchedulerOptions options, LeaseBook book)
{
    private readonly Dictionary<int, int> _newJobsByPriority = [];
    private double _usageOfLastServed;

    /// <returns>
    /// The stage, and a unit of it to run again if it has one for this worker; null if no stage has anything.
    /// </returns>
    public (StageWork Stage, OpenUnit? Retry)? Choose(WorkerState worker, bool justHeard)
    {
        (StageWork Stage, OpenUnit? Retry)? chosen = null;
        _newJobsByPriority.Clear();
        foreach (var job in book.Jobs.Values)
        {
            // A job that had nothing to run saves up no credit.
            job.Usage = Math.Max(job.Usage, _usageOfLastServed);
            if (job.FitWorkers?.Contains(worker.Id) == false)
                continue;
            var next = job.NextToCut is { } stage && TakesTurn(job) ? stage : null;
            if (job.Usage >= chosen?.Stage.Job.Usage)
                continue;
            if (job.RetryFor(worker, justHeard) is { } retry)
                chosen = (retry.Stage, retry);
            else if (next is not null)
                chosen = (next, null);
        }

        return chosen;
    }

    /// <summary>Asks the jobs whose turn it is to open more designs, a little before threads would run out.</summary>
    public void AskForWork()
    {
        var spare = 2 + (book.Threads / 8);
        _newJobsByPriority.Clear();
        foreach (var job in book.Jobs.Values)
        {
            var isInTurn = (job.HasMore || job.StagesWithNewBlocks > 0) && job.FitWorkers is not { Count: 0 } && TakesTurn(job);
            if (!isInTurn || job is { HasMore: false } or { IsAsked: true } || job.StagesWithNewBlocks >= spare)
                continue;
            job.IsAsked = true;
            var idle = book.Workers.Values.Sum(worker => Math.Max(0, worker.Threads - worker.Leases.Count));
            book.Instructions.Add(
                new Instruction.WantWork(job.Id, spare + idle - job.StagesWithNewBlocks, book.Threads));
        }
    }

    public void Charge(JobWork job, double seconds)
    {
        _usageOfLastServed = job.Usage;
        job.Usage += Math.Max(seconds, options.ShortUnitSeconds) / job.Weight;
        job.SecondsGiven += seconds;
    }

    /// <summary>Counts a job that has work, in the order of the jobs.</summary>
    private bool TakesTurn(JobWork job)
    {
        if (job.SecondsGiven > options.SecondsWhileNew * (1 + (book.Threads / 5.0)))
            return true;
        var place = _newJobsByPriority[job.Priority] = _newJobsByPriority.GetValueOrDefault(job.Priority) + 1;
        return place <= options.NewJobsAtOnce;
    }
}
