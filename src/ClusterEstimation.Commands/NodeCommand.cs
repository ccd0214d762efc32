using System.CommandLine;
using System.Globalization;
using System.Net;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Commands.Options;
using ClusterEstimation.Jobs;
using ClusterEstimation.Methods.Scripts.Interpreters;

namespace ClusterEstimation.Commands;

internal static class NodeCommand
{
    private static readonly EnvironmentOption<NodeRole?> Role =
        EnvironmentOption.Choice("--role", "A coordinator hands out work and computes nothing; a worker computes.", NodeRole.Coordinator, NodeRole.Worker);

    private static readonly EnvironmentOption<int?> Port =
        EnvironmentOption.Integer(
            "--port", "P", "The port that a coordinator listens on. For a worker it is optional, and only part of its name.",
            1, IPEndPoint.MaxPort);

    private static readonly EnvironmentOption<int?> HttpPort =
        EnvironmentOption.Integer("--http-port", "P", "The port of the front door, for clients, probes and metrics.", 1, IPEndPoint.MaxPort);

    private static readonly EnvironmentOption<DnsEndPoint[]> Join = new(
        "--join", "HOST:PORT", "The coordinators, one or three, in the same order on each of them; a coordinator's own address is among them.",
        "one or more HOST:PORT, such as 127.0.0.1:4053", ParseAddresses);

    private static readonly EnvironmentOption<string> Host = new(
        "--host", "NAME",
        "The name or address by which a coordinator is reached, or a worker is listed; by default, 127.0.0.1. " +
            "With auto, its address toward the coordinators.",
        "a host name, an IP address or auto", text => Uri.CheckHostName(text) == UriHostNameType.Unknown ? null : text);

    private static readonly EnvironmentOption<IPAddress> Bind = new(
        "--bind", "ADDRESS", "The address to listen on. By default --host if that is an address, and otherwise all.", "an IP address",
        text => IPAddress.TryParse(text, out var address) ? address : null);

    private static readonly EnvironmentOption<string> Store = EnvironmentOption.Text(
        "--store", "FILE|CONNECTION", "Where a coordinator keeps jobs: a SQLite file (by default clest-PORT.db), or a PostgreSQL connection.");

    private static readonly EnvironmentOption<TimeSpan?> Retention = new(
        "--retention", "TIME", "Delete jobs this long after they end, such as 30d or 12h. By default they are kept.",
        "a number and one of s, m, h and d, such as 30d", ParseDuration);

    private static readonly Option<bool> AllowScripts = new("--allow-scripts")
    {
        Description = "Let this worker run the R and Python of whoever holds the token. A coordinator then takes such jobs before any worker is there. "
            + "[CLEST_ALLOW_SCRIPTS]",
    };

    private static readonly EnvironmentOption<string> Sidecar = EnvironmentOption.Text(
        "--script-sidecar", "DIR", "Have scripts run by another container, which mounts this folder read-only, as in the Helm chart.");

    public static Command Create(MethodCatalogue catalogue, ClusterTimings timings)
    {
        Join.Option.AllowMultipleArgumentsPerToken = true;
        var command = new Command("node", "Run one node of a cluster until it is stopped.")
        {
            Role.Option, Port.Option, Join.Option, HttpPort.Option, SharedOptions.Threads.Option, Store.Option, Retention.Option, Host.Option, Bind.Option,
            SecurityOptions.Certificate.Option, SecurityOptions.Key.Option, SecurityOptions.Authority.Option, SecurityOptions.TokenFile.Option,
            SecurityOptions.Insecure, AllowScripts, Sidecar.Option, MemoryOption.Size.Option, Logging.Level.Option,
        };
        command.SetAction(async (parsed, stop) =>
        {
            MemoryOption.Apply(parsed);
            var options = ReadOptions(parsed);
            var allowsScripts = EnvironmentOption.IsOn(parsed, AllowScripts);
            using var scripts = allowsScripts && options.Role == NodeRole.Worker
                ? new InterpreterPool(Sidecar.Optional(parsed) is { } folder ? new SidecarLauncher(folder) : new LocalLauncher())
                : null;
            var node = new NodeContext(options.Name, catalogue, Logging.Start(parsed, options.Name, isServer: true))
            {
                Timings = timings,
                Limits = new JobLimits { Retention = Retention.Optional(parsed) },
                Scripts = scripts,
                ExpectsScripts = allowsScripts,
            };
            return await NodeRunner.RunAsync(options, node, stop) ? ExitCode.Done : ExitCode.Unreachable;
        });
        return command;
    }

    private static NodeOptions ReadOptions(ParseResult parsed)
    {
        var role = Role.Required(parsed)!.Value;
        var port = (role == NodeRole.Coordinator ? Port.Required(parsed) : Port.Optional(parsed)) ?? 0;
        var join = Join.Required(parsed);
        return new NodeOptions
        {
            Role = role,
            Host = Host.Optional(parsed) switch { null => "127.0.0.1", "auto" => OwnAddress.Toward(join), var host => host },
            Bind = Bind.Optional(parsed),
            Port = port,
            Join = join,
            HttpPort = HttpPort.Optional(parsed),
            Threads = SharedOptions.ThreadCount(parsed),
            Store = role == NodeRole.Coordinator ? StoreLocation.Parse(Store.Optional(parsed) ?? $"clest-{port}.db") : null,
            Tls = SecurityOptions.Certificates(parsed),
            Token = SecurityOptions.Token(parsed),
            Insecure = SecurityOptions.IsInsecure(parsed),
        };
    }

    private static DnsEndPoint[]? ParseAddresses(string text)
    {
        static DnsEndPoint? Parse(string address) =>
            Uri.TryCreate($"tcp://{address}", UriKind.Absolute, out var uri) && uri is { Port: > 0, PathAndQuery: "/", UserInfo: "", Host: not "" }
                ? new DnsEndPoint(uri.Host, uri.Port)
                : null;
        var addresses = text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries).Select(Parse).ToArray();
        return addresses.Length == 0 || addresses.Contains(null) ? null : [.. addresses.OfType<DnsEndPoint>()];
    }

    private static TimeSpan? ParseDuration(string text)
    {
        var unit = text is [.., var letter] ? letter switch { 's' => 1, 'm' => 60, 'h' => 3600, 'd' => 86400, _ => 0 } : 0;
        return unit > 0 && double.TryParse(text[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out var count) && count * unit is >= 1 and < 1e10
            ? TimeSpan.FromSeconds(count * unit)
            : null;
    }
}
