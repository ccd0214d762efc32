using Akka.Actor;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Working;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>A client, a coordinator and a worker in this process, with no socket. They are the actors that a cluster runs.</summary>
internal sealed class LocalCluster : IAsyncDisposable
{
    private readonly ActorSystem _system;
    private readonly JobStore _store;
    private readonly IActorRef _coordinator;

    /// <param name="system">From <see cref="CreateSystem"/>. It ends with this cluster.</param>
    /// <param name="node">What the actors share.</param>
    /// <param name="storage">Where jobs are kept. Unfinished ones that it holds are resumed.</param>
    /// <param name="threads">Compute threads.</param>
    public LocalCluster(ActorSystem system, NodeContext node, IStorage storage, int threads)
    {
        _system = system;
        var store = _store = new JobStore(storage, node.Log);
        var coordinator = _coordinator = system.ActorOf(Props.Create(() => new CoordinatorActor(node, store)), "coordinator");
        system.ActorOf(Props.Create(() => new WorkerActor(node, coordinator, threads)), "worker");
        Jobs.Connect(system, system.ActorOf(Props.Create(() => new ClientActor(node, coordinator)), "client"));
    }

    public ActorJobService Jobs { get; } = new();

    /// <summary>Why the store cannot be used just now; null if it can.</summary>
    public string? StoreProblem => _store.Problem;

    /// <summary>A bare actor system, because a hosted one takes twice as long to start.</summary>
    public static ActorSystem CreateSystem() => ActorSystem.Create(AkkaSettings.SystemName, AkkaSettings.Common);

    /// <summary>Checkpoints unfinished jobs, and stops.</summary>
    public async ValueTask DisposeAsync()
    {
        Task stopped = _coordinator.GracefulStop(TimeSpan.FromSeconds(5), new CoordinatorActor.StepDown());
        await stopped.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _system.Terminate();
    }
}
