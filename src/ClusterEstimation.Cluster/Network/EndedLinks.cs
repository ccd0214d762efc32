using System.Collections;
using System.Reflection;
using Akka.Actor;
using Akka.Remote;

namespace ClusterEstimation.Cluster.Network;

/// <summary>
/// Frees what Akka.Remote keeps for every address that ever dialled, which churn would pile up for good.
/// </summary>
/// <remarks>
/// It keeps a buffer of system messages for each, in a concurrent dictionary with no public way in. Workers and clients
/// send no such messages. If Akka's fields change this does nothing, and a test fails.
/// </remarks>
internal static class EndedLinks
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <returns>How many it freed.</returns>
    public static int Forget(ActorSystem system)
    {
        var remoting = (((ExtendedActorSystem)system).Provider as IRemoteActorRefProvider)?.Transport;
        var manager = (Read(remoting, "_endpointManager") as ActorRefWithCell)?.Underlying;
        if (Read(Read(manager, "Actor"), "_receiveBuffers") is not IDictionary buffers)
            return 0;

        var ended = buffers.Keys.Cast<object>()
            .Where(link => Read(link, "RemoteAddress") is Address { System: not StarTransport.CoordinatorSystem })
            .ToList();
        ended.ForEach(buffers.Remove);
        return ended.Count;
    }

    private static object? Read(object? owner, string name) =>
        owner?.GetType().GetField(name, Any)?.GetValue(owner) ?? owner?.GetType()
            .GetProperty(name, Any)?.GetValue(owner);
}
