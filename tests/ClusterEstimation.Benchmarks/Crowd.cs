using System.Globalization;
using System.Net;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Security;
using ClusterEstimation.Harness;
using ClusterEstimation.Jobs;
using Serilog.Core;

namespace ClusterEstimation.Benchmarks;

/// <summary>
/// Many workers in one process. Each is a whole node, with its own actor system, compute thread and TLS connection.
/// </summary>
internal static class Crowd
{
    public const string Command = "--crowd";

    public static Child Start(int workers, int coordinatorPort, string secrets) =>
        new([Child.Clest[0], typeof(Crowd).Assembly.Location, Command, $"{workers}", $"{coordinatorPort}", secrets]);

    public static NodeCertificates CertificatesIn(string secrets) =>
        NodeCertificates.Load(new($"{secrets}/tls.crt", $"{secrets}/tls.key", $"{secrets}/ca.crt"));

    public static Task RunAsync(string workers, string coordinatorPort, string secrets)
    {
        var options = new NodeOptions
        {
            Role = NodeRole.Worker,
            Port = 0,
            Join = [new DnsEndPoint("127.0.0.1", int.Parse(coordinatorPort, CultureInfo.InvariantCulture))],
            Tls = CertificatesIn(secrets),
        };
        var build = CodeDigest.Of(TestMethods.Catalogue.Methods);
        var nodes = new List<Task>();
        for (var number = 1; number <= int.Parse(workers, CultureInfo.InvariantCulture); number++)
        {
            var own = options with { Host = $"crowd-{Environment.ProcessId}", Port = number };
            var node = new NodeContext(own.Name, TestMethods.Catalogue, new NodeLog(Logger.None)) { Build = build };
            nodes.Add(Membership.KeepAsync(own, node, new ActorJobService(), CancellationToken.None));
        }

        return Task.WhenAll(nodes);
    }
}
