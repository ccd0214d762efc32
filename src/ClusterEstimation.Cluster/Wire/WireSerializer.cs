using System.Collections.Frozen;
using System.Runtime.Serialization;
using System.Text.Json;
using Akka.Actor;
using Akka.Serialization;

namespace ClusterEstimation.Cluster.Wire;

/// <summary>Reads and writes the messages listed here and no others: the bytes never name a type.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public static readonly FrozenDictionary<Type, string> Manifests = new Dictionary<Type, string>
    {
        [typeof(GetChunk)] = "get-chunk",
        [typeof(Chunk)] = "raw-chunk",
        [typeof(Hello)] = "hello",
        [typeof(Welcome)] = "welcome",
        [typeof(AllCoordinators)] = "all-coordinators",
        [typeof(Goodbye)] = "goodbye",
        [typeof(WorkRequest)] = "work-request",
        [typeof(UnitResult)] = "unit-result",
        [typeof(UnitFailure)] = "unit-failure",
        [typeof(UnitEstimate)] = "unit-estimate",
        [typeof(WorkerLeaving)] = "worker-leaving",
        [typeof(UnitAssignment)] = "unit-assignment",
        [typeof(ExamineNeeds)] = "examine-needs",
        [typeof(NeedsExamined)] = "needs-examined",
        [typeof(UnitRevoked)] = "unit-revoked",
        [typeof(WorkerRefused)] = "worker-refused",
        [typeof(WorkerAdmitted)] = "worker-admitted",
        [typeof(WorkerPast)] = "worker-past",
        [typeof(CheckPassed)] = "check-passed",
        [typeof(WorkerSetAside)] = "worker-set-aside",
        [typeof(SubmitJob)] = "submit-job",
        [typeof(GetStatus)] = "get-status",
        [typeof(GetStored)] = "get-stored",
        [typeof(BlobFetched)] = "blob-fetched",
        [typeof(CancelJob)] = "cancel-job",
        [typeof(DeleteJob)] = "delete-job",
        [typeof(ListJobs)] = "list-jobs",
        [typeof(ListNodes)] = "list-nodes",
        [typeof(GetReadiness)] = "get-readiness",
        [typeof(StatusReply)] = "status",
        [typeof(BlobReply)] = "blob",
        [typeof(Acknowledged)] = "acknowledged",
        [typeof(Refusal)] = "refusal",
    }.ToFrozenDictionary();

    private static readonly FrozenDictionary<string, Type> Types = Manifests.ToFrozenDictionary(entry => entry.Value, entry => entry.Key);

    public override int Identifier => 7301;

    public override string Manifest(object o) => Manifests[o.GetType()];

    // Chunks are nearly all the traffic. In base64 each would also be a large object, which only a full collection
    // frees.
    public override byte[] ToBinary(object obj) =>
        obj is Chunk chunk
            ? chunk.Bytes.ToArray()
            : JsonSerializer.SerializeToUtf8Bytes(obj, obj.GetType(), ClusterJson.Default);

    // Akka drops the one message on a SerializationException, and the whole connection on any other.
    public override object FromBinary(byte[] bytes, string manifest)
    {
        var type = Types.GetValueOrDefault(manifest) ?? throw new SerializationException("The message is of no registered type.");
        if (type == typeof(Chunk))
            return new Chunk(bytes);
        try
        {
            return JsonSerializer.Deserialize(bytes, type, ClusterJson.Default) ?? throw new JsonException("It is null.");
        }
        catch (JsonException error)
        {
            throw new SerializationException($"A '{manifest}' message is malformed: {error.Message}");
        }
    }
}
