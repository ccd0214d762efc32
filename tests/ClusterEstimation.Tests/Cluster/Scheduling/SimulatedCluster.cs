using ClusterEstimation.Cluster.Scheduling;
using static ClusterEstimation.Cluster.Scheduling.Instruction;
using static ClusterEstimation.Cluster.Scheduling.SchedulerEvent;

namespace ClusterEstimation.Tests.Cluster.Scheduling;

/// <summary>The real scheduler among simulated workers, on a network that loses, repeats and reorders messages. The seed fixes everything.</summary>
internal sealed class SimulatedCluster
{
    private const double Deadline = 3600;

    private readonly Random _random;
    private readonly PriorityQueue<Action, (double Time, long Order)> _agenda = new();
    private readonly Dictionary<WorkerId, Worker> _workers = [];
    private readonly List<SimulatedJob> _jobs = [];
    private readonly double _lossRate;
    private Scheduler? _scheduler = new(new SchedulerOptions(), new());
    private double _now;
    private long _order;

    public SimulatedCluster(int seed, int workers)
    {
        _random = new Random(seed);
        _lossRate = _random.Next(3) * 0.05;
        for (var i = 0; i < workers; i++)
            After(_random.NextDouble(), () => StartWorker());

        // A wrong worker that is alone is believed, so only larger clusters get one.
        if (workers >= 12)
            After(2 + _random.NextDouble(), () => StartWorker(isWrong: true));
        for (var i = _random.Next(1, 4); i > 0; i--)
        {
            long[] stages = [.. Enumerable.Range(0, _random.Next(1, 4)).Select(_ => (long)_random.Next(1, 100 * workers))];
            var job = new SimulatedJob($"job{i}", stages, _random.Next(-2, 3), KillsWorkers: _random.Next(12) == 0);
            _jobs.Add(job);
            After(3 * _random.NextDouble(), () => Open(job));
        }

        // A small cluster suffers too few crashes to condemn an innocent unit rightly; a bystander of a killer has one count already.
        for (var i = 0; i < Math.Max(_jobs.Exists(job => job.KillsWorkers) ? 0 : 3, workers / 10); i++)
            After(8 * _random.NextDouble(), StrikeWorker);
        for (var i = _random.Next(3); i > 0; i--)
            After(8 * _random.NextDouble(), RestartCoordinator);
        Every(0.1, () => true, () => Handle(new Tick()));
        Every(1, () => true, () => _jobs.ForEach(job => job.Checkpoint()));
    }

    public int Faults { get; private set; }

    public int WorkersSetAside { get; private set; }

    public IReadOnlyList<SimulatedJob> Run()
    {
        while (_jobs.Exists(job => !job.HasEnded) && _agenda.TryDequeue(out var act, out var when))
        {
            _now = when.Time;
            Assert.True(_now < Deadline, "The jobs never end.");
            act();
        }

        return _jobs;
    }

    private void After(double seconds, Action act) => _agenda.Enqueue(act, (_now + seconds, _order++));

    private void Every(double seconds, Func<bool> goOn, Action act)
    {
        if (!goOn())
            return;
        act();
        After(seconds, () => Every(seconds, goOn, act));
    }

    private void Send(Action deliver)
    {
        for (var copies = _random.NextDouble() < _lossRate ? _random.Next(2) * 2 : 1; copies > 0; copies--)
            After(_random.NextDouble() < _lossRate ? _random.NextDouble() : 0.002 * _random.NextDouble(), deliver);
    }

    private void Open(SimulatedJob job)
    {
        job.Submitted = true;
        Handle(job.HasEnded ? new JobClosed(job.Id) : new StageOpened(job.Id, job.Stage, job.Stages[job.Stage], job.Merged, job.Priority));
    }

    private void Handle(SchedulerEvent e)
    {
        foreach (var instruction in _scheduler?.Handle(e, TimeSpan.FromSeconds(_now)) ?? [])
        {
            switch (instruction)
            {
                case Assign assign:
                    Send(() => Take(_workers[assign.Worker], assign.Unit));
                    break;
                case Revoke revoke:
                    Send(() => _workers[revoke.Worker].Held.Remove(revoke.Unit));
                    break;
                case Merge merge when Job(merge.Unit).Merge(merge):
                    After(0, () => Open(Job(merge.Unit)));
                    break;
                case Referee referee:
                    After(0.1, () => Handle(new UnitRefereed(referee.Unit, SimulatedJob.PartialOf(referee.Unit))));
                    break;
                case SetAside aside:
                    Assert.True(
                        _workers[aside.Worker].IsWrong
                            && aside.Jobs.Count == 0, "A sound worker was blamed, or a wrong one believed.");
                    (_workers[aside.Worker].Alive, WorkersSetAside) = (false, WorkersSetAside + 1);
                    break;
                case GiveUp giveUp:
                    Job(giveUp.Unit).KilledBy = giveUp.Unit;
                    break;
            }
        }
    }

    private SimulatedJob Job(Unit unit) => _jobs.Find(job => job.Id == unit.Job)!;

    private void StartWorker(bool isWrong = false)
    {
        var worker = new Worker(
            new WorkerId($"{_workers.Count}"), _random.Next(1, 5), Slowness: _random.Next(20) == 0 ? 30 : 1, isWrong);
        _workers.Add(worker.Id, worker);
        Every(1, () => worker.Alive, () =>
        {
            var request = new WorkRequested(worker.Id, worker.Threads, [.. worker.Held]);
            if (worker.FrozenUntil <= _now && (!isWrong || _scheduler?.Workers.Count > 2))
                Send(() => Handle(request));
        });
    }

    private void Take(Worker worker, Unit unit)
    {
        if (!worker.Alive || !worker.Held.Add(unit))
            return;
        if (Job(unit) is { KillsWorkers: true } && unit is { Stage: 0, First: 0 })
        {
            After(0.02, () => Stop(worker, gracefully: false));
            return;
        }

        var seconds = unit.Count * 0.01 * worker.Slowness * (0.5 + _random.NextDouble());
        void Finish()
        {
            if (worker.FrozenUntil > _now)
                After(worker.FrozenUntil - _now + 0.001, Finish);
            else if (worker.Alive && worker.Held.Remove(unit))
                Send(
                    () => Handle(
                        new UnitFinished(
                            worker.Id, unit, seconds, worker.IsWrong ? new byte[8] : SimulatedJob.PartialOf(unit))));
        }

        After(seconds, Finish);
    }

    private void StrikeWorker()
    {
        if (_workers.Count == 0 || _workers[new WorkerId($"{_random.Next(_workers.Count)}")] is not { Alive: true } worker)
            return;
        if (_random.Next(3) == 0)
            (worker.FrozenUntil, Faults) = (_now + (12 * _random.NextDouble()), Faults + 1);
        else
            Stop(worker, gracefully: _random.Next(2) == 0);
    }

    private void Stop(Worker worker, bool gracefully)
    {
        if (!worker.Alive)
            return;
        (worker.Alive, Faults) = (false, Faults + 1);
        Send(() => Handle(new WorkerLost(worker.Id, gracefully)));
        After(2 * _random.NextDouble(), () => StartWorker());
    }

    private void RestartCoordinator()
    {
        if (_scheduler is null)
            return;
        (_scheduler, Faults) = (null, Faults + 1);
        _jobs.ForEach(job => job.RollBack());
        After(3 * _random.NextDouble(), () =>
        {
            _scheduler = new Scheduler(new SchedulerOptions(), new());
            _jobs.FindAll(job => job.Submitted).ForEach(Open);
        });
    }

    private sealed record Worker(WorkerId Id, int Threads, double Slowness, bool IsWrong)
    {
        public HashSet<Unit> Held { get; } = [];

        public bool Alive { get; set; } = true;

        public double FrozenUntil { get; set; }
    }
}
