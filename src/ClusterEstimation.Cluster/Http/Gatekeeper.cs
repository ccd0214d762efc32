using System.Net;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Logging;
using Microsoft.AspNetCore.Http;

namespace ClusterEstimation.Cluster.Http;

/// <summary>Decides who gets past the front door, before any of a request's body is read.</summary>
internal sealed class Gatekeeper(NodeOptions options, NodeLog log)
{
    // Probes carry no token, and their answers hold no secret.
    public const string Liveness = "/healthz";
    public const string Readiness = "/readyz";

    public static bool IsProbe(HttpRequest request) => request.Path == Liveness || request.Path == Readiness;

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (IsProbe(request))
            return next(context);

        // A browser names the page behind a request. A page whose own name was pointed at 127.0.0.1 shows in the Host header instead.
        if (request.Headers.Origin.Count > 0 || request.Headers["Sec-Fetch-Site"] is [not "none", ..])
            throw Forbid("requests from web pages are not accepted");
        if (options.Token is null && IPAddress.IsLoopback(options.ListensOn) && !NamesLoopback(request.Host.Host))
            throw Forbid("a node without a token must be addressed as 127.0.0.1 or localhost");

        if (options.Token is null || options.Token.Matches(request.Headers.Authorization))
            return next(context);
        log.AccessRefused("the token is missing or wrong");
        context.Response.Headers.WWWAuthenticate = "Bearer";
        throw new ClusterException(
            ClusterProblem.Unauthorized, "The cluster refused the request: the token is missing or wrong. Give it with --token-file or CLEST_TOKEN.");
    }

    private static bool NamesLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private BadHttpRequestException Forbid(string cause)
    {
        log.AccessRefused(cause);
        return new BadHttpRequestException($"The cluster refused the request: {cause}.", StatusCodes.Status403Forbidden);
    }
}
