using System.Diagnostics;
using static ClusterEstimation.Cluster.Scheduling.Instruction;
using static ClusterEstimation.Cluster.Scheduling.SchedulerEvent;

namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>Decides who runs what: events and the time go in, instructions come out. It has no clock, thread or socket.</summary>
internal sealed class Scheduler(SchedulerOptions options, ClusterTimings timings)
{
    private const int MaxCopiesOfUnit = 3;

    private readonly LeaseBook _book = new(options);

    public IReadOnlyCollection<WorkerState> Workers => _book.Workers.Values;

    public int Threads => _book.Threads;

    private ResultIntake Intake => field ??= new ResultIntake(_book, options);

    private FairShare Share => field ??= new FairShare(options, _book);

    public bool Awaits(Unit unit) => _book.Find(unit) is not null;

    public IReadOnlyList<Instruction> Handle(SchedulerEvent e, TimeSpan now)
    {
        _book.Instructions = [];
        AdvanceClock(now);
        switch (e)
        {
            case WorkRequested requested:
                Feed(_book.Renew(requested));
                break;
            case UnitFinished finished:
                Accept(finished);
                break;
            case PastRecalled past:
                _book.Workers.GetValueOrDefault(past.Worker)?.Standing.Jobs.UnionWith(past.Jobs);
                break;
            case UnitRefereed refereed:
                Intake.Settle(refereed);
                break;
            case StageOpened opened:
                _book.Open(opened);
                FeedAll();
                break;
            case WorkOffered offered:
                var job = _book.Enter(offered.Job, offered.Priority);
                (job.HasMore, job.IsAsked) = (offered.HasMore, false);
                break;
            case ScriptsDeclared declared:
                _book.Enter(declared.Job, declared.Priority).FitWorkers = [];
                break;
            case FitnessFound found:
                _book.NoteFitness(found);
                FeedAll();
                break;
            case TrackClosed closed:
                if (_book.Jobs.GetValueOrDefault(closed.Job)?.On(closed.Track) is { } stage)
                    _book.Close(stage);
                FeedAll();
                break;
            case JobClosed closed:
                _book.Close(closed.Job);
                FeedAll();
                break;
            case WorkerLost lost:
                if (_book.Workers.TryGetValue(lost.Worker, out var worker))
                    _book.Forget(worker, lost.LeftGracefully ? LossCause.Left : LossCause.Disconnected);
                FeedAll();
                break;
            case UnitOutOfMemory failed:
                if (_book.Workers.GetValueOrDefault(failed.Worker)?.Leases.GetValueOrDefault(failed.Unit) is { } lease)
                    _book.TakeBack(lease.Worker, [lease], LossCause.OutOfMemory);
                break;
            case Tick:
                ExpireLeases();
                OfferLateUnitsAgain();
                Intake.ReviewTrials();
                Intake.EndChecksThatNoWorkerCanMake();
                FeedAll();
                break;
            default:
                throw new UnreachableException($"Unhandled event {e}.");
        }

        if (Threads > 0)
            Share.AskForWork();
        return _book.Instructions;
    }

    /// <summary>Ticks come several times a second, so a long gap is the coordinator's own pause and no worker's fault.</summary>
    private void AdvanceClock(TimeSpan now)
    {
        if (now - _book.Now > timings.Lease / 2)
        {
            foreach (var worker in Workers)
            {
                worker.LastHeard = now;
                foreach (var lease in worker.Leases.Values)
                    lease.Renewed = now;
            }
        }

        _book.Now = now;
    }

    private void Accept(UnitFinished finished)
    {
        if (!_book.Workers.TryGetValue(finished.Worker, out var worker))
            return;
        worker.LastHeard = _book.Now;
        if (Intake.Take(worker, finished) is Verdict.Recompute)
            FeedAll();
        Feed(worker);
    }

    private void ExpireLeases()
    {
        foreach (var worker in Workers.ToList())
        {
            if (_book.Now - worker.LastHeard > timings.Lease)
                _book.Forget(worker, LossCause.Silent);
            else if (worker.Leases.Values.Where(lease => worker.LastHeard - lease.Renewed > timings.Lease).ToList() is { Count: > 0 } lapsed)
                _book.TakeBack(worker, lapsed, LossCause.LeaseExpired);
        }
    }

    /// <summary>
    /// A late unit holds up the merging of all after it. Once a job has nothing else to give out, less lateness will
    /// do.
    /// </summary>
    private void OfferLateUnitsAgain()
    {
        foreach (var stage in _book.Stages)
        {
            if (stage.Sizer.SecondsPerBlock is not { } cost)
                continue;
            var (factor, graceSeconds) = stage.Job.StagesWithNewBlocks > 0 ? (4, 2.0) : (2, 0.25);
            foreach (var open in stage.Open)
            {
                if (open.Leases is [.., var latest] and { Count: < MaxCopiesOfUnit }
                    && (_book.Now - latest.Granted).TotalSeconds > (factor * cost * open.Unit.Count) + graceSeconds)
                {
                    stage.Retry(open);
                }
            }
        }
    }

    private void Feed(WorkerState worker)
    {
        while (TryAssign(worker, justHeard: true))
        {
        }
    }

    /// <summary>Deals units round the workers one at a time, so that a small stage spreads over them.</summary>
    private void FeedAll()
    {
        var hungry = new Queue<WorkerState>(HasWork() ? Workers.Where(worker => worker.WantsWork(options)) : []);
        while (hungry.TryDequeue(out var worker) && HasWork())
        {
            if (TryAssign(worker, justHeard: false))
                hungry.Enqueue(worker);
        }
    }

    private bool HasWork() => _book.Jobs.Values.Any(job => job.StagesWithNewBlocks > 0 || job.HasRetries);

    private bool TryAssign(WorkerState worker, bool justHeard)
    {
        if (!worker.WantsWork(options) || Share.Choose(worker, justHeard) is not var (chosen, retry))
            return false;
        if (retry is not null)
            chosen.TakeRetry(retry);
        if (retry is { Leases: [.., var slow], LacksSecondWorker: false })
            _book.Instructions.Add(new NoteRetry(chosen.Job.Id, slow.Worker.Id, LossCause.Slow, Units: 1));

        var open = retry ?? chosen.Cut(Threads);
        if (retry is null)
            Intake.Sample(worker, open);
        var seconds = chosen.ExpectedSeconds(open.Unit);
        Share.Charge(chosen.Job, seconds);
        worker.Grant(open, _book.Now, seconds);
        _book.Instructions.Add(new Assign(worker.Id, open.Unit));
        return true;
    }
}
