using System.Text.Json;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>One job's way through its plan, with the inputs that workers need to follow it kept on the shelf.</summary>
internal sealed class JobProgress : IDisposable
{
    private readonly Job _job;
    private readonly BlobShelf _shelf;
    private readonly List<byte[]> _outcomes = [];
    private readonly List<BlobShelf.Handle> _inputs = [];
    private BlobShelf.Handle? _inputList;
    private Plan<Result> _plan;
    private IReducer? _reducer;

    public JobProgress(Job job, byte[] package, Checkpoint? checkpoint, BlobShelf shelf)
    {
        (_job, _shelf, _plan) = (job, shelf, job.CreatePlan());
        try
        {
            _inputs.Add(shelf.Put(package));
            foreach (var outcome in checkpoint?.Outcomes ?? [])
                Pass(outcome);
            OpenStage();
            if (checkpoint is { Done: > 0 })
            {
                _reducer!.Merge(checkpoint.Partial);
                Done = checkpoint.Done;
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Null once the result is ready.</summary>
    public Stage? Stage => _plan.Stage;

    public int StageNumber => _outcomes.Count;

    /// <summary>The blocks of the stage that are merged.</summary>
    public long Done { get; private set; }

    public BlobRef Inputs => _inputList!.Blob;

    /// <summary>True if that ended the stage.</summary>
    public bool Merge(Instruction.Merge merge)
    {
        if ((merge.Unit.Stage, merge.Unit.First) != (StageNumber, Done))
            throw new InvalidOperationException($"Block {Done} of stage {StageNumber + 1} was due, but {merge.Unit} came.");
        _reducer!.Merge(merge.Partial);
        Done += merge.Unit.Count;
        if (Done < Stage!.Blocks)
            return false;

        Pass(_reducer.Save());
        OpenStage();
        return true;
    }

    public Checkpoint Save(string fingerprint, Effort effort) => new(fingerprint, _outcomes, Done, Done > 0 ? _reducer!.Save() : [], effort);

    public JobOutput WriteOutput() =>
        new(ResultWriter.Write(new ResultDocument(_job.Method.Name, _job.Describe(), _plan.Value)), _job.Archive(_plan.Value)?.Encode());

    public void Dispose()
    {
        _inputs.ForEach(input => input.Dispose());
        _inputList?.Dispose();
    }

    private void Pass(byte[] outcome)
    {
        _plan = _plan.After(outcome);
        _outcomes.Add(outcome);
        if (Stage is not null)
            _inputs.Add(_shelf.Put(outcome));
    }

    private void OpenStage()
    {
        (_reducer, Done) = (Stage?.StartReducer(), 0);
        _inputList?.Dispose();
        _inputList = _shelf.Put(JsonSerializer.SerializeToUtf8Bytes([.. _inputs.Select(input => input.Blob)], ClusterJson.Default.BlobRefArray));
    }
}
