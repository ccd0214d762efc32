using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace ClusterEstimation.Cluster.Wire;

/// <summary>
/// Takes the place of Akka's JSON serializer, which builds whatever type a message names. Akka's own strict mode guards only the sender.
/// </summary>
internal sealed class RefusingSerializer : Serializer
{
    // Akka passes the configuration of the serializer that this replaces.
    public RefusingSerializer(ExtendedActorSystem system, Config _)
        : base(system)
    {
    }

    public override int Identifier => 1;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj.GetType()} is not a registered message.");

    public override object FromBinary(byte[] bytes, Type type) => throw new SerializationException("The message is of no registered type.");
}
