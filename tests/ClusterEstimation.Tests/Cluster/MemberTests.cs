using System.Net;
using Akka.Actor;
using Akka.Remote;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Network;
using Microsoft.Data.Sqlite;

namespace ClusterEstimation.Tests.Cluster;

/// <summary>
/// Nodes in this process, with no cluster to join. The peer is plain Akka, with its own transport and no guard.
/// </summary>
public sealed class MemberTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose()
    {
        SqliteConnection.ClearAllPools();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_peer_can_neither_send_other_types_nor_create_or_stop_actors()
    {
        await using var member = await Journals.JournalOnlyAsync(_scratch["store.db"]);
        var node = ((ExtendedActorSystem)member.System).Provider.DefaultAddress;
        var inbox = Inbox.Create(member.System);
        using var peer = ActorSystem.Create("peer", """
            akka.actor.provider = remote
            akka.loglevel = off
            akka.remote.dot-netty.tcp.hostname = 127.0.0.1
            akka.remote.dot-netty.tcp.port = 0
            """);
        var target =
            await peer.ActorSelection(inbox.Receiver.Path.ToStringWithAddress(node)).ResolveOne(Child.Patience);

        peer.ActorOf(
            Props.Create<Intruder>(inbox.Receiver.Path.ToStringWithoutAddress())
                .WithDeploy(new Deploy(new RemoteScope(node))));
        target.Tell(new Version(1, 2));
        target.Tell(new Status.Failure(new InvalidOperationException()));
        target.Tell(new Google.Protobuf.WellKnownTypes.Empty());
        target.Tell(PoisonPill.Instance);
        target.Tell(Kill.Instance);

        // Messages arrive in order, so the text coming first shows that the others were dropped and the link survived.
        target.Tell("text");
        Assert.Equal("text", await inbox.ReceiveAsync(Child.Patience));
        await Assert.ThrowsAsync<TimeoutException>(() => inbox.ReceiveAsync(TimeSpan.FromSeconds(1)));
    }

    [Theory]
    [InlineData(3, "")]
    [InlineData(22, "Akka.Dispatch.SysMsg.Terminate, Akka")]
    public async Task A_peers_order_to_create_or_end_an_actor_is_not_decoded(int serializer, string manifest)
    {
        await using var member = await Journals.JournalOnlyAsync(_scratch["store.db"]);
        var refusal = Assert.Throws<System.Runtime.Serialization.SerializationException>(
            () => member.System.Serialization.Deserialize([], serializer, manifest));
        Assert.Equal("The message is of no registered type.", refusal.GetBaseException().Message);
    }

    [Fact]
    public async Task A_node_that_has_hung_up_is_answered_when_it_dials_again()
    {
        await using var member = await Journals.JournalOnlyAsync(_scratch["store.db"]);
        var address = ((ExtendedActorSystem)member.System).Provider.DefaultAddress;
        var options = new NodeOptions { Role = NodeRole.Client, Port = 0, Join = [new(address.Host, address.Port.Value)] };
        await using var outsider = new Outsider(options, new NodeContext("n", new(), Journals.Quiet), new());
        async Task<bool> IsAnsweredAsync()
        {
            Task found = outsider.System.ActorSelection($"{address}/user").ResolveOne(TimeSpan.FromSeconds(1));
            await found.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            return found.IsCompletedSuccessfully;
        }

        await Wait.UntilAsync(IsAnsweredAsync, () => "It was never answered.");
        var inbox = Inbox.Create(member.System);
        member.System.EventStream.Subscribe(inbox.Receiver, typeof(DisassociatedEvent));
        var transport = ((IRemoteActorRefProvider)((ExtendedActorSystem)outsider.System).Provider).Transport;
        await transport.ManagementCommand(new StarTransport.HangUpOnAllBut(Address.AllSystems));
        inbox.ReceiveWhere(e => ((DisassociatedEvent)e).RemoteAddress.System == outsider.System.Name, Child.Patience);
        await Wait.UntilAsync(IsAnsweredAsync, () => "The coordinator tries to dial it back.");
    }

    [Fact]
    public async Task A_disposed_client_refuses_calls_at_once_and_may_be_disposed_again()
    {
        var client = new JobClient(new() { Coordinators = [new DnsEndPoint("127.0.0.1", Ports.Free())], Patience = TimeSpan.Zero });
        await client.DisposeAsync();
        await client.DisposeAsync();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => client.StatusAsync("any"));
    }

    public sealed class Intruder(string witness) : ReceiveActor
    {
        protected override void PreStart() => Context.ActorSelection(witness).Tell("created");
    }
}
