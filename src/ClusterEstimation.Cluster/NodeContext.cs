using System.Runtime.CompilerServices;
using Akka.Actor;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Logging;
using ClusterEstimation.Cluster.Running;
using ClusterEstimation.Cluster.Scheduling;
using ClusterEstimation.Cluster.Working;
using ClusterEstimation.Jobs;
using ClusterEstimation.Jobs.Scripts;

namespace ClusterEstimation.Cluster;

/// <summary>What all the actors of one node share.</summary>
/// <param name="Name">What logs and other nodes call this one.</param>
/// <param name="Catalogue">The methods that it can run.</param>
/// <param name="Log">Its log.</param>
internal sealed record NodeContext(string Name, MethodCatalogue Catalogue, NodeLog Log)
{
    public BlobShelf Shelf { get; } = new();

    public string Fingerprint { get; init; } = Fingerprints.OfNode(Catalogue.Methods);

    /// <summary>
    /// The digest of its code. A local run has no other node to compare with, and is spared computing it.
    /// </summary>
    public string Build { get; init; } = "";

    public WorkerLife Life { get; init; } = new(Name);

    /// <summary>All the coordinators, once one of them has named them to this worker or client.</summary>
    public StrongBox<Address[]?> Coordinators { get; } = new();

    public SchedulerOptions Scheduling { get; init; } = new();

    public ClusterTimings Timings { get; init; } = new();

    public JobLimits Limits { get; init; } = new();

    public MemoryRoom Room { get; init; } = new();

    /// <summary>Null except in a local run.</summary>
    public EarlierFolder? Folder { get; init; }

    /// <summary>What a worker runs scripts with; null if it may not.</summary>
    public ScriptHost? Scripts { get; init; }

    /// <summary>Whether a coordinator takes a script's job although no worker that is connected would run it.</summary>
    public bool ExpectsScripts { get; init; }

    /// <summary>Whether its front door wants a token; null if it has none.</summary>
    public bool? HasToken { get; init; }

    public NodeCounters Counters { get; } = new();

    public BlobFetcher Fetcher(ActorSystem system) => new(system, Shelf);
}
