using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Commands.Output;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Files;

namespace ClusterEstimation.Commands.Local;

/// <summary>How a local run begins.</summary>
/// <param name="Resumed">The id of the same job, if the folder has it unfinished or not yet written out.</param>
/// <param name="Key">Otherwise, a key to submit it with.</param>
/// <param name="Earlier">And the ids of earlier runs that have finished designs.</param>
internal sealed record LocalStart(string? Resumed, string Key, string[] Earlier);

/// <summary>The runs in an output folder that have not ended with a result there.</summary>
internal sealed class LocalState(OutputFolder folder, NodeContext node)
{
    private const string FirstKey = "local";
    private const int MostEarlierRuns = 3;

    private readonly FolderStorage _storage = new(folder.StatePath);

    /// <param name="job">The job to run.</param>
    /// <param name="package">Its bytes.</param>
    /// <param name="damaged">The id of a run that cannot give its result.</param>
    public async Task<LocalStart> PrepareAsync(Job job, byte[] package, string? damaged)
    {
        if (!Directory.Exists(folder.StatePath))
            return new(null, FirstKey, []);
        var (runs, whyNot) = await ListRunsAsync();
        if (runs is [{ State: not (JobState.Failed or JobState.Cancelled) } latest, ..] && latest.Id != damaged)
        {
            whyNot = await WhyNotResumeAsync(latest, job, package);
            if (whyNot is null)
                return new(latest.Id, FirstKey, []);
        }

        var useful = runs.Where(HasDesigns).Take(MostEarlierRuns).ToList();
        if (whyNot is not null)
            Terminal.Note(
                $"{whyNot}, so this run " +
                $"{(useful.Count == 0 ? "starts from the beginning" : "keeps only the finished designs that it can use")}.");
        if (useful.Count == 0)
        {
            folder.DiscardState();
            return new(null, FirstKey, []);
        }

        await _storage.RecordAsync(
            new LedgerEntry { Jobs = [.. useful.Select(Ended)], Unswept = [.. runs.Select(run => run.Id)] });
        foreach (var run in runs.Except(useful))
            await _storage.RecordAsync(new LedgerEntry { Deleted = run.Id });
        return new(null, $"{FirstKey}-{Guid.NewGuid():N}", [.. useful.Select(run => run.Id)]);
    }

    private static JobStatus Ended(JobStatus run) =>
        run with { State = JobState.Cancelled, EndedAt = DateTimeOffset.UtcNow };

    private bool HasDesigns(JobStatus run) => Directory.EnumerateFiles(folder.StatePath, $"{run.Id}.designs-*").Any();

    /// <summary>The latest first. Without their list they are known by their files.</summary>
    private async Task<(List<JobStatus> Runs, string? Problem)> ListRunsAsync()
    {
        string problem;
        try
        {
            await _storage.ClaimAsync(FirstKey);
            if (_storage.Ledger.Jobs.Count > 0
                || !Directory.EnumerateFiles(folder.StatePath, $"*.{ValueNames.Checkpoint}").Any())
                return ([.. _storage.Ledger.Jobs.Values.OrderByDescending(run => run.SubmittedAt)], null);
            problem = "the list of jobs is missing";
        }
        catch (InvalidDataException error)
        {
            problem = error.Message.TrimEnd('.');
        }

        var ids = Directory.EnumerateFiles(folder.StatePath, "*.designs-*")
            .Select(path => Path.GetFileName(path).Split('.')[0]).Distinct();
        List<JobStatus> runs = [.. ids.Select(id => Ended(new JobStatus { Id = id, Method = "", Designs = 1 }))];
        return (runs, $"The state saved in this folder cannot be used ({problem})");
    }

    private async Task<string?> WhyNotResumeAsync(JobStatus run, Job job, byte[] package)
    {
        const string Changed = "The job or its data changed since the unfinished run in this folder";
        var hasSameId = ClientActor.IdOf(BlobShelf.Name(package), run.Key ?? FirstKey) == run.Id;
        if (run.State == JobState.Succeeded)
        {
            var agree = Fingerprints.NodesAgree(job.Method, run.Fingerprint ?? "", node.Fingerprint);
            return !hasSameId ? Changed : agree ? null : "The saved result is from a build that computes other numbers";
        }

        var stored = await new JobStore(_storage, node.Log).Read(run.Id).TryLoadAsync(ValueNames.Package);
        if (stored is not null && (stored.SequenceEqual(package) || Repacked(stored).SequenceEqual(package)))
            return null;
        return hasSameId
            ? $"The copy of the job that is saved in this folder, {run.Id}.{ValueNames.Package}, is damaged"
            : Changed;
    }

    /// <summary>As this version would pack it, which may know more settings than the one that did.</summary>
    private byte[] Repacked(byte[] package)
    {
        try
        {
            var job = JobPackage.Unpack(package, node.Catalogue);
            return JobPackage.Pack(new Job(job.Designs, job.Varied));
        }
        catch (InputException)
        {
            return [];
        }
    }
}
