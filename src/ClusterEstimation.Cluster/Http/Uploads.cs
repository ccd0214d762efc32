using System.Diagnostics.CodeAnalysis;
using ClusterEstimation.Cluster.Coordinating;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace ClusterEstimation.Cluster.Http;

/// <summary>
/// Receives packages. A large one waits in a temporary file until it is whole, so one that stalls holds up no other.
/// </summary>
/// <param name="longestSilence">After this, an upload is dropped.</param>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never used holds nothing.")]
internal sealed class Uploads(TimeSpan longestSilence)
{
    private const int SmallBytes = 256 << 10;
    private const long MostBytesInFiles = 8L * JobLimits.MaxPackageBytes;

    // A whole package is held in memory until the coordinator has stored it.
    private readonly SemaphoreSlim _turns = new(4);
    private long _bytesInFiles;

    public async Task<JobStatus> ReceiveAsync(
        Stream body, Func<byte[], Task<JobStatus>> submit, CancellationToken aborted)
    {
        await using var spool = new FileBufferingWriteStream(SmallBytes);
        var counted = 0L;
        try
        {
            var buffer = new byte[64 << 10];
            while (await ReadAsync(body, buffer, aborted) is var length and > 0)
            {
                await WriteAsync(spool, buffer.AsMemory(0, length), aborted);
                if (spool.Length <= SmallBytes)
                    continue;
                counted += length;
                if (Interlocked.Add(ref _bytesInFiles, length) > MostBytesInFiles)
                    throw new ClusterException(
                        ClusterProblem.Unavailable, "This node is receiving too many large jobs at once.");
            }

            return await SubmitInTurnAsync(spool, submit, aborted);
        }
        finally
        {
            Interlocked.Add(ref _bytesInFiles, -counted);
        }
    }

    private static async Task WriteAsync(Stream spool, ReadOnlyMemory<byte> bytes, CancellationToken aborted)
    {
        try
        {
            await spool.WriteAsync(bytes, aborted);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ClusterException(
                ClusterProblem.NotAccepting, $"This node cannot keep the job in its temporary folder: {error.Message}");
        }
    }

    private async Task<int> ReadAsync(Stream body, byte[] buffer, CancellationToken aborted)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        patience.CancelAfter(longestSilence);
        try
        {
            return await body.ReadAsync(buffer, patience.Token);
        }
        catch (OperationCanceledException) when (!aborted.IsCancellationRequested)
        {
            throw new BadHttpRequestException(
                $"The upload sent nothing for {longestSilence.TotalSeconds} seconds.",
                StatusCodes.Status408RequestTimeout);
        }
    }

    private async Task<JobStatus> SubmitInTurnAsync(
        FileBufferingWriteStream spool, Func<byte[], Task<JobStatus>> submit, CancellationToken aborted)
    {
        await _turns.WaitAsync(aborted);
        try
        {
            var package = new byte[spool.Length];
            await spool.DrainBufferAsync(new MemoryStream(package), aborted);
            return await submit(package);
        }
        finally
        {
            _turns.Release();
        }
    }
}
