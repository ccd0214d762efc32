namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Something that <see cref="SuspectTurns"/> is told.</summary>
internal abstract record TurnEvent
{
    /// <summary>A new leader has taken up these unfinished jobs, and found these strikes in the store.</summary>
    public sealed record Inherited(IReadOnlyList<string> Jobs, IReadOnlyDictionary<string, int> Strikes) : TurnEvent;

    /// <summary>A suspect's actor has a step to take. It is urgent if workers have nothing to do until then.</summary>
    public sealed record StepReady(string Job, object Step, bool IsUrgent) : TurnEvent;

    /// <summary>The store has the turn's strike, or has failed to take it.</summary>
    public sealed record StrikeRaised(string Job) : TurnEvent;

    public sealed record Saved(string Job, bool Progressed) : TurnEvent;

    public sealed record StrikeLowered(string Job, bool IsStored) : TurnEvent;

    public sealed record JobEnded(string Job) : TurnEvent;

    public sealed record Tick : TurnEvent;
}

/// <summary>Something that <see cref="SuspectTurns"/> wants done for a job.</summary>
internal abstract record TurnOrder(string Job)
{
    public sealed record RaiseStrikes(string Job, int Strikes) : TurnOrder(Job);

    public sealed record Pass(string Job, object Step) : TurnOrder(Job);

    public sealed record Save(string Job) : TurnOrder(Job);

    public sealed record LowerStrikes(string Job, int Strikes) : TurnOrder(Job);
}
