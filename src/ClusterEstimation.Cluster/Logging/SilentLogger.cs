using Akka.Event;

namespace ClusterEstimation.Cluster.Logging;

/// <summary>
/// Takes the place of Akka's logger to standard output. When a system stops, Akka hands that logger the events that are still queued,
/// whatever <c>stdout-loglevel</c> says, and they would land among the results.
/// </summary>
internal sealed class SilentLogger : MinimalLogger
{
    protected override void Log(object message)
    {
    }
}
