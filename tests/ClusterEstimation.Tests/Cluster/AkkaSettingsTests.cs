using System.Net;
using Akka.Configuration;
using Akka.Event;
using ClusterEstimation.Cluster.Hosting;

namespace ClusterEstimation.Tests.Cluster;

public class AkkaSettingsTests
{
    [Fact]
    public async Task Events_that_are_queued_at_shutdown_are_not_handed_to_the_console()
    {
        var system = LocalCluster.CreateSystem();
        await system.Terminate();
        Assert.IsNotAssignableFrom<StandardOutLogger>(system.Settings.StdoutLogger);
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
        var settings = ConfigurationFactory.ParseString(AkkaSettings.Clustered(third, new()));
        Assert.Equal(seconds, settings.GetTimeSpan($"akka.{key}").TotalSeconds);
    }
}
