using System.Diagnostics;
using System.Runtime;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Scripts;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Working;

/// <summary>Does a unit's errand on the calling thread.</summary>
/// <remarks>
/// A short design runs here from start to end, so that its stages never cross the network. One that proves long or
/// large is given back, with an estimate, to be shared out stage by stage. Either way it has the same result.
/// </remarks>
/// <param name="work">The unit's inputs.</param>
/// <param name="mostBytes">The outcomes and results that one thread may hold.</param>
/// <param name="noteFailure">Told why a design failed.</param>
internal sealed class UnitRun(Work work, long mostBytes, Action<Exception> noteFailure)
{
    // The pace of the first blocks is too rough to judge by.
    private const double ShareBeforeJudging = 0.1;

    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly TimeSpan _warmedBefore = WarmingUp;
    private long _bytesOfRecords;
    private long _bytesOfDesign;

    /// <summary>The time so far, without warming up, which says nothing of what later units will take.</summary>
    public double Seconds => Math.Max(0, (Stopwatch.GetElapsedTime(_started) - (WarmingUp - _warmedBefore)).TotalSeconds);

    /// <summary>What is known of the design, where <see cref="Run"/> gave no result.</summary>
    public DesignEstimate? Estimate { get; private set; }

    private static TimeSpan WarmingUp => JitInfo.GetCompilationTime(currentThread: true) + ScriptHost.Starting;

    private double Limit => work.Brief.Seconds;

    public byte[]? Run(Unit unit, CancellationToken cancellation)
    {
        if (work.Brief.Errand == Errand.Finish)
            return FinishAll(cancellation);

        var (task, plan) = work.Designs[0].Value;
        var stage = plan.Stage
            ?? throw new InvalidOperationException("The job has fewer stages here than on the coordinator.");
        if (work.Brief.Errand == Errand.Stage)
            return stage.Run(unit.First, unit.Count, cancellation);
        var later = CostTrial.EstimateLaterStages(plan, Limit, cancellation);
        Estimate = new DesignEstimate(task.Number, later.Seconds, Bytes: 0, later.IsComplete);
        return null;
    }

    private byte[]? FinishAll(CancellationToken cancellation)
    {
        // A single block, such as solving a model, shows its length only by not ending.
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (double.IsFinite(Limit))
            patience.CancelAfter(TimeSpan.FromSeconds(Limit + 1));

        var records = new List<DesignRecord>();
        foreach (var (position, design) in work.Brief.Designs.Index())
        {
            var began = Seconds;
            try
            {
                patience.Token.ThrowIfCancellationRequested();
                if (Finish(position, began, patience.Token) is not { } record)
                    return null;
                records.Add(record);
                _bytesOfRecords += record.Size;
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested && double.IsFinite(Limit)
                && (patience.IsCancellationRequested || error is OutOfMemoryException))
            {
                var seconds = Math.Max(Seconds - began, Seconds / (position + 1));
                Estimate = new DesignEstimate(design.Number, seconds, _bytesOfDesign, IsComplete: false);
                return null;
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested && error is not (OutOfMemoryException or UnfitHostException))
            {
                noteFailure(error);
                records.Add(new DesignRecord(design.Number) { Failure = Replies.Reason(error) });
            }
        }

        return Bytes.OfBlocks(writer => DesignRecord.WriteAll(writer, records));
    }

    /// <returns>Null if the design is too much for one thread.</returns>
    private DesignRecord? Finish(int position, double began, CancellationToken cancellation)
    {
        var (task, plan) = work.Designs[position].Value;
        for (_bytesOfDesign = 0; plan.Stage is { } stage;)
        {
            _bytesOfDesign += stage.ExpectedBytes;
            var (stageBegan, firstBlockEnded) = (Seconds, 0.0);
            bool IsTooMuch(long blocksDone)
            {
                var (now, spent) = (Seconds, Seconds - began);
                var isLarge = _bytesOfRecords + _bytesOfDesign > mostBytes;
                if (blocksDone == 1)
                    firstBlockEnded = now;
                if (!isLarge && (blocksDone == 1 || spent < ShareBeforeJudging * Limit))
                    return false;

                // The first block also prepares what the others use, so its time says little of theirs.
                var perBlock = blocksDone == 1 ? now - stageBegan : (now - firstBlockEnded) / (blocksDone - 1);
                var ofStage = now - stageBegan + (perBlock * (stage.Blocks - blocksDone));
                var expected = stageBegan - began + (ofStage * (1 + (stage.WorkAfter ?? 0)));

                // Half way through, it costs less to finish than to begin again.
                if (isLarge || (expected > Limit && expected > 2 * spent))
                    Estimate = new DesignEstimate(
                        task.Number, expected, _bytesOfDesign, IsComplete: stage.WorkAfter is not null);
                return Estimate is not null;
            }

            if (RunWhole(stage, IsTooMuch, cancellation) is not { } outcome)
                return null;
            plan = plan.After(outcome);
        }

        return task.Record(plan.Value);
    }

    private static byte[]? RunWhole(Stage stage, Func<long, bool> isTooMuch, CancellationToken cancellation)
    {
        using var unit = stage.StartUnit();
        unit.Expect(stage.Blocks);
        for (var (block, nextLook) = (0L, 1L); block < stage.Blocks; block++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (block == nextLook)
            {
                if (isTooMuch(block))
                    return null;
                nextLook += 1 + (block / 4);
            }

            unit.Run(block, cancellation);
        }

        var reducer = stage.StartReducer();
        reducer.Merge(unit.Finish());
        return reducer.Save();
    }
}
