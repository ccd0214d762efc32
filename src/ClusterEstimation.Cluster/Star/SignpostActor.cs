using Akka.Actor;
using ClusterEstimation.Cluster.Wire;

namespace ClusterEstimation.Cluster.Star;

/// <summary>On every coordinator. It names them all to a worker or client that was given only one.</summary>
internal sealed class SignpostActor : ReceiveActor
{
    public const string Name = "signpost";

    public SignpostActor(Address[] coordinators) =>
        Receive<Hello>(_ => Sender.Tell(new AllCoordinators([.. coordinators.Select(address => address.ToString())])));

    public static ActorPath PathOn(Address coordinator) => new RootActorPath(coordinator) / "user" / Name;
}
