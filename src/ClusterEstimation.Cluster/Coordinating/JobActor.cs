using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Akka.Actor;
using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Cluster.Working;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>
/// Carries one job's messages to its <see cref="ActiveJob"/>. It has its own threads, as methods' code runs here.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "An actor releases what it owns in PostStop.")]
internal sealed class JobActor : ReceiveActor, IWithTimers
{
    public const string Dispatcher = "clest.job-dispatcher";

    private static readonly TimeSpan OutlookEvery = TimeSpan.FromMilliseconds(200);

    private readonly string _id;
    private readonly NodeContext _node;
    private readonly JobStore _store;
    private readonly IActorRef _coordinator = Context.Parent;
    private readonly CancellationTokenSource _stopping = new();
    private ActiveJob? _running;
    private long _lastOutlook;

    public JobActor(string id, NodeContext node, JobStore store)
    {
        (_id, _node, _store) = (id, node, store);
        ReceiveAsync<Begin>(begin => GuardedAsync(() => BeginAsync(begin), retry: null));
        ReceiveAsync<Resume>(resume => GuardedAsync(() => ResumeAsync(resume), retry: resume));
        ReceiveAsync<Restart>(restart => GuardedAsync(() => RestartAsync(restart), retry: restart));
        ReceiveAsync<Save>(save => save.Now, save => GuardedAsync(() => SaveNowAsync(save.Effort), retry: null));
        Receive<Save>(save => Step(running => SaveLater(running, save.Effort)));
        Receive<Written>(_ => Step(running => running.Saver.Settle()));
        Receive<Advance>(_ => Step(_ => { }));
        Receive<Instruction.Merge>(merge => Step(running => running.Run.Merge(merge)));
        Receive<Instruction.WantWork>(want => Step(running => running.Run.Want(want)));
        Receive<TrackEnd>(end => Step(running => running.Run.End(end)));
        Receive<Instruction.Referee>(referee => Step(running => Referee(running.Run, referee.Unit)));
        Receive<OutlookDue>(_ => Guarded(() => TellOutlook(atOnce: true)));
        Receive<Close>(_ => Sender.Tell(Leave()));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private JobIntake Intake => new(_id, _node, _store);

    public static Props PropsFor(string id, NodeContext node, JobStore store) =>
        Props.Create(() => new JobActor(id, node, store)).WithDispatcher(Dispatcher);

    protected override void PostStop()
    {
        _stopping.Cancel();
        _running?.Run.Dispose();
    }

    private async Task BeginAsync(Begin begin)
    {
        var package = await _node.Fetcher(Context.System).FetchAsync(begin.Request.Package, begin.Client);
        var (job, status, start) =
            await Intake.AcceptAsync(begin.Request, package, begin.Sources, begin.MustShareWith, begin.WhyNoScripts);
        _coordinator.Tell(new Stored(status));
        await StartAsync(job, start);
    }

    private async Task ResumeAsync(Resume resume)
    {
        var (job, packageBytes) = await Intake.LoadAsync(resume.Status);
        var found = await Resumption.FindAsync(_id, job, _store, _node.Fingerprint);
        _coordinator.Tell(new Resumed(_id, packageBytes, found));
        await StartAsync(job, found.Start, mayBeDamaged: true);
    }

    private async Task RestartAsync(Restart restart)
    {
        Timers.CancelAll();
        Leave();
        await _store.DiscardWorkAsync(_id);
        var (job, _) = await Intake.LoadAsync(restart.Status);
        _coordinator.Tell(new Restarted(_id, restart.Number));
        await StartAsync(job, Resumption.Beginning(job, _node.Fingerprint));
    }

    private Task StartAsync(Job job, Checkpoint start, bool mayBeDamaged = false)
    {
        void Tell(JobNews news) => _coordinator.Tell(news, ActorRefs.NoSender);

        // A local run has looked at its one machine already.
        if (_node.Folder is null && ScriptNeeds.Of(job) is [_, ..] needs)
            Tell(new JobNews.RunsScripts(_id, needs));
        _running = new ActiveJob(_id, job, start, _node, _store, Tell) { MayBeDamaged = mayBeDamaged };
        return AdvanceAsync(_running);
    }

    /// <summary>Takes a message that needs no store, and then whatever steps it allows.</summary>
    private void Step(Action<ActiveJob> take) => Guarded(() =>
    {
        if (_running is not { } running)
            return;
        take(running);
        if (running.Saver.HasMuchToSave && _store.Problem is null)
            SaveLater(running, running.Saver.Effort);
        if (running.CanAdvance && !Timers.IsTimerActive(nameof(Advance)))
        {
            RunTask(() => AdvanceAsync(running));
            return;
        }

        running.Run.Offer();
        TellOutlook(atOnce: false);
    });

    private Task AdvanceAsync(ActiveJob running) => GuardedAsync(
        async () =>
        {
            if (await running.AdvanceAsync())
                Leave();
            TellOutlook(atOnce: false);
        },
        retry: new Advance());

    private void TellOutlook(bool atOnce)
    {
        if (_running is null)
            return;
        if (atOnce || Stopwatch.GetElapsedTime(_lastOutlook) > OutlookEvery)
        {
            _coordinator.Tell(_running.Run.Outlook());
            _lastOutlook = Stopwatch.GetTimestamp();
        }
        else if (!Timers.IsTimerActive(nameof(OutlookDue)))
        {
            Timers.StartSingleTimer(nameof(OutlookDue), new OutlookDue(), OutlookEvery);
        }
    }

    /// <summary>
    /// Computes a unit on which the only two workers disagree. It is all that a coordinator ever computes.
    /// </summary>
    private void Referee(JobRun run, Unit unit)
    {
        // A third worker may have settled it meanwhile.
        if (run.InputsOf(unit) is not { } inputs)
            return;
        var stopping = _stopping.Token;
        var work = new WorkLoader(_node.Catalogue, _node.Fetcher(Context.System))
            .LoadAsync(new UnitAssignment(unit, inputs), Self.Path.Address);
        byte[]? Compute() => new UnitRun(work.Result, _node.Room.Budget, _ => { }).Run(unit, stopping);
        Task.Factory.StartNew(Compute, stopping, TaskCreationOptions.LongRunning, TaskScheduler.Default).PipeTo(
            _coordinator,
            success: partial => new Refereed(unit, inputs, partial),
            failure: _ => new Refereed(unit, inputs, null));
    }

    private void SaveLater(ActiveJob running, Effort effort)
    {
        running.Saver.Effort = effort;
        running.Saver.TryStart()?.PipeTo(Self, success: () => new Written(), failure: _ => new Written());
    }

    private async Task SaveNowAsync(Effort effort)
    {
        var (asker, progressed) = (Sender, false);
        try
        {
            _running?.Saver.Effort = effort;
            progressed = _running is not null && await _running.Saver.SaveAsync();
        }
        catch (ClusterException)
        {
            // The store reports its own failures.
        }

        asker.Tell(new Saved(_id, progressed));
        Self.Tell(new Written());
    }

    /// <summary>Stops running the job, and gives what has yet to be saved.</summary>
    private Closed Leave()
    {
        if (_running is not { Run: var run, Saver.Effort: var effort })
            return new Closed(null, null);
        _running = null;
        var last = run.Log.UnsavedBytes > 0 ? run.PrepareWrite(effort, isLast: true) : null;
        run.Dispose();
        return new Closed(last, run.Log.Index);
    }

    /// <param name="step">What to do.</param>
    /// <param name="retry">The message that tries again if the store is down or full; null to fail instead.</param>
    private async Task GuardedAsync(Func<Task> step, object? retry)
    {
        try
        {
            await step();
        }
        catch (ClusterException error) when (retry is not null && error.Problem != ClusterProblem.Damaged)
        {
            Timers.StartSingleTimer(retry.GetType().Name, retry, Office.RetryAfter);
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
        _coordinator.Tell(new Failed(_id, error, Leave()));
        Context.Stop(Self);
    }

    /// <summary>
    /// The parameters are those of <see cref="JobIntake.AcceptAsync"/>, with the client that holds the package.
    /// </summary>
    public sealed record Begin(
        SubmitJob Request, Address Client, IReadOnlyList<string> Sources, string? MustShareWith, string? WhyNoScripts);

    public sealed record Resume(JobStatus Status);

    /// <summary>Discards all of the job's work. It is answered with the same number.</summary>
    public sealed record Restart(JobStatus Status, int Number);

    public sealed record Restarted(string Job, int Number);

    /// <summary>The coordinator's own result for a unit; null if it could not compute one.</summary>
    public sealed record Refereed(Unit Unit, BlobRef Inputs, byte[]? Partial);

    /// <summary>Asks for a checkpoint if there is anything new. With <paramref name="Now"/> it cannot be put off, and is answered.</summary>
    public sealed record Save(Effort Effort, bool Now);

    public sealed record Saved(string Job, bool Progressed);

    /// <summary>Ends the job early. It is answered with <see cref="Closed"/>.</summary>
    public sealed record Close;

    /// <summary>
    /// The finished designs that were not yet saved, and the states of all; null where there are none.
    /// </summary>
    public sealed record Closed(ProgressWrite? Last, Checkpoint? Index);

    public sealed record Stored(JobStatus Status);

    public sealed record Resumed(string Job, int PackageBytes, Resumption Found);

    public sealed record Failed(string Job, Exception Error, Closed Closed);

    private sealed record Written;

    private sealed record Advance;

    private sealed record OutlookDue;
}
