using ClusterEstimation.Cluster.Coordinating;
using Serilog;
using Serilog.Events;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>Akka's configuration, and the reason for each departure from its defaults.</summary>
internal static class AkkaSettings
{
    public const string SystemName = "clest";

    /// <summary>For every actor system. Standard output belongs to results, and the program, not Akka, decides when to exit.</summary>
    public static string Common => $$"""
        akka {
          loggers = ["Akka.Logger.Serilog.SerilogLogger, Akka.Logger.Serilog"]
          loglevel = {{(Log.IsEnabled(LogEventLevel.Debug) ? "INFO" : "WARNING")}}
          stdout-loglevel = off
          logger-startup-timeout = 60s
          log-dead-letters = off
          log-dead-letters-during-shutdown = off
          coordinated-shutdown.run-by-clr-shutdown-hook = off
        }
        {{JobActor.Dispatcher}} {
          type = ForkJoinDispatcher
          dedicated-thread-pool.thread-count = 4
        }
        """;

    /// <summary>For nodes of a cluster.</summary>
    public static string Clustered => """
        akka.cluster {
          failure-detector.heartbeat-interval = 500ms
          failure-detector.acceptable-heartbeat-pause = 4s
          gossip-interval = 250ms
          leader-actions-interval = 250ms
          unreachable-nodes-reaper-interval = 250ms
          seed-node-timeout = 2s
          retry-unsuccessful-join-after = 2s
          split-brain-resolver {
            active-strategy = keep-majority
            stable-after = 4s
            # Counting workers would let the loss of most of them take the coordinator down.
            keep-majority.role = coordinator
            # Workers that die a few seconds apart would otherwise bring down every node.
            down-all-when-unstable = off
          }
        }
        akka.remote.retry-gate-closed-for = 1s
        """;
}
