using System.Text.Json;
using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;
using ClusterEstimation.Jobs.Results;
using ClusterEstimation.Jobs.Stages;

namespace ClusterEstimation.Cluster.Coordinating;

/// <summary>Takes one job from stage to stage, merging partial results. It runs on threads of its own, since methods' code runs here.</summary>
internal sealed class JobActor : ReceiveActor
{
    public const string Dispatcher = "clest.job-dispatcher";

    private readonly string _id;
    private readonly NodeContext _node;
    private readonly List<BlobShelf.Handle> _inputs = [];
    private BlobShelf.Handle? _inputList;
    private Job _job = null!;
    private Plan<Result> _plan = null!;
    private IReducer _reducer = null!;

    public JobActor(string id, NodeContext node)
    {
        (_id, _node) = (id, node);
        Receive<Begin>(begin => Guarded(() => Unpack(begin.Package)));
        Receive<Instruction.Merge>(merge => Guarded(() => Merge(merge)));
    }

    protected override void PostStop()
    {
        _inputs.ForEach(input => input.Dispose());
        _inputList?.Dispose();
    }

    private void Unpack(byte[] package)
    {
        _job = JobPackage.Unpack(package, _node.Catalogue);
        Context.Parent.Tell(new Checked(_id, _job.Method.Name));
        _inputs.Add(_node.Shelf.Put(package));
        Advance(_job.CreatePlan());
    }

    private void Merge(Instruction.Merge merge)
    {
        _reducer.Merge(merge.Partial);
        if (merge.Unit.First + merge.Unit.Count < _plan.Stage!.Blocks)
            return;

        var outcome = _reducer.Save();
        var next = _plan.After(outcome);
        if (next.Stage is not null)
            _inputs.Add(_node.Shelf.Put(outcome));
        Advance(next);
    }

    private void Advance(Plan<Result> plan)
    {
        _plan = plan;
        if (plan.Stage is not { } stage)
        {
            var result = ResultWriter.Write(new ResultDocument(_job.Method.Name, _job.Describe(), plan.Value));
            Context.Parent.Tell(new Succeeded(_id, result));
            return;
        }

        _reducer = stage.StartReducer();
        _inputList?.Dispose();
        _inputList = _node.Shelf.Put(JsonSerializer.SerializeToUtf8Bytes([.. _inputs.Select(input => input.Blob)], ClusterJson.Default.BlobRefArray));
        Context.Parent.Tell(new StageReady(_id, _inputs.Count - 1, stage.Name, stage.Blocks, _inputList.Blob));
    }

    private void Guarded(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error)
        {
            Context.Parent.Tell(new Failed(_id, error));
            Context.Stop(Self);
        }
    }

    public sealed record Begin(byte[] Package);

    public sealed record Checked(string Job, string Method);

    public sealed record StageReady(string Job, int Number, string Name, long Blocks, BlobRef Inputs);

    public sealed record Succeeded(string Job, byte[] Result);

    public sealed record Failed(string Job, Exception Error);
}
