using ClusterEstimation.Cluster.Scheduling;

namespace ClusterEstimation.Benchmarks.Efficiency;

/// <summary>The jobs' side of a simulation.</summary>
internal interface ISimulatedJobs
{
    /// <summary>The useful work in them all, in seconds.</summary>
    double Work { get; }

    bool HaveEnded { get; }

    /// <param name="tell">Sends the scheduler an event.</param>
    void Start(Action<SchedulerEvent> tell);

    /// <summary>What a worker makes of a unit: a result, or else a step for the job to take.</summary>
    (double Seconds, byte[]? Partial, object? Step) Compute(Unit unit);

    /// <returns>The seconds that the step took.</returns>
    double Take(string job, object step);
}

/// <summary>One long stage, whose results have the same size however long their units ran.</summary>
internal sealed class SimulatedStage(long blocks, double blockSeconds, byte[] partial, double mergeSeconds)
    : ISimulatedJobs
{
    public double Work => blocks * blockSeconds;

    public bool HaveEnded { get; private set; }

    public void Start(Action<SchedulerEvent> tell) => tell(new SchedulerEvent.StageOpened("job", 0, blocks, 0, 0));

    public (double, byte[]?, object?) Compute(Unit unit) => (unit.Count * blockSeconds, partial, null);

    public double Take(string job, object step)
    {
        HaveEnded = step is Instruction.Merge { EndsStage: true };
        return mergeSeconds;
    }
}

/// <summary>The real scheduler among simulated workers of eight threads.</summary>
/// <remarks>
/// The coordinator takes messages one at a time on one core, and the jobs take their steps on another. Left out are
/// TLS, the network's bandwidth, the store, failures, and writing the result.
/// </remarks>
internal sealed class SimulatedCluster(int workers, double messageSeconds)
{
    private const int Threads = 8;
    private const double Latency = 0.0005;
    private const double Start = 1;

    private readonly Scheduler _scheduler = new(new SchedulerOptions(), new());
    private readonly PriorityQueue<Action, (double Time, long Order)> _agenda = new();
    private readonly Dictionary<WorkerId, Worker> _workers = [];
    private readonly Random _random = new(1);
    private ISimulatedJobs _jobs = null!;
    private long _order;
    private double _now;
    private double _coordinatorFreeAt;
    private double _jobsFreeAt;

    /// <returns>The share of the workers' time that goes into the jobs.</returns>
    public double Run(ISimulatedJobs jobs)
    {
        _jobs = jobs;
        foreach (var id in Enumerable.Range(0, workers).Select(number => new WorkerId($"{number}")))
        {
            _workers[id] = new Worker();
            Every(1, _random.NextDouble(),
                () => Receive(new SchedulerEvent.WorkRequested(id, Threads, [.. _workers[id].Held])));
        }

        Every(0.1, 0, () => Receive(new SchedulerEvent.Tick()));
        At(Start, () => jobs.Start(Receive));
        while (!jobs.HaveEnded && _agenda.TryDequeue(out var act, out var when))
        {
            _now = when.Time;
            act();
        }

        return jobs.Work / (workers * Threads) / (_jobsFreeAt - Start);
    }

    private void At(double time, Action act) => _agenda.Enqueue(act, (time, _order++));

    private void Every(double seconds, double first, Action act) => At(first, () =>
    {
        act();
        Every(seconds, first + seconds, act);
    });

    private void Receive(SchedulerEvent e) =>
        At(_coordinatorFreeAt = Math.Max(_now + Latency, _coordinatorFreeAt) + messageSeconds, () =>
    {
        foreach (var instruction in _scheduler.Handle(e, TimeSpan.FromSeconds(_now)))
            Perform(instruction);
    });

    private void Perform(Instruction instruction)
    {
        switch (instruction)
        {
            case Instruction.Merge merge:
                Instruct(merge.Unit.Job, merge);
                break;
            case Instruction.WantWork want:
                Instruct(want.Job, want);
                break;
            case Instruction.Assign(var id, var unit):
                _coordinatorFreeAt = Math.Max(_now, _coordinatorFreeAt) + messageSeconds;
                _workers[id].Held.Add(unit);
                _workers[id].Queue.Enqueue(unit);
                At(_now + Latency, () => Work(id));
                break;
            case Instruction.Revoke(var id, var unit):
                _workers[id].Held.Remove(unit);
                _workers[id].Running.Remove(unit);
                Work(id);
                break;
        }
    }

    private void Instruct(string job, object step) => At(Math.Max(_now, _jobsFreeAt), () =>
        _jobsFreeAt = Math.Max(_now, _jobsFreeAt) + _jobs.Take(job, step));

    /// <summary>Starts units on the threads that are free. Each varies by a tenth either way.</summary>
    private void Work(WorkerId id)
    {
        var worker = _workers[id];
        while (worker.Running.Count < Threads && worker.Queue.TryDequeue(out var unit))
        {
            if (!worker.Held.Contains(unit) || !worker.Running.Add(unit))
                continue;
            var (expected, partial, step) = _jobs.Compute(unit);
            var (ended, seconds) = (unit, expected * (0.9 + (0.2 * _random.NextDouble())));
            At(_now + seconds, () =>
            {
                if (!worker.Running.Remove(ended))
                    return;
                worker.Held.Remove(ended);
                Receive(partial is null
                    ? new SchedulerEvent.TrackClosed(ended.Job, ended.Track)
                    : new SchedulerEvent.UnitFinished(id, ended, seconds, partial));
                if (step is not null)
                    Instruct(ended.Job, step);
                Work(id);
            });
        }
    }

    private sealed class Worker
    {
        public HashSet<Unit> Held { get; } = [];

        public Queue<Unit> Queue { get; } = [];

        public HashSet<Unit> Running { get; } = [];
    }
}
