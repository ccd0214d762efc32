using ClusterEstimation.Cluster.Scheduling;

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

// Worker to coordinator.
internal sealed record WorkRequest(WorkerId Worker, int Threads, string Fingerprint, Unit[] Held) : IWireMessage;

/// <summary>Carries a small partial result, or refers to a large one, which the worker keeps until the unit is revoked.</summary>
internal sealed record UnitResult(WorkerId Worker, Unit Unit, double Seconds, byte[]? Partial, BlobRef? Large) : IWireMessage;

/// <summary>A unit threw. It would again, unless what it lacked was memory.</summary>
internal sealed record UnitFailure(WorkerId Worker, Unit Unit, string Reason, bool OutOfMemory) : IWireMessage;

internal sealed record WorkerLeaving(WorkerId Worker) : IWireMessage;

// Coordinator to worker.

/// <summary><paramref name="Inputs"/> is a JSON list of references: the job's package, then the outcome of each earlier stage.</summary>
internal sealed record UnitAssignment(Unit Unit, BlobRef Inputs) : IWireMessage;

internal sealed record UnitRevoked(Unit Unit) : IWireMessage;

internal sealed record WorkerRefused(string CoordinatorFingerprint) : IWireMessage;

// Client to coordinator. Each is answered by one of the replies below.
internal sealed record SubmitJob(string Job, BlobRef Package, int Priority) : IWireMessage;

/// <summary>Answered when the job ends, or after <paramref name="Wait"/> if that is sooner.</summary>
internal sealed record GetStatus(string Job, TimeSpan Wait) : IWireMessage;

internal sealed record GetResult(string Job) : IWireMessage;

internal sealed record GetReplications(string Job) : IWireMessage;

internal sealed record CancelJob(string Job) : IWireMessage;

internal sealed record DeleteJob(string Job) : IWireMessage;

internal sealed record ListJobs : IWireMessage;

internal sealed record ListNodes : IWireMessage;

internal sealed record GetReadiness(bool EvenIfFull = false) : IWireMessage;

// Replies.
internal sealed record StatusReply(JobStatus Status) : IWireMessage;

/// <summary>A result, replications or a JSON list, which the node at the address <paramref name="Holder"/> keeps for a while.</summary>
internal sealed record BlobReply(BlobRef Blob, string Holder) : IWireMessage;

internal sealed record Acknowledged : IWireMessage;

internal sealed record Refusal(ClusterProblem Problem, string Reason) : IWireMessage;
