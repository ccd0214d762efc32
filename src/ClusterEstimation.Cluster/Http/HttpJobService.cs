using System.Net.Http.Headers;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Security;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Jobs.Settings;

namespace ClusterEstimation.Cluster.Http;

/// <summary>A cluster reached through its front doors. When one fails, the next is used.</summary>
/// <param name="doors">Their URLs.</param>
/// <param name="token">The bearer token, if the cluster wants one.</param>
/// <param name="authorities">Who vouches for its certificate, if not the system's authorities.</param>
internal sealed class HttpJobService(IReadOnlyList<Uri> doors, AccessToken? token, X509Certificate2Collection? authorities) : IJobService, IDisposable
{
    // A node answers within its own limits, so only one that is frozen or cut off takes longer.
    private static readonly TimeSpan ShortPatience = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan TransferPatience = TimeSpan.FromMinutes(10);

    private readonly HttpClient _http = new(new SocketsHttpHandler
    {
        ConnectTimeout = TimeSpan.FromSeconds(10),
        AllowAutoRedirect = false,
        UseProxy = !doors.All(door => door.IsLoopback),
        SslOptions = { CertificateChainPolicy = authorities is null ? null : NodeCertificates.PolicyFor(authorities) },
    })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    private int _door;
    private bool _hasAnswered;
    private int _cutShort;

    public async Task<JobStatus> SubmitAsync(Submission job, CancellationToken cancellation)
    {
        var (package, key, priority) = job;
        var query = $"priority={priority}"
            + (job.Name is null ? "" : $"&name={Uri.EscapeDataString(job.Name)}")
            + (job.Extends is [var earlier] ? $"&extend={Uri.EscapeDataString(earlier)}" : "");

        // Waiting for "100 Continue" lets a refusal arrive before the upload, which would otherwise be cut off without a word.
        var patience = ShortPatience + (4 * BlobFetcher.TimeToAllow(package.Length));
        var answer = await SendAsync(HttpMethod.Post, $"{HttpApi.Jobs}?{query}", patience, cancellation, request =>
        {
            request.Content = new ByteArrayContent(package) { Headers = { ContentType = new MediaTypeHeaderValue(HttpApi.Json) } };
            request.Headers.ExpectContinue = true;
            request.Headers.Add(HttpApi.KeyHeader, Uri.EscapeDataString(key));
        });
        return Parse(answer, ClusterJson.Default.JobStatus);
    }

    public async Task<JobStatus> StatusAsync(string job, TimeSpan wait, CancellationToken cancellation) =>
        Parse(await SendAsync(HttpMethod.Get, $"{JobPath(job)}?wait={wait.TotalSeconds}", wait + ShortPatience, cancellation), ClusterJson.Default.JobStatus);

    public async Task DownloadAsync(Download what, Func<Stream> open, CancellationToken cancellation)
    {
        var path = $"{JobPath(what.Job)}/{ChoiceType.Word(what.Output)}{(what.MayBePartial ? "?partial=true" : "")}";
        try
        {
            await SendAsync(HttpMethod.Get, path, TransferPatience, cancellation, open: open);
        }
        catch (CutShortException error)
        {
            // A node that finds damage in the middle of a file can only hang up.
            var damage = (await StatusAsync(what.Job, TimeSpan.Zero, cancellation)).Damage;
            throw damage is not null && ++_cutShort > 1
                ? new ClusterException(ClusterProblem.Damaged, damage)
                : CannotReach(ClusterProblem.Unavailable, error.Message);
        }
    }

    public async Task<JobStatus> CancelAsync(string job, CancellationToken cancellation) =>
        Parse(await SendAsync(HttpMethod.Post, $"{JobPath(job)}/cancel", ShortPatience, cancellation), ClusterJson.Default.JobStatus);

    public Task DeleteAsync(string job, CancellationToken cancellation) => SendAsync(HttpMethod.Delete, JobPath(job), ShortPatience, cancellation);

    public async Task<JobStatus[]> JobsAsync(CancellationToken cancellation) =>
        Parse(await SendAsync(HttpMethod.Get, HttpApi.Jobs, ShortPatience, cancellation), ClusterJson.Default.JobStatusArray);

    public async Task<NodeStatus[]> NodesAsync(CancellationToken cancellation) =>
        Parse(await SendAsync(HttpMethod.Get, HttpApi.Nodes, ShortPatience, cancellation), ClusterJson.Default.NodeStatusArray);

    public void Dispose() => _http.Dispose();

    private static string JobPath(string job) => job is { Length: > 0 and <= 64 } && job.All(char.IsAsciiLetterOrDigit)
        ? $"{HttpApi.Jobs}/{job}"
        : throw new ClusterException(ClusterProblem.NotFound, $"There is no job {Wording.Quote(job)}. 'clest jobs' lists their ids.");

    private static T? TryParse<T>(byte[] body, JsonTypeInfo<T> type)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize(body, type);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private T Parse<T>(byte[] body, JsonTypeInfo<T> type)
        where T : class => TryParse(body, type) ?? throw CannotReach(ClusterProblem.Unreachable, "its answer is not the JSON expected");

    private ClusterException CannotReach(ClusterProblem problem, string why) => new(problem, $"Cannot reach the cluster at {doors[_door]}: {why}.");

    private async Task<byte[]> SendAsync(
        HttpMethod method, string path, TimeSpan patience, CancellationToken cancellation,
        Action<HttpRequestMessage>? fill = null, Func<Stream>? open = null)
    {
        for (var tried = 1; ; tried++)
        {
            using var request = new HttpRequestMessage(method, doors[_door].AbsoluteUri.TrimEnd('/') + path);
            if (token is not null)
                request.Headers.TryAddWithoutValidation("Authorization", token.Header);
            fill?.Invoke(request);
            try
            {
                return await SendOnceAsync(request, patience, open, cancellation);
            }
            catch (ClusterException error) when (error.Problem is ClusterProblem.Unreachable or ClusterProblem.Unavailable)
            {
                _door = (_door + 1) % doors.Count;
                if (error.Problem == ClusterProblem.Unavailable || tried == doors.Count)
                    throw;
            }
        }
    }

    /// <returns>The body, unless it is written to the stream that <paramref name="open"/> gives.</returns>
    private async Task<byte[]> SendOnceAsync(
        HttpRequestMessage request, TimeSpan patience, Func<Stream>? open, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(patience);
        try
        {
            using var response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, limit.Token);
            if (open is not null && response.IsSuccessStatusCode)
            {
                await CopyAsync(await response.Content.ReadAsStreamAsync(limit.Token), open(), limit);
                return [];
            }

            var body = await response.Content.ReadAsByteArrayAsync(limit.Token);
            _hasAnswered = true;
            if (response.IsSuccessStatusCode)
                return body;
            throw TryParse(body, ClusterJson.Default.Refusal) is { } refusal
                ? new ClusterException(refusal.Problem, refusal.Reason)
                : CannotReach(ClusterProblem.Unreachable, $"what answers there says {(int)response.StatusCode} {response.ReasonPhrase}");
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw CannotReach(limit.IsCancellationRequested ? ClusterProblem.Unavailable : ClusterProblem.Unreachable, "it does not answer in time");
        }
        catch (Exception error) when (error is HttpRequestException or SocketException)
        {
            // HttpClient does not wrap the error of a connection that is reset just after it is made.
            throw Explain(error);
        }
    }

    /// <summary>However long the file is, only a silence ends the patience.</summary>
    private static async Task CopyAsync(Stream body, Stream file, CancellationTokenSource limit)
    {
        var buffer = new byte[256 << 10];
        while (true)
        {
            limit.CancelAfter(TransferPatience);
            int length;
            try
            {
                length = await body.ReadAsync(buffer, limit.Token);
            }
            catch (IOException)
            {
                throw new CutShortException();
            }

            if (length == 0)
                return;
            await file.WriteAsync(buffer.AsMemory(0, length), limit.Token);
        }
    }

    private ClusterException Explain(Exception error)
    {
        var why = error.GetBaseException().Message.TrimEnd('.');
        if (error.InnerException is AuthenticationException && why.Contains("certificate", StringComparison.Ordinal))
            return CannotReach(ClusterProblem.Unauthorized, $"{why}. Give its authority with --tls-ca, and use a host name that its certificate lists");

        // A connection that is dropped may be a crash in mid-request, but at first it is more often the wrong port or scheme.
        return CannotReach(ClusterProblem.Unreachable, _hasAnswered ? why : $"{why}. The URL needs a node's --http-port, and https if the node has TLS");
    }

    private sealed class CutShortException() : Exception("it hung up in the middle of a file");
}
