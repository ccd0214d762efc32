namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>Something that the scheduler is told. Events from workers may be lost, repeated or reordered.</summary>
internal abstract record SchedulerEvent
{
    /// <summary>
    /// A stage may run, from block <paramref name="Done"/> on. It replaces any earlier one on its track.
    /// </summary>
    public sealed record StageOpened(string Job, int Stage, long Blocks, long Done, int Priority) : SchedulerEvent
    {
        public int Track { get; init; }

        /// <summary>What a unit of it should take, until one has been timed.</summary>
        public double? ExpectedSeconds { get; init; }
    }

    /// <summary>
    /// Answers <see cref="Instruction.WantWork"/>, or says that a job has designs to open, or no longer has.
    /// </summary>
    public sealed record WorkOffered(string Job, int Priority, bool HasMore) : SchedulerEvent;

    /// <summary>From now on the job goes only to workers that are found fit for it.</summary>
    public sealed record ScriptsDeclared(string Job, int Priority) : SchedulerEvent;

    /// <summary>A worker that is not fit for a job loses its units of it.</summary>
    public sealed record FitnessFound(WorkerId Worker, string Job, bool IsFit) : SchedulerEvent;

    public sealed record TrackClosed(string Job, int Track) : SchedulerEvent;

    public sealed record JobClosed(string Job) : SchedulerEvent;

    /// <summary>A worker's standing request for a unit on each thread, which also renews the leases that it lists.</summary>
    public sealed record WorkRequested(WorkerId Worker, int Threads, IReadOnlyList<Unit> Held) : SchedulerEvent;

    /// <summary>
    /// These jobs may rest on results that a worker sent before it lost touch, or to an earlier leader.
    /// </summary>
    public sealed record PastRecalled(WorkerId Worker, IReadOnlyList<string> Jobs) : SchedulerEvent;

    /// <summary>A unit's partial result, which also asks for the next unit.</summary>
    public sealed record UnitFinished(WorkerId Worker, Unit Unit, double Seconds, byte[] Partial) : SchedulerEvent;

    /// <summary>The coordinator's own result for a unit; null if it could not compute one.</summary>
    public sealed record UnitRefereed(Unit Unit, byte[]? Partial) : SchedulerEvent;

    /// <summary>A worker is gone. If it left gracefully, its units are not suspected of having killed it.</summary>
    public sealed record WorkerLost(WorkerId Worker, bool LeftGracefully) : SchedulerEvent;

    /// <summary>A unit exhausted a worker's memory, which counts as a death but spares the worker's other units.</summary>
    public sealed record UnitOutOfMemory(WorkerId Worker, Unit Unit) : SchedulerEvent;

    public sealed record Tick : SchedulerEvent;
}

/// <summary>Something that the scheduler wants done.</summary>
internal abstract record Instruction
{
    public sealed record Assign(WorkerId Worker, Unit Unit) : Instruction;

    public sealed record Revoke(WorkerId Worker, Unit Unit) : Instruction;

    /// <summary>Given in block order, exactly once for each block.</summary>
    public sealed record Merge(Unit Unit, byte[] Partial, double Seconds, bool EndsStage) : Instruction;

    /// <summary>The job is to open about so many more units. It is not asked again until it has answered.</summary>
    public sealed record WantWork(string Job, int Units, int Threads) : Instruction;

    /// <summary>The unit has outlived too many workers; its track is closed.</summary>
    public sealed record GiveUp(Unit Unit, int WorkersLost, LossCause LastCause) : Instruction;

    /// <summary>Two workers disagree on the unit, and there is no third. The coordinator is to compute it.</summary>
    public sealed record Referee(Unit Unit) : Instruction;

    /// <summary>No two computations of the unit agree; its track is closed.</summary>
    public sealed record GiveUpOnDispute(Unit Unit, IReadOnlyList<WorkerId> Workers) : Instruction;

    /// <summary>
    /// The worker computes wrong numbers, and must not be admitted again. These jobs have merged some of its results.
    /// </summary>
    public sealed record SetAside(WorkerId Worker, IReadOnlyList<string> Jobs) : Instruction;

    public sealed record ForgetWorker(WorkerId Worker, LossCause Cause, int Units) : Instruction;

    /// <summary>A unit has its first result.</summary>
    public sealed record NoteFinished(Unit Unit, double Seconds) : Instruction;

    /// <summary>Two computations of a unit agree, which confirms these workers.</summary>
    public sealed record NoteChecked(IReadOnlyList<WorkerId> Workers) : Instruction;

    public sealed record NoteMismatch(Unit Unit, WorkerId Worker, WorkerId Other) : Instruction;

    /// <summary>Workers spent this time on a job's units, and their results will not be used.</summary>
    public sealed record NoteWasted(string Job, double Seconds) : Instruction;

    /// <summary>For the log: some of a worker's units of one job will be run again.</summary>
    public sealed record NoteRetry(string Job, WorkerId Worker, LossCause Cause, int Units) : Instruction;
}

/// <summary>Why a worker lost its units.</summary>
internal enum LossCause
{
    /// <summary>It handed them back and left.</summary>
    Left,

    /// <summary>Its process or connection ended.</summary>
    Disconnected,

    /// <summary>It stopped asking for work.</summary>
    Silent,

    /// <summary>It no longer lists the unit, so the assignment or the result was lost.</summary>
    LeaseExpired,

    /// <summary>It had too little memory for the unit.</summary>
    OutOfMemory,

    /// <summary>It is taking much longer than others did; it keeps the unit, and the first result wins.</summary>
    Slow,

    /// <summary>It computed wrong numbers.</summary>
    SetAside,

    /// <summary>It can no longer run the job's script.</summary>
    Unfit,
}
