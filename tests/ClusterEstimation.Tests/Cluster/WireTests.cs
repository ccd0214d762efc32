using System.Runtime.Serialization;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Cluster.Working;

namespace ClusterEstimation.Tests.Cluster;

public class WireTests
{
    private const int FrameBytes = 128_000 - 1000;

    private static readonly WireSerializer Serializer = new(null!);
    private static readonly WorkerId Worker = new("clest-worker-1234567890.clest.namespace.svc.cluster.local:4053#abcdef");
    private static readonly Unit Unit = new("0123456789abcdef", 999, 1L << 40, 1L << 20, Track: 99_999);
    private static readonly BlobRef Blob = BlobShelf.Name([1, 2, 3]);
    private static readonly byte[] Full = [.. Enumerable.Repeat((byte)0xFB, BlobServerActor.ChunkBytes)];
    private static readonly string Reason = Replies.Reason(new InvalidOperationException(new string('é', 1_000_000)));
    private static readonly JobStatus Status =
        new()
        {
            Id = Unit.Job,
            Method = "m",
            State = JobState.Failed,
            Error = Reason,
            Resumption = Reason,
            SubmittedAt = DateTimeOffset.UnixEpoch,
        };

    /// <summary>One of each message, as large as it can be.</summary>
    private static readonly IWireMessage[] Samples =
    [
        new GetChunk(Blob, 5), new Chunk(Full),
        new Hello(Worker.Value, "worker"), new Welcome(), new Goodbye(),
        new AllCoordinators(["akka.tcp://clest@127.0.0.1:1"]),
        new WorkerAdmitted(), new WorkerPast(Worker, [.. Enumerable.Repeat(Unit.Job, WorkerLife.MostJobs)], []),
        new CheckPassed(), new WorkerSetAside(),
        new WorkRequest(
            Worker, WorkerActor.MaxThreads, "1-abc",
            [.. Enumerable.Repeat(Unit, WorkerActor.MaxThreads + WorkerState.MostUnitsInAdvance)],
            "0123456789abcdef", IsSetAside: false),
        new UnitResult(Worker, Unit, Blob, 0.25, Full, Blob), new UnitFailure(Worker, Unit, Blob, Reason, true),
        new UnitEstimate(Worker, Unit, Blob, 0.25, new DesignEstimate(7, 60, 1000, IsComplete: true)),
        new WorkerLeaving(Worker),
        new ExamineNeeds(Unit.Job, [new("R", new Dictionary<string, string> { ["R"] = new('é', Admission.MostCharactersOfNeeds) })]),
        new NeedsExamined(Worker, Unit.Job, Reason),
        new UnitAssignment(Unit, Blob, Full), new UnitRevoked(Unit), new WorkerRefused("1-abc", "0123456789abcdef"),
        new SubmitJob(Unit.Job, Blob, -3), new GetStatus(Unit.Job, TimeSpan.FromSeconds(1.5)),
        new GetStored(Unit.Job, "result"), new GetReadiness(),
        new BlobFetched(Blob),
        new CancelJob(Unit.Job), new DeleteJob(Unit.Job), new ListJobs(), new ListNodes(),
        new StatusReply(Status), new BlobReply(Blob, "akka.tcp://clest@127.0.0.1:1"), new Acknowledged(), new Refusal(ClusterProblem.NotFound, Reason),
    ];

    [Fact]
    public void Every_message_is_registered_and_has_a_sample()
    {
        var declared = typeof(IWireMessage).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IWireMessage))).ToHashSet();
        Assert.Equal(declared, [.. WireSerializer.Manifests.Keys]);
        Assert.Equal(declared, [.. Samples.Select(sample => sample.GetType())]);
    }

    [Fact]
    public void Every_message_fits_a_frame_and_reads_back() => Assert.All(Samples, message =>
    {
        var bytes = Serializer.ToBinary(message);
        var read = Serializer.FromBinary(bytes, Serializer.Manifest(message));
        Assert.InRange(bytes.Length, 2, FrameBytes);
        Assert.Equal(message.ToString(), read.ToString());
        Assert.Equal(bytes, Serializer.ToBinary(read));
    });

    [Theory]
    [InlineData("System.Diagnostics.Process", "{}")]
    [InlineData("get-result", "{}")]
    [InlineData("get-result", "{\"job\": null}")]
    [InlineData("get-result", "null")]
    [InlineData("get-result", "\u0001")]
    public void Anything_else_is_refused(string manifest, string json) =>
        Assert.Throws<SerializationException>(() => Serializer.FromBinary(System.Text.Encoding.UTF8.GetBytes(json), manifest));
}
