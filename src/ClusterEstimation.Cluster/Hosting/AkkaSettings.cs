using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Network;
using ClusterEstimation.Cluster.Wire;
using Serilog;
using Serilog.Events;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>Akka's configuration, and the reason for each departure from its defaults.</summary>
internal static class AkkaSettings
{
    public const string SystemName = StarTransport.CoordinatorSystem;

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

    /// <summary>For every node that talks to others.</summary>
    public static string Remote(ClusterTimings timings) => $$"""
        akka.remote {
          enabled-transports = [clest.transport]
          retry-gate-closed-for = {{Hocon(timings.RedialAfter)}}
          startup-timeout = 60s
          # Each connection has timers for these two. Our own heartbeats notice a dead peer far sooner.
          transport-failure-detector.heartbeat-interval = 15s
          system-message-ack-piggyback-timeout = 10s
        }
        clest.transport {
          transport-class = "{{NameOf<StarTransport>()}}"
          applied-adapters = []
        }
        akka.actor {
          serializers {
            clest = "{{NameOf<WireSerializer>()}}"
            json = "{{NameOf<RefusingSerializer>()}}"
            proto = "{{NameOf<RefusingSerializer>()}}"
            daemon-create = "{{NameOf<RefusingSerializer>()}}"
            akka-misc = "{{NameOf<LookupSerializer>()}}"
            akka-system-msg = "{{NameOf<WatchSerializer>()}}"
          }
          serialization-bindings {
            "{{NameOf<IWireMessage>()}}" = clest
          }
          serialization-settings {
            allow-unregistered-types = off
            json.identifier = 1
            proto.identifier = 2
            daemon-create.identifier = 3
          }
        }
        """;

    /// <summary>
    /// For workers and clients. Akka's clock would otherwise wake an idle one a hundred times a second.
    /// </summary>
    public static string Outside => """
        akka.actor.provider = remote
        akka.scheduler.tick-duration = 250ms
        """;

    /// <summary>For coordinators.</summary>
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
            # The first release's workers and clients join as members. Their loss must down no coordinator.
            keep-majority.role = {{Members.CoordinatorRole}}
            down-all-when-unstable = off
          }
        }
        """;

    /// <summary>
    /// For coordinators. A large value takes long to write or read, and a store that is back should be used at once.
    /// </summary>
    public static string Persistent => """
        akka.persistence.journal.sql {
          recovery-event-timeout = 120s
          circuit-breaker.call-timeout = 120s
          circuit-breaker.reset-timeout = 1s
        }
        akka.persistence.snapshot-store.sql.circuit-breaker {
          call-timeout = 120s
          reset-timeout = 1s
        }
        """;

    private static string Hocon(TimeSpan time) => $"{(long)time.TotalMilliseconds}ms";

    private static string NameOf<T>() => $"{typeof(T).FullName}, {typeof(T).Assembly.GetName().Name}";
}
