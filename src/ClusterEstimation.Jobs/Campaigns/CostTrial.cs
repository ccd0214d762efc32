using System.Diagnostics;
using ClusterEstimation.Jobs.Stages;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Jobs.Campaigns;

/// <summary>The CPU time that a job should take.</summary>
/// <param name="Seconds">On one core like this one.</param>
/// <param name="IsComplete">False if the trial could not time all of the work, which makes this a lower bound.</param>
internal readonly record struct Cost(double Seconds, bool IsComplete);

/// <summary>Estimates a job's cost by running a few blocks of each stage of some of its designs.</summary>
internal sealed class CostTrial
{
    private const int MostDesigns = 24;
    private const double WarmUpSeconds = 0.4;
    private const double TrialSeconds = 1.2;
    private const double GoldenShare = 0.6180339887498949;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly double _secondsPerStage;
    private readonly CancellationToken _cancellation;
    private double _seconds;
    private bool _trustsWorkAfter;

    private CostTrial(double secondsPerStage, CancellationToken cancellation) => (_secondsPerStage, _cancellation) = (secondsPerStage, cancellation);

    /// <exception cref="JobFailedException">The job would fail, as the trial did.</exception>
    public static Cost Estimate(Job job, CancellationToken cancellation = default)
    {
        var count = job.Designs.Count;
        List<Design> tried = count <= MostDesigns ? [.. job.Designs] : [.. Enumerable.Range(0, MostDesigns).Select(i => job.Designs[(int)Scattered(i, count)])];
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Patience);
        var (warmUp, trial) = (new CostTrial(WarmUpSeconds, limit.Token), new CostTrial(TrialSeconds / tried.Count, limit.Token));
        try
        {
            // The first pass is slowed by the compiler.
            job.Naming(tried[0], warmUp.Time);
            var complete = tried.Count(design => job.Naming(design, trial.Time)) == tried.Count;
            return new Cost(trial._seconds * count / tried.Count, complete);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return new Cost(Math.Max(Math.Max(trial._seconds, warmUp._seconds), Patience.TotalSeconds / 2), IsComplete: false);
        }
    }

    /// <summary>
    /// The seconds that a plan should take after its current stage, from a trial of at most about this long.
    /// </summary>
    public static Cost EstimateLaterStages<T>(Plan<T> plan, double seconds, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(TimeSpan.FromSeconds(seconds));
        var trial = new CostTrial(seconds / 20, limit.Token) { _trustsWorkAfter = true };
        try
        {
            var stage = plan.Stage!;
            var isComplete = trial.Time(plan.After(stage.StandIn(stage.Run(0, 1, limit.Token), limit.Token)));
            return new Cost(trial._seconds, isComplete);
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            // Time ran out, or a stand-in made no sense to the method.
            return new Cost(trial._seconds, IsComplete: false);
        }
    }

    /// <summary>The i-th of a sequence that spreads evenly over a range, starts at 0, and does not keep step with a cycle of designs.</summary>
    private static long Scattered(long i, long count) => (long)(i * GoldenShare % 1 * count);

    private bool Time(Design design)
    {
        if (design.Method is not IStudy)
            return Time(design.Method.CreateUntypedPlan(design.Settings, design.Seed));

        var started = Stopwatch.GetTimestamp();
        var experiment = design.Prepare().RunInline(_cancellation);
        _seconds += Stopwatch.GetElapsedTime(started).TotalSeconds;
        var settings = design.StudySettings;
        var keptCount = Math.Min(settings.Replications, settings.Keep);
        var firstBlock = Time(new ReplicationStage(design.Layout, experiment, 0, keptCount, pilot: null));
        if (settings.Replications > keptCount)
        {
            var rows = new KeptRows(design.Layout, firstBlock, (int)Math.Min(keptCount, experiment.BlockSize));
            Time(new ReplicationStage(design.Layout, experiment, keptCount, settings.Replications, new(Tally.Exact(rows, experiment, settings.Hypothesis))));
        }

        return true;
    }

    private bool Time<T>(Plan<T> plan)
    {
        for (var isReal = true; plan.Stage is { } stage;)
        {
            try
            {
                var before = _seconds;
                var firstBlock = Time(stage);
                if (_trustsWorkAfter && stage.WorkAfter is { } multiple)
                {
                    _seconds += multiple * (_seconds - before);
                    return true;
                }

                isReal &= stage.Blocks == 1;
                plan = plan.After(stage.StandIn(firstBlock, _cancellation));
            }
            catch (Exception error) when (!isReal && error is not OperationCanceledException)
            {
                // A stand-in need not make sense to the method.
                return false;
            }
        }

        return true;
    }

    /// <summary>Adds the stage's estimated cost, and gives the partial result of its first block.</summary>
    private byte[] Time(Stage stage)
    {
        var clock = Stopwatch.StartNew();
        var firstBlock = stage.Run(0, 1, _cancellation);
        var (blocks, seconds) = (1L, clock.Elapsed.TotalSeconds);
        for (var (run, size) = (1, 1L); clock.Elapsed.TotalSeconds < _secondsPerStage && blocks < 2 * stage.Blocks - 1; run++)
        {
            // Runs grow until starting one costs little beside it, as with real units.
            var before = clock.Elapsed.TotalSeconds;
            stage.Run(Scattered(run, stage.Blocks - size + 1), size, _cancellation);
            var took = clock.Elapsed.TotalSeconds - before;
            (blocks, seconds) = (blocks + size, seconds + took);
            size = took < _secondsPerStage / 16 ? Math.Min(2 * size, stage.Blocks) : size;
        }

        _seconds += seconds / blocks * stage.Blocks;
        return firstBlock;
    }
}
