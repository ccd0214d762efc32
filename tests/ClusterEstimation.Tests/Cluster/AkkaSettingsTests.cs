using System.Net;
using System.Reflection;
using Akka.Configuration;
using Akka.Configuration.Hocon;
using Akka.Event;
using ClusterEstimation.Cluster.Hosting;

namespace ClusterEstimation.Tests.Cluster;

public class AkkaSettingsTests
{
    private static readonly Lazy<HashSet<string>> Known = new(ReadKnown);

    [Fact]
    public async Task Events_that_are_queued_at_shutdown_are_not_handed_to_the_console()
    {
        var system = LocalCluster.CreateSystem();
        await system.Terminate();
        Assert.IsNotAssignableFrom<StandardOutLogger>(system.Settings.StdoutLogger);
    }

    /// <summary>Akka.NET ignores a setting that it does not know, and those of Akka for the JVM differ.</summary>
    [Fact]
    public void Every_setting_that_we_write_is_one_of_Akkas()
    {
        var options = new NodeOptions { Role = NodeRole.Coordinator, Port = 1, Join = [new("127.0.0.1", 1)] };
        string[] written =
        [
            AkkaSettings.Common, AkkaSettings.Remote(new()), AkkaSettings.Outside,
            AkkaSettings.Clustered(options, new()), AkkaSettings.Persistent,
        ];
        Assert.Empty(written.SelectMany(Unknown));
        Assert.Equal(
            ["akka.remote.deployment.enable-whitelist"], Unknown("akka.remote.deployment.enable-whitelist = on"));
    }

    /// <summary>Fault tests shorten some, so this holds the ones that users get.</summary>
    [Theory]
    [InlineData("cluster.failure-detector.heartbeat-interval", 0.5)]
    [InlineData("cluster.failure-detector.acceptable-heartbeat-pause", 4)]
    [InlineData("cluster.gossip-interval", 0.25)]
    [InlineData("cluster.split-brain-resolver.stable-after", 4)]
    [InlineData("cluster.retry-unsuccessful-join-after", 2)]
    [InlineData("cluster.seed-node-timeout", 8)]
    [InlineData("remote.retry-gate-closed-for", 1)]
    public void The_third_coordinator_has_the_released_timings(string key, double seconds)
    {
        DnsEndPoint[] join = [new("127.0.0.1", 1), new("127.0.0.1", 2), new("127.0.0.1", 3)];
        var third = new NodeOptions { Role = NodeRole.Coordinator, Port = 3, Join = join };
        var settings =
            ConfigurationFactory.ParseString($"{AkkaSettings.Remote(new())}\n{AkkaSettings.Clustered(third, new())}");
        Assert.Equal(seconds, settings.GetTimeSpan($"akka.{key}").TotalSeconds);
    }

    private static IEnumerable<string> Unknown(string hocon) =>
        Paths(ConfigurationFactory.ParseString(hocon).Root)
            .Where(path => AsAkkaNamesIt(path) is { } name && !Known.Value.Contains(name));

    /// <summary>
    /// Some sections have names of our choosing. Null for what only our own code reads, which <see cref="MemberTests"/>
    /// tries.
    /// </summary>
    private static string AsAkkaNamesIt(string path) => path.Split('.') switch
    {
        ["clest", "job-dispatcher", .. var rest] =>
            string.Join('.', ["akka", "actor", "default-fork-join-dispatcher", .. rest]),
        ["clest", "transport", var key] => $"akka.remote.dot-netty.tcp.{key}",
        ["akka", "cluster", "role", _, var key] => $"akka.cluster.{key}",
        ["akka", "persistence", "journal", "sql", "recovery-event-timeout" or "circuit-breaker", ..] =>
            path.Replace(".sql.", "-plugin-fallback."),
        ["akka", "persistence", "snapshot-store", "sql", "circuit-breaker", _] =>
            path.Replace(".sql.", "-plugin-fallback."),
        ["akka", "actor", "serializers", "clest"] or ["akka", "actor", "serialization-bindings", ..] => null,
        ["akka", "actor", "serialization-settings", _, "identifier"] => null,
        _ => path,
    };

    private static IEnumerable<string> Paths(HoconValue section) => section.GetObject().Items.SelectMany(entry =>
        entry.Value.IsObject() ? Paths(entry.Value).Select(path => $"{entry.Key}.{path}") : [entry.Key]);

    /// <summary>The settings in the reference files that Akka's assemblies carry.</summary>
    private static HashSet<string> ReadKnown()
    {
        string[] assemblies = ["Akka", "Akka.Remote", "Akka.Cluster", "Akka.Persistence"];
        var files = assemblies.Select(Assembly.Load).SelectMany(assembly => assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(".conf", StringComparison.Ordinal))
            .Select(name => ConfigurationFactory.FromResource(name, assembly)));
        return [.. files.SelectMany(file => Paths(file.Root))];
    }
}
