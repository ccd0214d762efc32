using Akka.Actor;
using Akka.Event;
using Akka.Remote;

namespace ClusterEstimation.Cluster.Network;

/// <summary>On every coordinator. It makes Akka.Remote forget a worker or client whose connection has ended.</summary>
/// <remarks>
/// Akka would keep its writer for days, and use that to dial back instead of answering on the node's next connection.
/// </remarks>
internal sealed class JanitorActor : ReceiveActor
{
    public JanitorActor()
    {
        var remoting = (IRemoteActorRefProvider)((ExtendedActorSystem)Context.System).Provider;
        Receive<DisassociatedEvent>(ended =>
        {
            // Without a uid this bars nobody. It only stops the writer, and any reader that is left.
            if (ended.RemoteAddress.System != StarTransport.CoordinatorSystem)
                remoting.Quarantine(ended.RemoteAddress, uid: null);
        });
    }

    protected override void PreStart() => Context.System.EventStream.Subscribe<DisassociatedEvent>(Self);
}
