using System.Net.Http.Headers;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Http;

/// <summary>A cluster reached through its front door.</summary>
internal sealed class HttpJobService(Uri cluster) : IJobService, IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { ConnectTimeout = TimeSpan.FromSeconds(10), AllowAutoRedirect = false })
    {
        Timeout = TimeSpan.FromMinutes(10),
    };

    public async Task<JobStatus> SubmitAsync(byte[] package, string key, int priority, CancellationToken cancellation)
    {
        if (package.Length > HttpApi.MaxPackageBytes)
            throw new ClusterException(ClusterProblem.Invalid, $"With its data the job is {package.Length >> 20} MiB; the limit is {HttpApi.MaxPackageBytes >> 20}.");

        using var request = Request(HttpMethod.Post, $"{HttpApi.Jobs}?priority={priority}");
        request.Content = new ByteArrayContent(package) { Headers = { ContentType = new MediaTypeHeaderValue(HttpApi.Json) } };
        request.Headers.Add(HttpApi.KeyHeader, key);
        return Parse(await SendAsync(request, cancellation), ClusterJson.Default.JobStatus);
    }

    public async Task<JobStatus> StatusAsync(string job, TimeSpan wait, CancellationToken cancellation)
    {
        using var request = Request(HttpMethod.Get, $"{JobPath(job)}?wait={wait.TotalSeconds}");
        return Parse(await SendAsync(request, cancellation), ClusterJson.Default.JobStatus);
    }

    public async Task<byte[]> ResultAsync(string job, CancellationToken cancellation)
    {
        using var request = Request(HttpMethod.Get, $"{JobPath(job)}/result");
        return await SendAsync(request, cancellation);
    }

    public void Dispose() => _http.Dispose();

    private static string JobPath(string job) => $"{HttpApi.Jobs}/{Uri.EscapeDataString(job)}";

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

    private HttpRequestMessage Request(HttpMethod method, string path) => new(method, cluster.AbsoluteUri.TrimEnd('/') + path);

    private T Parse<T>(byte[] body, JsonTypeInfo<T> type)
        where T : class => TryParse(body, type) ?? throw NotOurs("its answer is not the JSON expected");

    private ClusterException NotOurs(string why) => new(ClusterProblem.Unavailable, $"No cluster answers at {cluster}: {why}.");

    private async Task<byte[]> SendAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        try
        {
            using var response = await _http.SendAsync(request, cancellation);
            var body = await response.Content.ReadAsByteArrayAsync(cancellation);
            if (response.IsSuccessStatusCode)
                return body;
            throw TryParse(body, ClusterJson.Default.Refusal) is { } refusal
                ? new ClusterException(refusal.Problem, refusal.Reason)
                : NotOurs($"it answered {(int)response.StatusCode} {response.ReasonPhrase}");
        }
        catch (Exception error) when (error is HttpRequestException || (error is OperationCanceledException && !cancellation.IsCancellationRequested))
        {
            var why = error is HttpRequestException ? error.GetBaseException().Message.TrimEnd('.') : "the request timed out";
            throw new ClusterException(ClusterProblem.Unavailable, $"Cannot reach the cluster at {cluster}: {why}. The URL needs a node's --http-port.");
        }
    }
}
