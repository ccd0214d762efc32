using System.Diagnostics;
using static ClusterEstimation.Cluster.Scheduling.Instruction;
using static ClusterEstimation.Cluster.Scheduling.SchedulerEvent;

namespace ClusterEstimation.Cluster.Scheduling;

/// <summary>Decides who runs what: events and the time go in, instructions come out. It has no clock, thread or socket.</summary>
internal sealed class Scheduler(SchedulerOptions options, ClusterTimings timings)
{
    private const int MaxCopiesOfUnit = 3;

    private readonly Dictionary<WorkerId, WorkerState> _workers = [];
    private readonly Dictionary<string, StageWork> _stages = [];
    private readonly FairShare _share = new(options);
    private List<Instruction> _instructions = [];
    private TimeSpan _now;

    public IReadOnlyCollection<WorkerState> Workers => _workers.Values;

    public int Threads { get; private set; }

    private Auditor Auditor => field ??= new Auditor(options, _stages.ContainsKey);

    public StageWork? StageOf(string job) => _stages.GetValueOrDefault(job);

    public bool Awaits(Unit unit) => StageOf(unit.Job)?.Find(unit) is not null;

    /// <summary>The thread-seconds that a job's stage has left. It is never below one, so that a job always calls for a worker.</summary>
    public double BacklogOf(string job) => Math.Max(1, StageOf(job)?.SecondsLeft ?? 0);

    public IReadOnlyList<Instruction> Handle(SchedulerEvent e, TimeSpan now)
    {
        _instructions = [];
        AdvanceClock(now);
        switch (e)
        {
            case WorkRequested requested:
                Feed(Renew(requested));
                break;
            case UnitFinished finished:
                Accept(finished);
                break;
            case PastRecalled past:
                _workers.GetValueOrDefault(past.Worker)?.Standing.Jobs.UnionWith(past.Jobs);
                break;
            case UnitRefereed refereed:
                if (StageOf(refereed.Unit.Job)?.Find(refereed.Unit) is { Answers.Count: > 1 } disputed)
                    Settle(disputed, refereed.Partial);
                break;
            case StageOpened opened:
                Open(opened);
                FeedAll();
                break;
            case JobClosed closed:
                Close(closed.Job);
                FeedAll();
                break;
            case WorkerLost lost:
                if (_workers.TryGetValue(lost.Worker, out var worker))
                    Forget(worker, lost.LeftGracefully ? LossCause.Left : LossCause.Disconnected);
                FeedAll();
                break;
            case UnitOutOfMemory failed:
                if (_workers.GetValueOrDefault(failed.Worker)?.Leases.GetValueOrDefault(failed.Unit) is { } lease)
                    TakeBack(lease.Worker, [lease], LossCause.OutOfMemory);
                break;
            case Tick:
                ExpireLeases();
                OfferLateUnitsAgain();
                EndChecksThatNoWorkerCanMake();
                FeedAll();
                break;
            default:
                throw new UnreachableException($"Unhandled event {e}.");
        }

        return _instructions;
    }

    /// <summary>Ticks come several times a second, so a long gap is the coordinator's own pause and no worker's fault.</summary>
    private void AdvanceClock(TimeSpan now)
    {
        if (now - _now > timings.Lease / 2)
        {
            foreach (var worker in Workers)
            {
                worker.LastHeard = now;
                foreach (var lease in worker.Leases.Values)
                    lease.Renewed = now;
            }
        }

        _now = now;
    }

    private void Open(StageOpened opened)
    {
        var usage = StageOf(opened.Job)?.Usage ?? 0;
        Close(opened.Job);
        _stages.Add(opened.Job, new StageWork(opened, options) { Usage = usage });
    }

    private void Close(string job)
    {
        if (!_stages.Remove(job, out var stage))
            return;
        foreach (var open in stage.Open)
            RevokeLeases(open);
    }

    private void RevokeLeases(OpenUnit open)
    {
        while (open.Leases is [.., var lease])
        {
            lease.Worker.Release(lease);
            _instructions.Add(new Revoke(lease.Worker.Id, open.Unit));
        }
    }

    private WorkerState Renew(WorkRequested requested)
    {
        if (!_workers.TryGetValue(requested.Worker, out var worker))
        {
            worker = new WorkerState(new Standing(requested.Worker), requested.Threads);
            _workers.Add(worker.Id, worker);
            Threads += worker.Threads;
        }

        worker.LastHeard = _now;
        foreach (var unit in requested.Held)
        {
            if (worker.Leases.TryGetValue(unit, out var lease))
                lease.Renewed = _now;
            else
                _instructions.Add(new Revoke(worker.Id, unit));
        }

        return worker;
    }

    private void Accept(UnitFinished finished)
    {
        if (!_workers.TryGetValue(finished.Worker, out var worker))
            return;
        worker.LastHeard = _now;
        if (StageOf(finished.Unit.Job)?.Find(finished.Unit) is { } open)
        {
            if (worker.Leases.TryGetValue(open.Unit, out var own))
                worker.Release(own);
            if (!open.IsAnsweredBy(worker.Id))
                Weigh(open, new Answer(worker.Standing, finished.Partial), finished.Seconds);
        }

        Feed(worker);
    }

    private void Weigh(OpenUnit open, Answer answer, double seconds)
    {
        if (open.Answers.Count == 0)
        {
            open.Stage.Sizer.Observe(open.Unit.Count, seconds, answer.Partial.Length);
            _instructions.Add(new NoteFinished(open.Unit, seconds));
        }

        switch (Auditor.Weigh(open, answer, hasOthers: _workers.Count > 1, _instructions))
        {
            case Verdict.Unchecked:
                Complete(open, answer.Partial, trusted: answer.From);
                break;
            case Verdict.Recompute:
                open.Stage.AwaitCheck(open, answer);
                FeedAll();
                break;
            case Verdict.Agreed agreed:
                CompleteChecked(open, answer.Partial, agreed.Wrong);
                break;
            default:
                GiveUpOn(open, [.. open.Answers, answer]);
                break;
        }
    }

    private void Settle(OpenUnit disputed, byte[]? partial)
    {
        if (partial is not null && Auditor.Compare(disputed, partial, from: null, _instructions) is Verdict.Agreed agreed)
            CompleteChecked(disputed, partial, agreed.Wrong);
        else
            GiveUpOn(disputed, disputed.Answers);
    }

    private void Complete(OpenUnit open, byte[] partial, Standing? trusted)
    {
        RevokeLeases(open);
        open.Stage.Accept(open, partial, trusted, _instructions);
    }

    // The wrong worker's later results are withdrawn first, as this unit is all that keeps them from being merged.
    private void CompleteChecked(OpenUnit open, byte[] partial, Standing? wrong)
    {
        RevokeLeases(open);
        if (wrong is not null)
            SetAside(wrong);
        Complete(open, partial, trusted: null);
    }

    private void SetAside(Standing wrong)
    {
        foreach (var stage in _stages.Values)
            stage.Withdraw(wrong.Worker);
        if (_workers.TryGetValue(wrong.Worker, out var worker))
            Forget(worker, LossCause.SetAside);

        // A worker that has dialled again since its wrong result has a second standing.
        _instructions.Add(new SetAside(wrong.Worker, [.. wrong.Jobs.Union(worker?.Standing.Jobs ?? [])]));
    }

    private void GiveUpOn(OpenUnit disputed, List<Answer> answers)
    {
        Close(disputed.Unit.Job);
        _instructions.Add(new GiveUpOnDispute(disputed.Unit, answers.ConvertAll(answer => answer.From.Worker)));
    }

    /// <summary>The last worker's result is taken on trust, and a dispute between the last two goes to the coordinator.</summary>
    private void EndChecksThatNoWorkerCanMake()
    {
        if (_workers.Count is not (1 or 2))
            return;
        var checks = _stages.Values.SelectMany(stage => stage.InCheck);
        foreach (var open in checks.Where(open => Workers.All(worker => open.IsAnsweredBy(worker.Id))).ToList())
        {
            if (open.Answers is [var only])
            {
                Complete(open, only.Partial, trusted: only.From);
            }
            else if (!open.HasReferee)
            {
                open.HasReferee = true;
                _instructions.Add(new Referee(open.Unit));
            }
        }
    }

    private void Forget(WorkerState worker, LossCause cause)
    {
        _workers.Remove(worker.Id);
        Threads -= worker.Threads;
        _instructions.Add(new ForgetWorker(worker.Id, cause, worker.Leases.Count));
        TakeBack(worker, [.. worker.Leases.Values], cause);
    }

    private void TakeBack(WorkerState worker, List<Lease> leases, LossCause cause)
    {
        leases.ForEach(worker.Release);
        foreach (var units in leases.Select(lease => lease.Open).GroupBy(open => open.Stage))
        {
            foreach (var open in units)
            {
                open.WorkersLost += cause is LossCause.Disconnected or LossCause.Silent or LossCause.OutOfMemory ? 1 : 0;
                if (open.Leases.Count == 0)
                    open.Stage.Retry(open);
            }

            if (units.FirstOrDefault(open => open.WorkersLost >= options.MaxWorkersLost) is { } killer)
            {
                Close(killer.Unit.Job);
                _instructions.Add(new GiveUp(killer.Unit, killer.WorkersLost));
            }
            else
            {
                _instructions.Add(new NoteRetry(units.Key.Job, worker.Id, cause, units.Count()));
            }
        }
    }

    private void ExpireLeases()
    {
        foreach (var worker in Workers.ToList())
        {
            if (_now - worker.LastHeard > timings.Lease)
                Forget(worker, LossCause.Silent);
            else if (worker.Leases.Values.Where(lease => worker.LastHeard - lease.Renewed > timings.Lease).ToList() is { Count: > 0 } lapsed)
                TakeBack(worker, lapsed, LossCause.LeaseExpired);
        }
    }

    /// <summary>A late unit holds up the merging of all after it. Once a stage has nothing else to give out, less lateness will do.</summary>
    private void OfferLateUnitsAgain()
    {
        foreach (var stage in _stages.Values)
        {
            if (stage.Sizer.SecondsPerBlock is not { } cost)
                continue;
            var (factor, graceSeconds) = stage.HasNewBlocks ? (4, 2.0) : (2, 0.25);
            foreach (var open in stage.Open)
            {
                if (open.Leases is [.., var latest] and { Count: < MaxCopiesOfUnit }
                    && (_now - latest.Granted).TotalSeconds > (factor * cost * open.Unit.Count) + graceSeconds)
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
        if (!_stages.Values.Any(stage => stage.HasNewBlocks || stage.HasRetries))
            return;
        var hungry = new Queue<WorkerState>(Workers.Where(worker => worker.WantsWork(options)));
        while (hungry.TryDequeue(out var worker))
        {
            if (TryAssign(worker, justHeard: false))
                hungry.Enqueue(worker);
        }
    }

    private bool TryAssign(WorkerState worker, bool justHeard)
    {
        if (!worker.WantsWork(options) || _share.Choose(_stages, worker, justHeard) is not var (chosen, retry))
            return false;
        if (retry is not null)
            chosen.TakeRetry(retry);
        if (retry?.Leases is [.., var slow])
            _instructions.Add(new NoteRetry(chosen.Job, slow.Worker.Id, LossCause.Slow, Units: 1));

        var open = retry ?? chosen.Cut(Threads);
        var seconds = (chosen.Sizer.SecondsPerBlock * open.Unit.Count) ?? options.UnitSeconds;
        _share.Charge(chosen, seconds);
        worker.Grant(open, _now, seconds);
        _instructions.Add(new Assign(worker.Id, open.Unit));
        return true;
    }
}
