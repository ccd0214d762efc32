namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>A unit that has been cut from its stage and has no accepted result yet.</summary>
internal sealed class OpenUnit(Unit unit, StageWork stage)
{
    public Unit Unit => unit;

    public StageWork Stage => stage;

    public List<Lease> Leases { get; } = [];

    /// <summary>Results that wait to be checked: one, or two that differ.</summary>
    public List<Answer> Answers { get; } = [];

    /// <summary>Whether it is among the share of units that two workers compute.</summary>
    public bool IsSampled { get; set; }

    public bool LacksSecondWorker => IsSampled && Leases.Count + Answers.Count < 2;

    /// <summary>Whether its one result waits for the trial of its worker, and not for a check of its own.</summary>
    public bool AwaitsTrial { get; set; }

    /// <summary>Whether the coordinator has been asked to compute it.</summary>
    public bool HasReferee { get; set; }

    /// <summary>The workers that died holding it.</summary>
    public int WorkersLost { get; set; }

    public bool IsSuspect => WorkersLost > 0;

    public bool IsAnsweredBy(WorkerId worker) =>
        Answers.Count > 0 && Answers.Exists(answer => answer.From.Worker == worker);
}

/// <summary>One worker's hold on one unit.</summary>
internal sealed class Lease(OpenUnit open, WorkerState worker, TimeSpan granted, double expectedSeconds)
{
    public OpenUnit Open => open;

    public WorkerState Worker => worker;

    public TimeSpan Granted { get; } = granted;

    public TimeSpan Renewed { get; set; } = granted;

    public double ExpectedSeconds => expectedSeconds;
}
