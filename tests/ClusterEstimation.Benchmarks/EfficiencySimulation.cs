using System.Diagnostics;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Data;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;
using ClusterEstimation.Methods;

namespace ClusterEstimation.Benchmarks;

/// <summary>SIMULATED efficiency of large clusters: the real scheduler among simulated workers, with costs that are measured here.</summary>
/// <remarks>
/// The coordinator takes messages one at a time, and a job merges its results one at a time, each on a core of its own. Left out are TLS,
/// the network's bandwidth, checkpoints, failures, and the steps between stages.
/// </remarks>
internal sealed class EfficiencySimulation(double messageSeconds, EfficiencySimulation.Costs block)
{
    private const int Threads = 8;
    private const int KeptForAllBins = 8192;
    private const double Latency = 0.0005;

    private readonly Scheduler _scheduler = new(new SchedulerOptions(), new());
    private readonly PriorityQueue<Action, double> _agenda = new();
    private readonly Dictionary<WorkerId, (HashSet<Unit> Held, double[] FreeAt)> _workers = [];
    private readonly Dictionary<long, byte[]> _partials = [];
    private readonly Random _random = new(1);
    private double _now;
    private double _coordinatorFreeAt;
    private double _mergerFreeAt;
    private long _merged;

    public static async Task<bool> RunAsync()
    {
        var unitSeconds = await DispatchBenchmark.SecondsPerUnitAsync();
        var usual = new SchedulerOptions().UnitSeconds;
        Console.WriteLine($"Measured: dispatching a unit takes {unitSeconds * 1e6:F0} µs, which keeps {usual / unitSeconds:N0} threads busy.");
        foreach (var name in SpeedSuite.Contests.Select(contest => contest.Name))
        {
            var block = MeasureBlock(name, usual);
            var bytes = block.BytesOf(usual / block.Seconds);
            Console.WriteLine($"Measured for {name}: a unit of {usual} s gives {bytes / 1e3:F0} kB, " +
                $"which take {bytes * block.SecondsToMergeByte * 1e3:F2} ms to merge.");
            foreach (var hours in new[] { 1, 100 })
            {
                int[] sizes = [10, 100, 1000];
                var shares = sizes.Select(workers => $"{new EfficiencySimulation(unitSeconds / 2, block).Run(workers, hours * 3600):P0} on {workers:N0}");
                Console.WriteLine($"  Simulated, {hours} CPU hours on workers of {Threads} threads: {string.Join(", ", shares)}");
            }
        }

        return true;
    }

    /// <summary>Of the stage in which a long job spends its time, in units of the usual length. For a study, that is beyond the kept replications.</summary>
    private static Costs MeasureBlock(string workload, double unitSeconds)
    {
        Job Load(params string[] overrides) => SeriesReader.Load(Workload.PathOf(workload), overrides, BuiltInMethods.Catalogue).Job;
        var study = Load().Designs[0].Settings as StudySettings;
        var plan = study is null
            ? Load().TaskOf(0).CreatePlan()
            : StudyRun.CreatePlan(Load($"keep={KeptForAllBins}", $"replications={KeptForAllBins + study.Replications}").Designs[^1]);
        var stages = new List<Stage>();
        for (IReducer reducer; plan.Stage is { } next; plan = plan.After(reducer.Save()))
        {
            stages.Add(next);
            (reducer = next.StartReducer()).Merge(next.Run(0, next.Blocks, CancellationToken.None));
        }

        var (stage, clock) = (study is null ? stages.MaxBy(one => one.Blocks)! : stages[^1], Stopwatch.StartNew());
        stage.Run(0, stage.Blocks, CancellationToken.None);
        var seconds = clock.Elapsed.TotalSeconds / stage.Blocks;
        var size = (int)Math.Max(1, unitSeconds / seconds);
        var partials = Enumerable.Range(0, (int)stage.Blocks).Chunk(size).Select(unit => stage.Run(unit[0], unit.Length, CancellationToken.None)).ToList();
        var merging = Enumerable.Range(0, 9).Select(_ =>
        {
            var merger = stage.StartReducer();
            clock.Restart();
            partials.ForEach(partial => merger.Merge(partial));
            return clock.Elapsed.TotalSeconds;
        });
        var (bytes, isPerUnit) = (partials.Sum(partial => (double)partial.Length), study is not null);
        return new Costs(seconds, bytes / (isPerUnit ? partials.Count : stage.Blocks), isPerUnit, Measure.Median(merging) / bytes);
    }

    /// <summary>The share of the workers' time that goes into the job.</summary>
    private double Run(int workers, double cpuSeconds)
    {
        var blocks = (long)(cpuSeconds / block.Seconds);
        foreach (var id in Enumerable.Range(0, workers).Select(number => new WorkerId($"{number}")))
        {
            _workers[id] = ([], new double[Threads]);
            Every(
                1, _random.NextDouble(), () =>
                    Receive(new SchedulerEvent.WorkRequested(id, Threads, [.. _workers[id].Held])));
        }

        const double Start = 1;
        Every(0.1, 0, () => Receive(new SchedulerEvent.Tick()));
        _agenda.Enqueue(() => Receive(new SchedulerEvent.StageOpened("job", 0, blocks, 0, 0)), Start);
        while (_merged < blocks && _agenda.TryDequeue(out var act, out _now))
            act();
        return blocks * block.Seconds / (workers * Threads) / (_mergerFreeAt - Start);
    }

    private void Every(double seconds, double first, Action act) => _agenda.Enqueue(
        () =>
        {
            act();
            Every(seconds, first + seconds, act);
        },
        first);

    private void Receive(SchedulerEvent e) => _agenda.Enqueue(
        () =>
        {
            foreach (var instruction in _scheduler.Handle(e, TimeSpan.FromSeconds(_now)))
                Perform(instruction);
        },
        _coordinatorFreeAt = Math.Max(_now + Latency, _coordinatorFreeAt) + messageSeconds);

    private void Perform(Instruction instruction)
    {
        if (instruction is Instruction.Merge merge)
            (_merged, _mergerFreeAt) = (_merged + merge.Unit.Count, Math.Max(_now, _mergerFreeAt) + (merge.Partial.Length * block.SecondsToMergeByte));
        if (instruction is not Instruction.Assign(var worker, var unit))
            return;

        // Units vary by a tenth either way. Each takes the thread that is free first.
        _coordinatorFreeAt = Math.Max(_now, _coordinatorFreeAt) + messageSeconds;
        var ((held, freeAt), seconds) = (_workers[worker], unit.Count * block.Seconds * (0.9 + (0.2 * _random.NextDouble())));
        var thread = Array.IndexOf(freeAt, freeAt.Min());
        held.Add(unit);
        var length = (int)block.BytesOf(unit.Count);
        var partial = _partials.TryGetValue(length, out var known) ? known : _partials[length] = new byte[length];
        _agenda.Enqueue(
            () =>
            {
                held.Remove(unit);
                Receive(new SchedulerEvent.UnitFinished(worker, unit, seconds, partial));
            },
            freeAt[thread] = Math.Max(_now + Latency, freeAt[thread]) + seconds);
    }

    /// <summary>Of one block, except that the bytes of a tally are those of a unit, however long.</summary>
    internal sealed record Costs(double Seconds, double Bytes, bool IsPerUnit, double SecondsToMergeByte)
    {
        public double BytesOf(double blocks) => IsPerUnit ? Bytes : blocks * Bytes;
    }
}
