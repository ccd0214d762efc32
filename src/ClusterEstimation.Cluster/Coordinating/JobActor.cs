using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Akka.Actor;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Checks, stores, resumes, merges and checkpoints one job. It has threads of its own, since methods' code runs here.</summary>
[SuppressMessage("Design", "CA1001", Justification = "An actor releases what it owns in PostStop.")]
internal sealed class JobActor : ReceiveActor, IWithTimers
{
    public const string Dispatcher = "clest.job-dispatcher";

    // However large a checkpoint is, writing it takes at most a tenth of the time.
    private const int RestPerWrite = 9;

    private readonly string _id;
    private readonly NodeContext _node;
    private readonly JobStore _store;
    private readonly CancellationTokenSource _stopping = new();
    private JobProgress? _progress;
    private (int Stage, long Done) _saved;
    private Task _saving = Task.CompletedTask;

    public JobActor(string id, NodeContext node, JobStore store)
    {
        (_id, _node, _store) = (id, node, store);
        ReceiveAsync<Begin>(begin => GuardedAsync(() => BeginAsync(begin)));
        ReceiveAsync<Resume>(_ => GuardedAsync(ResumeAsync));
        ReceiveAsync<Restart>(restart => GuardedAsync(() => RestartAsync(restart)));
        Receive<Instruction.Referee>(referee => Guarded(() => Referee(referee.Unit)));
        Receive<Instruction.Merge>(merge => Guarded(() => Merge(merge)));
        Receive<Written>(written => _saved = written.Position);
        Receive<Save>(save => Guarded(() => SaveCheckpoint(save)));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props PropsFor(string id, NodeContext node, JobStore store) =>
        Props.Create(() => new JobActor(id, node, store)).WithDispatcher(Dispatcher);

    protected override void PostStop()
    {
        _stopping.Cancel();
        _progress?.Dispose();
    }

    private async Task BeginAsync(Begin begin)
    {
        var package = await _node.Fetcher(Context.System).FetchAsync(begin.Request.Package, begin.Client);
        var job = JobPackage.Unpack(package, _node.Catalogue);
        var status = new JobStatus
        {
            Id = _id,
            Method = job.Method.Name,
            Priority = begin.Request.Priority,
            SubmittedAt = DateTimeOffset.UtcNow,
            Fingerprint = _node.Fingerprint,
        };
        await _store.AcceptAsync(status, package);
        Context.Parent.Tell(new Stored(status));
        Start(job, package, checkpoint: null);
    }

    private async Task ResumeAsync()
    {
        byte[]? package, saved;
        try
        {
            (package, saved) = (await _store.LoadPackageAsync(_id), await _store.LoadCheckpointAsync(_id));
        }
        catch (ClusterException)
        {
            Timers.StartSingleTimer(nameof(Resume), new Resume(), Office.RetryAfter);
            return;
        }

        var job = JobPackage.Unpack(package ?? throw DataLost(), _node.Catalogue);
        var (checkpoint, whyNot) = Usable(saved, job.Method);
        Context.Parent.Tell(new Resumed(_id, package.Length, checkpoint, whyNot));
        Start(job, package, checkpoint);
    }

    private async Task RestartAsync(Restart restart)
    {
        Timers.CancelAll();
        _progress?.Dispose();
        _progress = null;
        byte[]? package;
        try
        {
            await _store.DiscardCheckpointAsync(_id);
            package = await _store.LoadPackageAsync(_id);
        }
        catch (ClusterException)
        {
            Timers.StartSingleTimer(nameof(Restart), restart, Office.RetryAfter);
            return;
        }

        var job = JobPackage.Unpack(package ?? throw DataLost(), _node.Catalogue);
        Context.Parent.Tell(new Restarted(_id, restart.Number));
        Start(job, package, checkpoint: null);
    }

    private static JobFailedException DataLost() => new("The store has lost the job's data.");

    /// <summary>
    /// Computes a unit on which the only two workers disagree. It is all that a coordinator ever computes.
    /// </summary>
    private void Referee(Unit unit)
    {
        // A third worker may have settled it meanwhile.
        if (_progress is not { Stage: { } stage } || _progress.StageNumber != unit.Stage)
            return;
        var (stopping, inputs) = (_stopping.Token, _progress.Inputs);
        byte[] Compute() => stage.Run(unit.First, unit.Count, stopping);
        Task.Factory.StartNew(Compute, stopping, TaskCreationOptions.LongRunning, TaskScheduler.Default).PipeTo(
            Context.Parent,
            success: partial => new Refereed(unit, inputs, partial),
            failure: _ => new Refereed(unit, inputs, null));
    }

    private (Checkpoint? Checkpoint, string? WhyNot) Usable(byte[]? saved, Method method)
    {
        try
        {
            var checkpoint = saved is null ? null : Checkpoint.Decode(saved);
            return checkpoint is null || Fingerprints.NodesAgree(method, checkpoint.Fingerprint, _node.Fingerprint)
                ? (checkpoint, null)
                : (null, $"its numerics fingerprint is {checkpoint.Fingerprint}, and this build's is {_node.Fingerprint}");
        }
        catch (InvalidDataException error)
        {
            return (null, error.Message);
        }
    }

    private void Start(Job job, byte[] package, Checkpoint? checkpoint)
    {
        _progress = new JobProgress(job, package, checkpoint, _node.Shelf);
        _saved = (_progress.StageNumber, _progress.Done);
        Announce(_progress);
    }

    private void Merge(Instruction.Merge merge)
    {
        if (_progress!.Merge(merge))
            Announce(_progress);
    }

    private void Announce(JobProgress progress) => Context.Parent.Tell(progress.Stage is { } stage
        ? new StageReady(_id, progress.StageNumber, stage.Name, stage.Blocks, progress.Done, progress.Inputs)
        : new Succeeded(_id, progress.WriteOutput()));

    private void SaveCheckpoint(Save save)
    {
        Task? write = null;
        if (_progress is { Stage: not null } progress && (progress.StageNumber, progress.Done) != _saved && (save.Now || _saving.IsCompleted))
        {
            var started = Stopwatch.GetTimestamp();
            write = _store.SaveCheckpointAsync(_id, progress.Save(_node.Fingerprint, save.Effort).Encode());
            _saving = RestAfterAsync(write, started, Self, new Written((progress.StageNumber, progress.Done)));
        }

        if (save.Now)
            (write ?? Task.CompletedTask)
                .PipeTo(Sender, Self, () => new Saved(_id, write is not null), _ => new Saved(_id, Progressed: false));
    }

    // The store reports its own failures, and the next round tries again.
    private static async Task RestAfterAsync(Task write, long started, IActorRef self, Written written)
    {
        await write.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!write.IsCompletedSuccessfully)
            return;
        self.Tell(written, ActorRefs.NoSender);
        await Task.Delay(RestPerWrite * Stopwatch.GetElapsedTime(started));
    }

    private async Task GuardedAsync(Func<Task> step)
    {
        try
        {
            await step();
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    private void Guarded(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    private void Fail(Exception error)
    {
        Context.Parent.Tell(new Failed(_id, error));
        Context.Stop(Self);
    }

    public sealed record Begin(SubmitJob Request, Address Client);

    public sealed record Resume;

    /// <summary>Discards all progress and the checkpoint. It is answered with the same number.</summary>
    public sealed record Restart(int Number);

    public sealed record Restarted(string Job, int Number);

    /// <summary>The coordinator's own result for a unit; null if it could not compute one.</summary>
    public sealed record Refereed(Unit Unit, BlobRef Inputs, byte[]? Partial);

    /// <summary>Asks for a checkpoint if there is anything new. With <paramref name="Now"/> it cannot be put off, and is answered.</summary>
    public sealed record Save(Effort Effort, bool Now);

    public sealed record Saved(string Job, bool Progressed);

    public sealed record Stored(JobStatus Status);

    public sealed record Resumed(string Job, int PackageBytes, Checkpoint? Checkpoint, string? WhyDiscarded);

    public sealed record StageReady(string Job, int Number, string Name, long Blocks, long Done, BlobRef Inputs);

    public sealed record Succeeded(string Job, JobOutput Output);

    public sealed record Failed(string Job, Exception Error);

    private sealed record Written((int Stage, long Done) Position);
}
