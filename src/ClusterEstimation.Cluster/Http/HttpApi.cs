using System.Net;

namespace ClusterEstimation.Cluster.Http;

/// <summary>What both ends of the front door agree on.</summary>
internal static class HttpApi
{
    public const string Jobs = "/v1/jobs";
    public const string Nodes = "/v1/nodes";
    public const string KeyHeader = "Idempotency-Key";
    public const string Json = "application/json";

    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    public static HttpStatusCode StatusOf(ClusterProblem problem) => problem switch
    {
        ClusterProblem.Invalid => HttpStatusCode.BadRequest,
        ClusterProblem.NotFound => HttpStatusCode.NotFound,
        ClusterProblem.WrongState => HttpStatusCode.Conflict,
        ClusterProblem.Unauthorized => HttpStatusCode.Unauthorized,
        ClusterProblem.Damaged => HttpStatusCode.InternalServerError,
        _ => HttpStatusCode.ServiceUnavailable,
    };
}
