using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Running;

/// <summary>
/// A design that is shared out stage by stage: its way through its plan, up to the last step, which is a worker's.
/// </summary>
internal sealed class StagedDesign
{
    private const int BytesOfSmallPlan = 50_000;

    // Work that is quick to repeat and large to write is not worth a checkpoint.
    private const double QuickSeconds = 2;
    private const int LargeBytes = 1 << 20;

    private readonly List<Blob> _outcomes = [];
    private readonly List<Piece[]> _finished = [];
    private Plan<Result>? _plan;
    private StageState? _current;
    private bool _wasSaved;

    /// <param name="task">The design.</param>
    /// <param name="isModel">Whether to stop after the first stage, which other designs share.</param>
    public StagedDesign(DesignTask task, bool isModel) => (Task, IsModel, _plan) = (task, isModel, task.CreatePlan());

    public DesignTask Task { get; }

    public bool IsModel { get; }

    public IReadOnlyList<Blob> Outcomes => _outcomes;

    /// <summary>Null once it has no stage left.</summary>
    public Stage? Stage => _plan?.Stage;

    /// <summary>The blocks of that stage that are merged.</summary>
    public long Done => _current?.Done ?? 0;

    public DesignPace Pace { get; } = new();

    /// <summary>About the memory that it will hold by the end of its current stage.</summary>
    public long Bytes => BytesOfSmallPlan + _outcomes.Sum(outcome => (long)outcome.Bytes.Length)
        + (Stage?.ExpectedBytes ?? 0) + (Task.Earlier?.Kept.Encoded.Length ?? 0);

    /// <summary>A piece that one checkpoint has must stay in the next, or its slot would be freed.</summary>
    public bool IsWorthSaving => _wasSaved || (IsModel && _finished is [[{ Slot: not null }, ..]])
        || Pace.Seconds >= QuickSeconds || ((Done > 0 || _outcomes.Count > 0) && Bytes < LargeBytes);

    private StageState Current => _current ??= new StageState(Stage!);

    public void StartFrom(StagedDesign model) => Pass(model._outcomes[0], model._finished[0]);

    public void Restore(SavedDesign saved, Func<Piece, IEnumerable<byte[]>> partialsOf)
    {
        foreach (var pieces in saved.Finished)
        {
            Current.Restore(pieces, pieces.SelectMany(partialsOf), Stage!.Blocks);
            EndStageIfDone();
        }

        if (saved.Done > 0)
        {
            Current.Restore(saved.Current, saved.Current.SelectMany(partialsOf), saved.Done);
            EndStageIfDone();
        }

        (Pace.Seconds, _wasSaved) = (saved.Seconds, true);
    }

    /// <summary>True if that ended the stage.</summary>
    public bool Merge(Instruction.Merge merge)
    {
        if ((merge.Unit.Stage, merge.Unit.First) != (_outcomes.Count, Done))
            throw new InvalidOperationException(
                $"Block {Done} of stage {_outcomes.Count + 1} was due, but {merge.Unit} came.");
        Current.Merge(merge.Partial, merge.Unit.Count);
        Pace.Add(merge.Unit.Count, merge.Seconds);
        return EndStageIfDone();
    }

    public SavedDesign Save()
    {
        _wasSaved = true;
        return new SavedDesign(Task.Number, IsModel, [.. _finished], _current?.Save() ?? [], Done, Pace.Seconds);
    }

    private bool EndStageIfDone()
    {
        if (Done < Stage!.Blocks)
            return false;
        var (outcome, pieces) = Current.Finish();
        Pass(new Blob(outcome), pieces);
        return true;
    }

    private void Pass(Blob outcome, Piece[] pieces)
    {
        _plan = !IsModel && _plan!.After(outcome.Bytes) is { Stage: not null } rest ? rest : null;
        _outcomes.Add(outcome);
        _finished.Add(pieces);
        _current = null;
        Pace.BeginStage();
    }
}
