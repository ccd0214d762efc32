using Akka;
using Akka.Actor;
using Akka.Cluster.Hosting;
using Akka.Hosting;
using Akka.Remote.Hosting;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Cluster.Working;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>One actor system's membership of a cluster.</summary>
internal sealed class ClusterMember : IAsyncDisposable
{
    private const string CoordinatorRole = "coordinator";

    private readonly IHost _host;

    private ClusterMember(IHost host)
    {
        _host = host;
        Jobs = new ActorJobService(host.Services.GetRequiredService<ActorRegistry>().Get<ClientActor>());
    }

    public ActorJobService Jobs { get; }

    public ActorSystem System => _host.Services.GetRequiredService<ActorSystem>();

    public static async Task<ClusterMember> StartAsync(NodeOptions options, NodeContext node, CancellationToken cancellation)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, CallerOwnedLifetime>();
        builder.Services.AddAkka(AkkaSettings.SystemName, akka =>
        {
            AddMembership(akka, options);
            AddCoordinator(akka, options, node);
            AddClient(akka, node);
            if (options.Role == NodeRole.Worker)
                AddWorker(akka, options, node);
        });

        var host = builder.Build();
        await host.StartAsync(cancellation);
        return new ClusterMember(host);
    }

    /// <summary>Leaves the cluster gracefully.</summary>
    public async ValueTask DisposeAsync()
    {
        await _host.StopAsync();
        _host.Dispose();
    }

    private static void AddMembership(AkkaConfigurationBuilder akka, NodeOptions options) => akka
        .AddHocon(AkkaSettings.Common + "\n" + AkkaSettings.Clustered, HoconAddMode.Prepend)
        .WithCustomSerializer("clest", [typeof(IWireMessage)], system => new WireSerializer(system))
        .WithRemoting(new RemoteOptions { HostName = options.Host, Port = options.Port })
        .WithClustering(new ClusterOptions
        {
            Roles = [options.Role.ToString().ToLowerInvariant()],
            SeedNodes = [.. options.Join.Select(seed => new Address("akka.tcp", AkkaSettings.SystemName, seed.Host, seed.Port).ToString())],
        });

    private static void AddCoordinator(AkkaConfigurationBuilder akka, NodeOptions options, NodeContext node)
    {
        var singleton = new ClusterSingletonOptions { Role = CoordinatorRole, SingletonIdentificationInterval = TimeSpan.FromMilliseconds(200) };
        if (options.Role == NodeRole.Coordinator)
            akka.WithSingleton<CoordinatorActor>(CoordinatorRole, Props.Create(() => new CoordinatorActor(node)), singleton);
        else
            akka.WithSingletonProxy<CoordinatorActor>(CoordinatorRole, singleton);
    }

    private static void AddClient(AkkaConfigurationBuilder akka, NodeContext node) => akka.WithActors((system, registry) =>
    {
        var coordinator = registry.Get<CoordinatorActor>();
        system.ActorOf(Props.Create(() => new BlobServerActor(node.Shelf)), BlobServerActor.Name);
        registry.Register<ClientActor>(system.ActorOf(Props.Create(() => new ClientActor(node, coordinator)), "client"));
    });

    private static void AddWorker(AkkaConfigurationBuilder akka, NodeOptions options, NodeContext node) => akka.WithActors((system, registry) =>
    {
        var coordinator = registry.Get<CoordinatorActor>();
        var worker = system.ActorOf(Props.Create(() => new WorkerActor(node, coordinator, options.Threads)), "worker");
        CoordinatedShutdown.Get(system).AddTask(
            CoordinatedShutdown.PhaseServiceUnbind, "hand-back-units", () => worker.Ask<Done>(new WorkerActor.Leave(), TimeSpan.FromSeconds(2)));
    });
}
