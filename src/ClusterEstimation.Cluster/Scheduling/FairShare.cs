namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>Chooses the job whose unit a worker gets next: the one that has had least, for its priority.</summary>
internal sealed class FairShare(SchedulerOptions options)
{
    private double _usageOfLastServed;

    /// <returns>
    /// The stage, and a unit of it to run again if it has one for this worker; null if no stage has anything.
    /// </returns>
    public (StageWork Stage, OpenUnit? Retry)? Choose(
        Dictionary<string, StageWork> stages, WorkerState worker, bool justHeard)
    {
        (StageWork Stage, OpenUnit? Retry)? chosen = null;
        foreach (var stage in stages.Values)
        {
            // A job that had nothing to run saves up no credit.
            stage.Usage = Math.Max(stage.Usage, _usageOfLastServed);
            if (stage.Usage >= chosen?.Stage.Usage)
                continue;
            var offered = stage.RetryFor(worker, justHeard);
            if (offered is not null || stage.HasNewBlocks)
                chosen = (stage, offered);
        }

        return chosen;
    }

    public void Charge(StageWork stage, double seconds)
    {
        _usageOfLastServed = stage.Usage;
        stage.Usage += Math.Max(seconds, options.ShortUnitSeconds) / stage.Weight;
    }
}
