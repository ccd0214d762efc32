using Akka.Actor;
using Akka.Persistence;

namespace ClusterEstimation.Cluster.Storage;

/// <summary>
/// One persistence id of Akka.Persistence, as tasks. A persistent actor stops when its store fails; keeping it apart from the actors
/// that run jobs turns that into an exception, and leaves the jobs running.
/// </summary>
internal sealed class JournalStream : IDisposable
{
    private readonly TaskCompletionSource _recovered = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<Exception> _broken = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private IActorRef _actor = ActorRefs.Nobody;

    /// <summary>The latest snapshot if there is one, then the events after it.</summary>
    public List<byte[]> Contents { get; } = [];

    public bool HasSnapshot { get; private set; }

    public long LastSequenceNr { get; private set; }

    /// <param name="system">Has the journal.</param>
    /// <param name="id">The persistence id.</param>
    /// <param name="read">Whether to read <see cref="Contents"/>, or only to find the end.</param>
    /// <param name="useSnapshot">Whether to start reading from the latest snapshot, or from the first event.</param>
    public static async Task<JournalStream> OpenAsync(
        ActorSystem system, string id, bool read, bool useSnapshot = false)
    {
        var stream = new JournalStream();
        var recovery = useSnapshot
            ? Recovery.Default
            : new Recovery(SnapshotSelectionCriteria.None, long.MaxValue, replayMax: read ? long.MaxValue : 0);
        stream._actor = system.ActorOf(Props.Create(() => new StreamActor(id, recovery, stream)));
        await stream.UnlessBrokenAsync(stream._recovered.Task);
        return stream;
    }

    /// <summary>
    /// Writes all or none. Fails if another writer has used the next sequence number, which the database keeps unique.
    /// </summary>
    public Task AppendAsync(params byte[][] values) => SendAsync(done => new Append(values, done));

    public Task DeleteUpToAsync(long sequenceNr) => SendAsync(done => new Prune(sequenceNr, done));

    /// <summary>Saves a snapshot, and deletes the earlier ones.</summary>
    public Task SnapshotAsync(byte[] summary) => SendAsync(done => new Snapshot(summary, done));

    public void Dispose() => _actor.Tell(PoisonPill.Instance, ActorRefs.NoSender);

    private Task SendAsync(Func<TaskCompletionSource, object> command)
    {
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _actor.Tell(command(done), ActorRefs.NoSender);
        return UnlessBrokenAsync(done.Task);
    }

    private async Task UnlessBrokenAsync(Task task)
    {
        if (await Task.WhenAny(task, _broken.Task) != task)
            throw await _broken.Task;
    }

    private sealed record Append(byte[][] Values, TaskCompletionSource Done);

    private sealed record Prune(long SequenceNr, TaskCompletionSource Done);

    private sealed record Snapshot(byte[] Summary, TaskCompletionSource Done);

    private sealed class StreamActor : ReceivePersistentActor
    {
        private readonly JournalStream _stream;
        private TaskCompletionSource? _pending;

        public StreamActor(string id, Recovery recovery, JournalStream stream)
        {
            (PersistenceId, Recovery, _stream) = (id, recovery, stream);
            Recover<SnapshotOffer>(offer =>
            {
                stream.HasSnapshot = true;
                stream.Contents.Add((byte[])offer.Snapshot);
            });
            Recover<byte[]>(stream.Contents.Add);
            Recover<RecoveryCompleted>(_ => Finish(stream._recovered));

            Command<Append>(append =>
            {
                var left = append.Values.Length;
                PersistAll(append.Values, _ =>
                {
                    if (--left == 0)
                        Finish(append.Done);
                });
            });
            Command<Prune>(prune =>
            {
                _pending = prune.Done;
                DeleteMessages(prune.SequenceNr);
            });
            Command<Snapshot>(snapshot =>
            {
                _pending = snapshot.Done;
                SaveSnapshot(snapshot.Summary);
            });
            Command<SaveSnapshotSuccess>(saved => DeleteSnapshots(new SnapshotSelectionCriteria(saved.Metadata.SequenceNr - 1)));
            Command<DeleteSnapshotsSuccess>(_ => Finish(_pending));
            Command<DeleteMessagesSuccess>(_ => Finish(_pending));
            Command<SaveSnapshotFailure>(failure => Break(failure.Cause));
            Command<DeleteSnapshotsFailure>(failure => Break(failure.Cause));
            Command<DeleteMessagesFailure>(failure => Break(failure.Cause));
        }

        public override string PersistenceId { get; }

        public override Recovery Recovery { get; }

        protected override void OnRecoveryFailure(Exception reason, object? message = null) => Break(reason);

        protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => Break(cause);

        protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr) => Break(cause);

        protected override void PostStop() => _stream._broken.TrySetResult(new IOException("the connection to the store was closed."));

        private void Finish(TaskCompletionSource? done)
        {
            _stream.LastSequenceNr = LastSequenceNr;
            done?.TrySetResult();
        }

        private void Break(Exception cause)
        {
            _stream._broken.TrySetResult(cause);
            Context.Stop(Self);
        }
    }
}
