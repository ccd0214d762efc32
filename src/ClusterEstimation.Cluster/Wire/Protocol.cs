using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Cluster.Wire;

/// <summary>
/// A message that may cross the network. Delivery is at most once, so each may be sent again and a repeat must do no harm.
/// Akka drops a frame above 128,000 bytes: anything that could be larger travels as a <see cref="BlobRef"/>.
/// </summary>
internal interface IWireMessage;

/// <summary>Bytes on the shelf of the node that sent this reference.</summary>
internal readonly record struct BlobRef(string Sha256, int Length);

// Any node and the holder of a blob.
internal sealed record GetChunk(BlobRef Blob, int Offset) : IWireMessage;

internal sealed record Chunk(ReadOnlyMemory<byte> Bytes) : IWireMessage;

// A worker or client, and the leader's gate.
internal sealed record Hello(string Node, string Role) : IWireMessage;

/// <summary>Its sender is the leader.</summary>
internal sealed record Welcome : IWireMessage;

/// <summary>Any coordinator's answer, with their Akka addresses.</summary>
internal sealed record AllCoordinators(string[] Addresses) : IWireMessage;

/// <summary>From a node that leaves, which is acknowledged, or from a leader that steps down.</summary>
internal sealed record Goodbye : IWireMessage;

// Worker to coordinator.
internal interface IFromWorker : IWireMessage;

/// <summary>The first release's workers name no <paramref name="Build"/>, and are refused for that.</summary>
internal sealed record WorkRequest(
    WorkerId Worker, int Threads, string Fingerprint, Unit[] Held, string? Build = null, bool IsSetAside = false,
    bool AllowsScripts = false, bool HasOpenDoor = false) : IFromWorker;

/// <summary>The jobs that a worker has sent results for: since it last passed a check, and only before.</summary>
internal sealed record WorkerPast(WorkerId Worker, string[] SinceCheck, string[] BeforeCheck) : IFromWorker;

/// <summary>Carries a small partial result, or refers to a large one, which the worker keeps until the unit is revoked.</summary>
/// <remarks>
/// It names the inputs that it rests on, because a job that was started again may have others for the same unit.
/// </remarks>
internal sealed record UnitResult(
    WorkerId Worker, Unit Unit, BlobRef Inputs, double Seconds, byte[]? Partial, BlobRef? Large) : IFromWorker;

/// <summary>A unit threw. It would again, unless what it lacked was memory or what its script needs.</summary>
internal sealed record UnitFailure(
    WorkerId Worker, Unit Unit, BlobRef Inputs, string Reason, bool OutOfMemory, bool IsUnfit = false) : IFromWorker;

/// <summary>What the worker lacks for a job's scripts; null if nothing.</summary>
internal sealed record NeedsExamined(WorkerId Worker, string Job, string? Lack) : IFromWorker;

/// <summary>
/// Takes the place of a result: the unit was a forecast, or had a design that is too much for one thread.
/// </summary>
internal sealed record UnitEstimate(WorkerId Worker, Unit Unit, BlobRef Inputs, double Seconds, DesignEstimate Estimate)
    : IFromWorker;

/// <summary>The seconds and bytes that a design should take; at least these, unless it is complete.</summary>
internal sealed record DesignEstimate(int Design, double Seconds, long Bytes, bool IsComplete);

internal sealed record WorkerLeaving(WorkerId Worker) : IFromWorker;

// Coordinator to worker.

/// <summary>
/// <paramref name="Inputs"/> is a <see cref="Wire.Brief"/>. One that is small and serves one unit comes along.
/// </summary>
internal sealed record UnitAssignment(Unit Unit, BlobRef Inputs, byte[]? Brief = null) : IWireMessage;

internal sealed record ExamineNeeds(string Job, ScriptNeeds[] Needs) : IWireMessage;

internal sealed record UnitRevoked(Unit Unit) : IWireMessage;

internal sealed record WorkerRefused(string CoordinatorFingerprint, string CoordinatorBuild) : IWireMessage;

/// <summary>Comes before any unit, and is answered with the worker's past.</summary>
internal sealed record WorkerAdmitted : IWireMessage;

internal sealed record CheckPassed : IWireMessage;

internal sealed record WorkerSetAside : IWireMessage;

// Client to coordinator. Each is answered by one of the replies below.
internal interface IAboutJob : IWireMessage
{
    /// <summary>The id of a job that was accepted.</summary>
    string Job { get; }
}

internal sealed record SubmitJob(
    string Job, BlobRef Package, int Priority, string? Name = null, string? Key = null, string[]? Extends = null,
    bool CameWithToken = false) : IWireMessage;

/// <summary>Answered when the job ends, or after <paramref name="Wait"/> if that is sooner.</summary>
internal sealed record GetStatus(string Job, TimeSpan Wait) : IAboutJob;

/// <summary>
/// Asks for one of a job's stored values, by its <see cref="Storage.ValueNames"/> name. One that is absent is only
/// acknowledged.
/// </summary>
internal sealed record GetStored(string Job, string Name) : IAboutJob;

/// <summary>Lets go of the bytes of a <see cref="BlobReply"/>. It has no answer.</summary>
internal sealed record BlobFetched(BlobRef Blob) : IWireMessage;

internal sealed record CancelJob(string Job) : IAboutJob;

internal sealed record DeleteJob(string Job) : IAboutJob;

internal sealed record ListJobs : IWireMessage;

internal sealed record ListNodes : IWireMessage;

internal sealed record GetReadiness(bool EvenIfFull = false) : IWireMessage;

// Replies.
internal sealed record StatusReply(JobStatus Status) : IWireMessage;

/// <summary>
/// A stored value or a JSON list, which the node at the address <paramref name="Holder"/> keeps for a while.
/// </summary>
internal sealed record BlobReply(BlobRef Blob, string Holder) : IWireMessage;

internal sealed record Acknowledged : IWireMessage;

internal sealed record Refusal(ClusterProblem Problem, string Reason) : IWireMessage;
