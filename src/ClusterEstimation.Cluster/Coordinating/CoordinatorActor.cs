using System.Diagnostics;
using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Carries messages between clients, workers, jobs and the scheduler. There is one in a cluster.</summary>
internal sealed partial class CoordinatorActor : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LogProgressEvery = TimeSpan.FromSeconds(5);

    private readonly NodeContext _node;
    private readonly BlobFetcher _fetcher;
    private readonly Scheduler _scheduler;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Dictionary<string, TrackedJob> _jobs = [];

    public CoordinatorActor(NodeContext node)
    {
        _node = node;
        _fetcher = node.Fetcher(Context.System);
        _scheduler = new Scheduler(node.Scheduling);
        ReceiveFromWorkers();
        ReceiveFromClients();
        ReceiveFromJobs();
        Receive<SchedulerEvent.Tick>(Schedule);
        Receive<LogProgress>(_ =>
        {
            foreach (var job in _jobs.Values.Where(job => !job.Status.HasEnded))
                _node.Log.JobProgress(job.Report(_scheduler), job.BlocksPerSecond);
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(nameof(SchedulerEvent.Tick), new SchedulerEvent.Tick(), TickEvery);
        Timers.StartPeriodicTimer(nameof(LogProgress), new LogProgress(), LogProgressEvery);
    }

    private void Schedule(SchedulerEvent e)
    {
        var failures = new List<Instruction.GiveUp>();
        foreach (var instruction in _scheduler.Handle(e, _clock.Elapsed))
        {
            switch (instruction)
            {
                case Instruction.Assign assign:
                    var job = _jobs[assign.Unit.Job];
                    job.NoteAssigned(_clock.Elapsed);
                    _workers[assign.Worker].Tell(new UnitAssignment(assign.Unit, job.Stage!.Inputs));
                    break;
                case Instruction.Revoke revoke:
                    _workers[revoke.Worker].Tell(new UnitRevoked(revoke.Unit));
                    break;
                case Instruction.Merge merge:
                    _jobs[merge.Unit.Job].Actor.Tell(merge);
                    break;
                case Instruction.ForgetWorker forget:
                    Forget(forget);
                    break;
                case Instruction.NoteRetry retry:
                    _jobs[retry.Job].Status = _jobs[retry.Job].Status with { Retries = _jobs[retry.Job].Status.Retries + retry.Units };
                    _node.Log.UnitsRetried(retry);
                    break;
                case Instruction.GiveUp giveUp:
                    failures.Add(giveUp);
                    break;
                default:
                    throw new UnreachableException($"Unhandled instruction {instruction}.");
            }
        }

        // Ending a job calls the scheduler again, so it waits until these instructions are carried out.
        foreach (var (unit, lost) in failures)
            End(unit.Job, JobState.Failed, $"{lost} workers in turn died while running {unit}. It may need more memory than they have.");
    }

    private sealed record LogProgress;
}
