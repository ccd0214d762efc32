using System.Net;
using Akka.Actor;
using ClusterEstimation.Cluster;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Hosting;
using ClusterEstimation.Cluster.Logging;
using Serilog.Core;

namespace ClusterEstimation.Tests.Cluster;

/// <summary>Members in this process, with no cluster to join.</summary>
public class MemberTests
{
    [Fact]
    public async Task A_message_of_an_unregistered_type_is_dropped_on_receipt()
    {
        var options = new NodeOptions { Role = NodeRole.Client, Port = Ports.Free(), Join = [new DnsEndPoint("127.0.0.1", Ports.Free())] };
        await using var member =
            await ClusterMember.StartAsync(options, new NodeContext("n", TestMethods.Catalogue, new NodeLog(Logger.None)), new ActorJobService());
        var inbox = Inbox.Create(member.System);
        using var lax = ActorSystem.Create("lax", """
            akka.actor.provider = remote
            akka.loglevel = off
            akka.remote.dot-netty.tcp.hostname = 127.0.0.1
            akka.remote.dot-netty.tcp.port = 0
            """);

        // Messages arrive in order, so the text coming first shows that the other was dropped and the link survived.
        var target = lax.ActorSelection($"akka.tcp://clest@{options.Name}{inbox.Receiver.Path.ToStringWithoutAddress()}");
        target.Tell(new Version(1, 2));
        target.Tell("text");
        Assert.Equal("text", await inbox.ReceiveAsync(Child.Patience));
    }

    [Fact]
    public async Task A_disposed_client_refuses_calls_at_once_and_may_be_disposed_again()
    {
        var client = new JobClient(new() { Coordinators = [new DnsEndPoint("127.0.0.1", Ports.Free())], Patience = TimeSpan.Zero });
        await client.DisposeAsync();
        await client.DisposeAsync();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => client.StatusAsync("any"));
    }
}
