using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Wire;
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
          stdout-logger-class = "{{NameOf<SilentLogger>()}}"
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
    /// <remarks>
    /// Any coordinator may found a cluster, each after a longer wait for the others, but the cluster starts only with a majority of
    /// them. So one that restarts while cut off cannot lead a second cluster.
    /// </remarks>
    public static string Clustered(NodeOptions options, ClusterTimings timings) => $$"""
        akka.cluster {
          failure-detector.heartbeat-interval = {{Hocon(timings.HeartbeatEvery)}}
          failure-detector.acceptable-heartbeat-pause = {{Hocon(timings.AcceptableSilence)}}
          gossip-interval = {{Hocon(timings.GossipEvery)}}
          leader-actions-interval = {{Hocon(timings.GossipEvery)}}
          unreachable-nodes-reaper-interval = {{Hocon(timings.GossipEvery)}}
          seed-node-timeout = {{Hocon(timings.BeforeFounding(options.Place))}}
          retry-unsuccessful-join-after = {{Hocon(timings.JoinEvery)}}
          role.{{Members.CoordinatorRole}}.min-nr-of-members = {{(options.Join.Count / 2) + 1}}
          split-brain-resolver {
            active-strategy = keep-majority
            stable-after = {{Hocon(timings.RemoveAfter)}}
            # Counting workers would let the loss of most of them take the coordinator down.
            keep-majority.role = {{Members.CoordinatorRole}}
            # Workers that die a few seconds apart would otherwise bring down every node.
            down-all-when-unstable = off
          }
        }
        akka.remote {
          retry-gate-closed-for = {{Hocon(timings.RedialAfter)}}
          dot-netty.tcp.connection-timeout = 5s
          # With an empty list, no peer can have an actor of its choosing created here.
          deployment.enable-whitelist = on
        }
        akka.actor {
          serialization-settings.allow-unregistered-types = off
          serializers.json = "{{NameOf<RefusingSerializer>()}}"
        }
        """;

    /// <summary>For coordinators. A large value takes long to write, and a store that is back should be used at once.</summary>
    public static string Persistent => """
        akka.persistence.journal.sql.circuit-breaker {
          call-timeout = 120s
          reset-timeout = 1s
        }
        akka.persistence.snapshot-store.sql.circuit-breaker {
          call-timeout = 120s
          reset-timeout = 1s
        }
        """;

    private static string Hocon(TimeSpan time) => $"{(long)time.TotalMilliseconds}ms";

    private static string NameOf<T>() => $"{typeof(T).FullName}, {typeof(T).Assembly.GetName().Name}";
}
