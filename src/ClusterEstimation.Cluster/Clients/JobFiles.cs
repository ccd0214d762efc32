using System.Buffers;
using System.IO.Pipelines;
using System.Security.Cryptography;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Jobs.Campaigns;
using ClusterEstimation.Jobs.Studies;

namespace ClusterEstimation.Cluster.Clients;

/// <summary>Makes a job's files from its stored values, a piece at a time.</summary>
internal sealed class JobFiles(JobStatus job, StoredJob stored)
{
    private bool IsWhole => job.State == JobState.Succeeded;

    /// <summary>A file in memory, which need not fit one array.</summary>
    public static async Task<ReadOnlySequence<byte>> ReadAsync(
        IJobService jobs, Download what, CancellationToken cancellation)
    {
        Pipe? pipe = null;
        Stream Open() =>
            (pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 0, minimumSegmentSize: 1 << 16))).Writer.AsStream();
        await jobs.DownloadAsync(what, Open, cancellation);
        await pipe!.Writer.CompleteAsync();
        return (await pipe.Reader.ReadAsync(cancellation)).Buffer;
    }

    public IAsyncEnumerable<ReadOnlyMemory<byte>> Pieces(Download what) =>
        (what.Output, IsWhole || what.MayBePartial) switch
        {
            (JobOutput.Result, true) =>
                (IsWhole ? StoredResultAsync() : AssembleAsync()).Select(page => (ReadOnlyMemory<byte>)page),
            (JobOutput.Replications, true) => ReplicationsAsync(),
            _ => throw new ClusterException(
                ClusterProblem.WrongState,
                $"The job {job.Id} has no {(what.Output == JobOutput.Result ? "result" : "replications")}: " +
                $"its state is {job.StateName}."),
        };

    /// <summary>From a page that is damaged on, the result is made again from the designs.</summary>
    private async IAsyncEnumerable<byte[]> StoredResultAsync()
    {
        using var sent = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var pages = 0;
        for (; await stored.TryLoadAsync(ValueNames.Result(pages)) is { } page; pages++)
        {
            yield return page;
            if (page is [.., (byte)'\n'])
                yield break;
            sent.AppendData(page);
        }

        using var remade = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var (outline, index) = await IndexAsync(orElse: () => Lost(ValueNames.Result(pages)));
        if (index.Count(DesignState.Finished) < index.Designs.Length)
            throw Lost(ValueNames.Result(pages));
        await foreach (var (number, page) in ResultPages.WriteAsync(outline, stored.Results(index)).Index())
        {
            if (number < pages)
                remade.AppendData(page);
            else if (remade.GetCurrentHash().SequenceEqual(sent.GetCurrentHash()))
                yield return page;
            else
                throw Lost(ValueNames.Result(pages));
        }
    }

    private async IAsyncEnumerable<byte[]> AssembleAsync()
    {
        var (outline, index) = await IndexAsync(orElse: NoDesigns);
        await foreach (var page in ResultPages.WriteAsync(outline, stored.Results(index)))
            yield return page;
    }

    private async IAsyncEnumerable<ReadOnlyMemory<byte>> ReplicationsAsync()
    {
        ClusterException None() =>
            new(ClusterProblem.NotFound, $"The job {job.Id} has no replications. Only a Monte Carlo study has them.");
        if (job.Designs == 0)
        {
            yield return await stored.LoadAsync(ValueNames.Replications) ?? throw None();
            yield break;
        }

        var outline = JobOutline.Decode(await stored.RequireAsync(ValueNames.Outline));
        var index = outline.IsStudy ? await stored.IndexAsync(outline.Labels.Count) : throw None();
        if (!IsWhole)
            await stored.DropDamagedAsync(index, withKept: true);
        var finished = index.Count(DesignState.Finished);
        var hasAll = finished == outline.Labels.Count;
        if (IsWhole && !hasAll)
            throw Lost(ValueNames.Checkpoint);

        // Without the job's digest, nobody can take some of its replications for all.
        using var archive = new ArchiveWriter();
        yield return archive.Begin(outline.Fingerprint, hasAll ? outline.Digest : "", outline.Varied, finished);
        await foreach (var design in stored.Replications(index))
        {
            foreach (var piece in archive.Add(outline.Labels[design.Number], design.Kept!))
                yield return piece;
        }

        yield return archive.End();
    }

    /// <summary>The designs whose results are intact.</summary>
    private async Task<(JobOutline Outline, Checkpoint Index)> IndexAsync(Func<ClusterException> orElse)
    {
        var outline = JobOutline.Decode(await stored.LoadAsync(ValueNames.Outline) ?? throw orElse());
        var index = await stored.IndexAsync(outline.Labels.Count);
        await stored.DropDamagedAsync(index, withKept: false);
        return (outline, index);
    }

    private ClusterException NoDesigns() => job.Designs == 0
        ? new(ClusterProblem.WrongState, $"The job {job.Id} is from a version that kept no finished designs.")
        : Lost(ValueNames.Outline);

    private ClusterException Lost(string name) => new(
        ClusterProblem.Damaged,
            $"The stored value {ValueNames.Key(job.Id, name)} is damaged or missing, and cannot be made again.");
}
