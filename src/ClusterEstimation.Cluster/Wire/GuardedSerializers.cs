using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch.SysMsg;
using Akka.Remote.Serialization;
using Akka.Serialization;

namespace ClusterEstimation.Cluster.Wire;

// These take the places of Akka's own serializers, by their identifiers. Akka's strict mode guards only the sender.

/// <summary>
/// Refuses everything. It replaces the serializers that build whatever type or actor a message names.
/// </summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system, Config settings)
    : SerializerWithStringManifest(system)
{
    public override int Identifier { get; } = settings.GetInt("identifier");

    public static SerializationException Refusal() => new("The message is of no registered type.");

    public override string Manifest(object o) => throw Refusal();

    public override byte[] ToBinary(object obj) => throw Refusal();

    public override object FromBinary(byte[] bytes, string manifest) => throw Refusal();
}

/// <summary>Lets peers find our actors, but not stop them or send exceptions, which name their types.</summary>
internal sealed class LookupSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    // Identify and its answer, and the remote watcher's heartbeat and its answer.
    private static readonly string[] Allowed = ["ID", "AID", "RWHB", "RWHR"];

    private readonly MiscMessageSerializer _akka = new(system);

    public override int Identifier => 16;

    public override string Manifest(object o) => _akka.Manifest(o);

    public override byte[] ToBinary(object obj) => _akka.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) =>
        Allowed.Contains(manifest) ? _akka.FromBinary(bytes, manifest) : throw RefusingSerializer.Refusal();
}

/// <summary>Lets peers watch our actors, but not suspend, restart or end them.</summary>
internal sealed class WatchSerializer(ExtendedActorSystem system) : Serializer(system)
{
    private static readonly Type[] Allowed = [typeof(Watch), typeof(Unwatch), typeof(DeathWatchNotification)];

    private readonly SystemMessageSerializer _akka = new(system);

    public override int Identifier => 22;

    public override bool IncludeManifest => true;

    public override byte[] ToBinary(object obj) => _akka.ToBinary(obj);

    public override object FromBinary(byte[] bytes, Type type) =>
        Allowed.Contains(type) ? _akka.FromBinary(bytes, type) : throw RefusingSerializer.Refusal();
}
