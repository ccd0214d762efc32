using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Running;

/// <summary>
/// Streams a job's designs: opens as many as the cluster wants, records each when it ends, and lets it go.
/// </summary>
/// <remarks>Each open track has a batch of whole designs, or one design that is shared out stage by stage.</remarks>
internal sealed class JobRun : IDisposable
{
    // A method that kills workers in every design must not be tried in ten thousand.
    private const int MostDesignsThatKillWorkers = 3;
    private const long MostUnsavedBytes = 96 << 20;

    private readonly string _id;
    private readonly Job _job;
    private readonly SchedulerOptions _options;
    private readonly Action<JobNews> _tell;
    private readonly StoredWork _stored;
    private readonly CostModel _costs;
    private readonly SharedModels _models;
    private readonly DesignQueue _queue;
    private readonly DesignWindow _window;
    private readonly Briefings _briefings;
    private readonly Forecaster _forecaster;
    private readonly SortedDictionary<int, StagedDesign> _staged = [];
    private readonly Dictionary<int, List<int>> _batches = [];
    private int _tracks;
    private int _designsLeft;
    private int _killers;
    private double _unitsWanted;
    private bool _isWindowFull;
    private bool? _hasSaidMore;

    public JobRun(string id, Job job, Checkpoint start, StoredJob stored, NodeContext node, Action<JobNews> tell)
    {
        (_id, _job, _options, _tell, Log) = (id, job, node.Scheduling, tell, new ProgressLog(start));
        int[] unfinished = [.. Enumerable.Range(0, job.Designs.Count).Where(design => !start.Designs[design].HasEnded)];
        _stored = new StoredWork(job, start, stored, what => tell(new JobNews.Recomputing(id, what)));
        _costs = new CostModel(job.Varied, [.. job.Designs.Select(design => design.Labels)]);
        foreach (var (design, entry) in start.Designs.Index())
        {
            if (entry is { State: DesignState.Finished, Seconds: > 0 })
                _costs.Observe(design, entry.Seconds);
        }

        _models = new SharedModels(job, unfinished);
        _queue = new DesignQueue(unfinished, _models.FirstWithSame, _costs, _options);
        foreach (var design in unfinished.Where(design => job.Designs.Count == 1 || _stored.IsUnderWay(design)))
            _queue.ReturnForStages(design);
        (_window, _briefings) = (new DesignWindow(node.Room), new Briefings(id, node.Shelf));
        _forecaster = new Forecaster(id, _costs, _briefings, tell, start.Progress);
        (_designsLeft, _unitsWanted) = (unfinished.Length, job.Designs.Count == 1 ? 1 : 0);
    }

    public ProgressLog Log { get; }

    /// <summary>Rises whenever there is something new to save.</summary>
    public long Version { get; private set; }

    /// <summary>Those of the cluster, when it last asked for work.</summary>
    public int Threads { get; private set; } = 1;

    public bool IsComplete => _designsLeft == 0;

    public bool CanOpenMore =>
        _unitsWanted > 0 && _queue.Count > 0 && !_isWindowFull && Log.UnsavedBytes < MostUnsavedBytes;

    public BlobRef? InputsOf(Unit unit) => _briefings.InputsOf(unit.Track, unit.Stage);

    public JobNews.Outlook Outlook() => _forecaster.Outlook(Log.Designs, _staged.Values, _queue.IsProbing);

    public ProgressWrite PrepareWrite(Effort effort, bool isLast)
    {
        var underWay = _window.Designs.Where(design => design.IsWorthSaving).Select(design => design.Save())
            .Concat(_stored.UnderWay);
        return Log.Prepare(isLast ? [] : [.. underWay], effort, _forecaster.Progress);
    }

    public void Want(Instruction.WantWork want) =>
        (_unitsWanted, Threads, _hasSaidMore) = (want.Units, want.Threads, null);

    /// <summary>
    /// Tells the coordinator whether there is more to open. While it wants more than can be had, it hears nothing.
    /// </summary>
    public void Offer()
    {
        var hasMore = _queue.Count > 0;
        if (hasMore == _hasSaidMore || (hasMore && _unitsWanted > 0 && _hasSaidMore is null))
            return;
        _tell(new JobNews.WorkOffered(_id, hasMore));
        (_hasSaidMore, _unitsWanted) = (hasMore, hasMore ? _unitsWanted : 0);
    }

    /// <exception cref="ClusterException">The store cannot be read. Nothing is lost by calling again.</exception>
    public async Task OpenMoreAsync()
    {
        while (CanOpenMore)
        {
            var design = _queue.First;
            if (_models.Of(design) is { IsSolved: false } model && !_stored.IsUnderWay(design))
                await AwaitModelAsync(design, model);
            else if (_queue.NextBatch(Threads) is { Count: > 0 } batch)
                await OpenBatchAsync(batch);
            else if (HasRoom())
                await OpenStagedAsync(await _stored.TaskOfAsync(design), isModel: false);
        }
    }

    public void Merge(Instruction.Merge merge)
    {
        var track = merge.Unit.Track;
        _forecaster.Spend(merge.Seconds);
        if (_batches.Remove(track, out var batch))
        {
            _briefings.Close(track);
            var shares = batch.ConvertAll(design => _costs.Predict(design) ?? 1);
            var scale = merge.Seconds / shares.Sum();
            foreach (var (record, share) in RecordsIn(merge).Zip(shares))
                Record(record, share * scale);
        }
        else if (_staged.GetValueOrDefault(track) is { Stage: null } finished)
        {
            Close(track, finished);
            Record(RecordsIn(merge).Single(), finished.Pace.Seconds + merge.Seconds);
        }
        else if (_staged.TryGetValue(track, out var design))
        {
            MergeStage(track, design, merge);
        }
    }

    public void End(TrackEnd end)
    {
        if (_forecaster.Take(end))
            return;
        if (_batches.Remove(end.Track, out var batch))
        {
            _briefings.Close(end.Track);
            TakeBack(batch, (end as TrackEnd.Estimated)?.Estimate);
        }
        else if (end is TrackEnd.Failed failed && _staged.TryGetValue(end.Track, out var design))
        {
            Close(end.Track, design);
            Fail(design.Task.Number, design.IsModel, failed.Reason);
            if (failed.KillsWorkers && ++_killers == MostDesignsThatKillWorkers && !IsComplete)
                throw new JobFailedException(
                    $"{_killers} designs kept killing workers, so the others were not run. {failed.Reason}");
        }
    }

    public void Dispose()
    {
        _briefings.Dispose();
        _window.Dispose();
    }

    private static List<DesignRecord> RecordsIn(Instruction.Merge merge)
    {
        using var reader = Bytes.Reader(merge.Partial);
        return DesignRecord.ReadAll(reader);
    }

    /// <summary>One design may always be open, however large.</summary>
    private bool HasRoom()
    {
        _isWindowFull = _staged.Count > 0 && !_window.HasRoom;
        return !_isWindowFull;
    }

    private async Task AwaitModelAsync(int design, SharedModel model)
    {
        if (model.Failure is { } failure)
        {
            Fail(design, isModel: false, failure);
        }
        else if (model.Solving is not null)
        {
            _queue.Take(design);
            model.Waiting.Add(design);
        }
        else if (HasRoom())
        {
            await OpenStagedAsync(new DesignTask(_job.Designs[model.FirstDesign], model.FirstDesign), isModel: true);
        }
    }

    private async Task OpenBatchAsync(List<int> batch)
    {
        var tasks = new List<DesignTask>();
        foreach (var design in batch)
            tasks.Add(await _stored.TaskOfAsync(design));
        batch.ForEach(_queue.Take);
        _batches.Add(++_tracks, batch);
        var opened = _briefings.Open(
            _tracks, Errand.Finish, tasks, _models.Of(batch[0])?.Solving!.Outcomes ?? [], _queue.WholeSeconds(Threads));
        _tell(opened with { ExpectedSeconds = _costs.Total is null ? null : batch.Sum(_costs.Predict) });
        _unitsWanted--;
    }

    private async Task OpenStagedAsync(DesignTask task, bool isModel)
    {
        var (saved, model) = (await _stored.LoadAsync(task.Number, isModel), _models.Of(task.Number));
        _stored.Forget(task.Number, isModel);
        if (!isModel)
            _queue.Take(task.Number);
        try
        {
            var design = new StagedDesign(task, isModel);
            if (saved is var (checkpoint, partials))
                design.Restore(checkpoint, piece => partials[piece.Id]);
            else if (!isModel && model is { IsSolved: true })
                design.StartFrom(model.Solving!);
            if (isModel)
                model!.Solving = design;
            var blocksLeft = (design.Stage?.Blocks ?? 1) - design.Done;
            _unitsWanted -= Math.Clamp(
                _costs.Predict(task.Number) / _options.UsualUnitSeconds(Threads) ?? blocksLeft, 1, blocksLeft);
            _staged.Add(++_tracks, design);
            Announce(_tracks, design);
        }
        catch (Exception error)
        {
            Fail(task.Number, isModel, Replies.Reason(error));
        }
    }

    private void MergeStage(int track, StagedDesign design, Instruction.Merge merge)
    {
        try
        {
            var hasEndedStage = design.Merge(merge);
            Version += design.IsWorthSaving ? 1 : 0;
            if (hasEndedStage)
                Announce(track, design);
        }
        catch (Exception error)
        {
            _tell(new JobNews.TrackClosed(_id, track));
            Close(track, design);
            Fail(design.Task.Number, design.IsModel, Replies.Reason(error));
        }
    }

    /// <summary>Opens whatever comes next for a design that has just begun, or ended a stage.</summary>
    private void Announce(int track, StagedDesign design)
    {
        _window.Hold(design);
        if (design.Stage is { } stage)
        {
            var opened = _briefings.Open(track, Errand.Stage, [design.Task], design.Outcomes);
            var brief = stage.Blocks == 1 ? opened.Brief : null;
            _tell(opened with { Blocks = stage.Blocks, Done = design.Done, Brief = brief });
        }
        else if (design.IsModel)
        {
            _staged.Remove(track);
            _briefings.Close(track);
            _isWindowFull = false;
            StopWaiting(_models.Of(design.Task.Number)!);
        }
        else
        {
            _tell(_briefings.Open(track, Errand.Finish, [design.Task], design.Outcomes));
        }
    }

    private void StopWaiting(SharedModel model)
    {
        model.Waiting.ForEach(_queue.Return);
        model.Waiting.Clear();
    }

    /// <summary>Without an estimate it is not known which design was to blame, so each is tried alone.</summary>
    private void TakeBack(List<int> batch, DesignEstimate? estimate)
    {
        foreach (var design in batch)
        {
            if (estimate is null)
                _queue.ReturnForStages(design);
            else if (estimate.Design == design)
                _queue.ReturnTooLong(estimate, Threads);
            else
                _queue.Return(design);
        }

        _window.Expect(estimate?.Bytes ?? 0);
        if (estimate is { IsComplete: true })
            _costs.Observe(estimate.Design, estimate.Seconds);
        else if (estimate is not null)
            _costs.ObserveAtLeast(estimate.Design, estimate.Seconds);
    }

    private void Close(int track, StagedDesign design)
    {
        _staged.Remove(track);
        _briefings.Close(track);
        _window.Release(design);
        _forecaster.NoteEnded(design);
        _isWindowFull = false;
    }

    private void Fail(int design, bool isModel, string reason)
    {
        if (!isModel)
        {
            Record(new DesignRecord(design) { Failure = reason }, seconds: 0);
            return;
        }

        var model = _models.Of(design)!;
        (model.Failure, model.Solving) = (reason, null);
        StopWaiting(model);
    }

    private void Record(DesignRecord record, double seconds)
    {
        Log.Add(record, seconds);
        _queue.NoteEnded(record.Number, record.Size);
        (_designsLeft, Version) = (_designsLeft - 1, Version + 1);
        if (record.Failure is { } cause)
            _tell(new JobNews.DesignFailed(_id, _job.Label(_job.Designs[record.Number]), cause));
        else
            _costs.Observe(record.Number, seconds);
        if (_models.Of(record.Number) is not { } model || --model.DesignsLeft > 0)
            return;

        _stored.Forget(model.FirstDesign, isModel: true);
        if (model.Solving is { } solved)
            _window.Release(solved);
        (model.Solving, _isWindowFull) = (null, false);
    }
}
