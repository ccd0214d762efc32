using System.CommandLine;
using System.Net;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Jobs;

namespace ClusterEstimation.Cli.Commands;

internal static class NodeCommand
{
    private static readonly EnvironmentOption<NodeRole?> Role =
        EnvironmentOption.Choice<NodeRole>("--role", "A coordinator hands out work and computes nothing; a worker computes.");

    private static readonly EnvironmentOption<int?> Port =
        EnvironmentOption.Integer("--port", "P", "The port that other nodes reach this one on.", 1, IPEndPoint.MaxPort);

    private static readonly EnvironmentOption<int?> HttpPort =
        EnvironmentOption.Integer("--http-port", "P", "The port of the front door, for clients and probes.", 1, IPEndPoint.MaxPort);

    private static readonly EnvironmentOption<DnsEndPoint[]> Join = new(
        "--join", "HOST:PORT", "The coordinators, in the same order on every node, a coordinator's own address among them.",
        "one or more HOST:PORT, such as 127.0.0.1:4053", ParseAddresses);

    public static Command Create(MethodCatalogue catalogue)
    {
        Join.Option.AllowMultipleArgumentsPerToken = true;
        var command = new Command("node", "Run one node of a cluster until it is stopped.")
        {
            Role.Option, Port.Option, Join.Option, HttpPort.Option, SharedOptions.Threads.Option, Logging.Level.Option,
        };
        command.SetAction((parsed, stop) =>
        {
            var options = ReadOptions(parsed);
            var name = $"{options.Host}:{options.Port}";
            return NodeRunner.RunAsync(options, new NodeContext(name, catalogue, Logging.Start(parsed, name, isServer: true)), stop);
        });
        return command;
    }

    private static NodeOptions ReadOptions(ParseResult parsed)
    {
        var options = new NodeOptions
        {
            Role = Role.Required(parsed)!.Value,
            Port = Port.Required(parsed)!.Value,
            Join = Join.Required(parsed),
            HttpPort = HttpPort.Optional(parsed),
            Threads = SharedOptions.ThreadCount(parsed),
        };

        var own = $"{options.Host}:{options.Port}";
        var listed = options.Join.Contains(new DnsEndPoint(options.Host, options.Port));
        if (options.Role == NodeRole.Coordinator && !listed)
            throw new InputException($"--join: a coordinator's own address, {own}, must be among the coordinators.");
        if (options.Role == NodeRole.Worker && listed)
            throw new InputException($"--join names the coordinators, but {own} is this worker's own address.");
        return options.HttpPort != options.Port ? options : throw new InputException("--http-port must differ from --port.");
    }

    private static DnsEndPoint[]? ParseAddresses(string text)
    {
        // Akka compares addresses as text, and a node calls itself 127.0.0.1.
        static DnsEndPoint? Parse(string address) =>
            Uri.TryCreate($"tcp://{address}", UriKind.Absolute, out var uri) && uri is { Port: > 0, PathAndQuery: "/", UserInfo: "", Host: not "" }
                ? new DnsEndPoint(uri.Host == "localhost" ? "127.0.0.1" : uri.Host, uri.Port)
                : null;
        var addresses = text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries).Select(Parse).Distinct().ToArray();
        return addresses.Length == 0 || addresses.Contains(null) ? null : [.. addresses.OfType<DnsEndPoint>()];
    }
}
