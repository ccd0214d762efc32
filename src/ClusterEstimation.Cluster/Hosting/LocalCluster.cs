using Akka.Actor;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Working;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>A client, a coordinator and a worker in this process, with no socket. They are the actors that a cluster runs.</summary>
/// <remarks>It uses a bare actor system because a hosted one takes twice as long to start.</remarks>
internal sealed class LocalCluster : IAsyncDisposable
{
    private readonly ActorSystem _system;

    public LocalCluster(NodeContext node, int threads)
    {
        _system = ActorSystem.Create(AkkaSettings.SystemName, AkkaSettings.Common);
        var coordinator = _system.ActorOf(Props.Create(() => new CoordinatorActor(node)), "coordinator");
        _system.ActorOf(Props.Create(() => new WorkerActor(node, coordinator, threads)), "worker");
        Jobs = new ActorJobService(_system.ActorOf(Props.Create(() => new ClientActor(node, coordinator)), "client"));
    }

    public ActorJobService Jobs { get; }

    public async ValueTask DisposeAsync() => await _system.Terminate();
}
