using System.Diagnostics.CodeAnalysis;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Cluster.Running;

/// <summary>
/// The steps of a job that need the store: taking over earlier work, opening designs, and writing the result.
/// </summary>
internal sealed class ActiveJob
{
    private const int MostRepairs = 3;

    private readonly string _id;
    private readonly Job _job;
    private readonly NodeContext _node;
    private readonly JobStore _store;
    private readonly Action<JobNews> _tell;
    private int _repairs;

    public ActiveJob(string id, Job job, Checkpoint start, NodeContext node, JobStore store, Action<JobNews> tell)
    {
        (_id, _job, _node, _store, _tell) = (id, job, node, store, tell);
        StartFrom(start);
    }

    public JobRun Run { get; private set; }

    public Saver Saver { get; private set; }

    /// <summary>Whether all its stored designs must be read back before it ends, as after a resumption.</summary>
    public bool MayBeDamaged { get; set; }

    public bool CanAdvance => Run.CanOpenMore || Run.IsComplete || Run.Log.Sources.Count > 0;

    /// <returns>Whether the job is complete, and has said so.</returns>
    /// <exception cref="ClusterException">The store cannot be used. Nothing is lost by calling again.</exception>
    public async Task<bool> AdvanceAsync()
    {
        if (Run.Log.Sources.Count > 0)
            await AdoptAsync();
        while (true)
        {
            await Run.OpenMoreAsync();
            Run.Offer();
            if (!Run.IsComplete)
                return false;
            _tell(Run.Outlook());
            if (await TryCompleteAsync())
                return true;
        }
    }

    [MemberNotNull(nameof(Run), nameof(Saver))]
    private void StartFrom(Checkpoint start)
    {
        Run?.Dispose();
        Run = new JobRun(_id, _job, start, _store.Read(_id), _node, _tell);
        Saver = new Saver(_id, Run, _store) { Effort = start.Effort };
    }

    private async Task AdoptAsync()
    {
        Task MakeRoomAsync() => Saver.HasMuchToSave ? Saver.SaveAsync() : Task.CompletedTask;
        var reuse = await new Adoption(_job, _node, _store).CopyAsync(Run.Log, MakeRoomAsync);
        await Saver.SaveAsync();
        StartFrom(Run.Log.Index with { Sources = [], Effort = Saver.Effort });
        if (reuse is not null)
            _tell(new JobNews.Reused(_id, reuse));
    }

    /// <returns>False if some designs proved damaged, and are to be computed again.</returns>
    private async Task<bool> TryCompleteAsync()
    {
        await Saver.SaveAsync();
        var index = Run.Log.Index;
        var damaged = MayBeDamaged ? await _store.Read(_id).DropDamagedAsync(index, withKept: _job.IsStudy) : [];
        if (damaged.Count > 0)
        {
            if (++_repairs > MostRepairs)
                throw new JobFailedException($"The store keeps damaging its designs. {_store.DamageOf(_id)}");
            var what = $"The store has damaged or lost {damaged.Count:N0} of its designs, which are computed again.";
            _tell(new JobNews.Recomputing(_id, what));
            StartFrom(index with { Effort = Saver.Effort });
            return false;
        }

        try
        {
            _tell(new JobNews.Completed(_id, await WrapUp.RunAsync(_id, _job, index, _store)));
            return true;
        }
        catch (ClusterException error) when (error.Problem == ClusterProblem.Damaged && !MayBeDamaged)
        {
            MayBeDamaged = true;
            return false;
        }
    }
}
