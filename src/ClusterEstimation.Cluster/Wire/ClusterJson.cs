using System.Text.Json;
using System.Text.Json.Serialization;
using ClusterEstimation.Cluster.Storage;

namespace ClusterEstimation.Cluster.Wire;

/// <summary>The JSON form of everything that leaves a node or is stored. Renaming a property of one of these types changes the format.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(SnakeCaseEnum<JobState>), typeof(SnakeCaseEnum<ClusterProblem>)])]
[JsonSerializable(typeof(JobStatus[]))]
[JsonSerializable(typeof(NodeStatus[]))]
[JsonSerializable(typeof(LedgerEntry))]
[JsonSerializable(typeof(GetChunk))]
[JsonSerializable(typeof(Chunk))]
[JsonSerializable(typeof(Hello))]
[JsonSerializable(typeof(Welcome))]
[JsonSerializable(typeof(AllCoordinators))]
[JsonSerializable(typeof(Goodbye))]
[JsonSerializable(typeof(WorkRequest))]
[JsonSerializable(typeof(UnitResult))]
[JsonSerializable(typeof(UnitFailure))]
[JsonSerializable(typeof(UnitEstimate))]
[JsonSerializable(typeof(WorkerLeaving))]
[JsonSerializable(typeof(UnitAssignment))]
[JsonSerializable(typeof(ExamineNeeds))]
[JsonSerializable(typeof(NeedsExamined))]
[JsonSerializable(typeof(UnitRevoked))]
[JsonSerializable(typeof(WorkerRefused))]
[JsonSerializable(typeof(WorkerAdmitted))]
[JsonSerializable(typeof(WorkerPast))]
[JsonSerializable(typeof(CheckPassed))]
[JsonSerializable(typeof(WorkerSetAside))]
[JsonSerializable(typeof(SubmitJob))]
[JsonSerializable(typeof(GetStatus))]
[JsonSerializable(typeof(GetStored))]
[JsonSerializable(typeof(BlobFetched))]
[JsonSerializable(typeof(CancelJob))]
[JsonSerializable(typeof(DeleteJob))]
[JsonSerializable(typeof(ListJobs))]
[JsonSerializable(typeof(ListNodes))]
[JsonSerializable(typeof(GetReadiness))]
[JsonSerializable(typeof(StatusReply))]
[JsonSerializable(typeof(BlobReply))]
[JsonSerializable(typeof(Acknowledged))]
[JsonSerializable(typeof(Refusal))]
internal sealed partial class ClusterJson : JsonSerializerContext;

internal sealed class SnakeCaseEnum<TEnum>() : JsonStringEnumConverter<TEnum>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false)
    where TEnum : struct, Enum;
