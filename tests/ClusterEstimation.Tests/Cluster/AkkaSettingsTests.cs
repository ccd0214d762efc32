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
}
