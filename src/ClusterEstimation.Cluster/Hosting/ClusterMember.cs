using Akka.Actor;
using Akka.Cluster.Hosting;
using Akka.Hosting;
using Akka.Persistence.Sql.Hosting;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Network;
using ClusterEstimation.Cluster.Star;
using ClusterEstimation.Cluster.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>A coordinator's actor system, which is a member of Akka's cluster.</summary>
internal sealed class ClusterMember : INodeSystem
{
    private static readonly TimeSpan LeavingPatience = TimeSpan.FromSeconds(8);

    private readonly NodeOptions _options;
    private readonly NodeContext _node;
    private readonly IHost _host;
    private readonly TaskCompletionSource<string> _stranded = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private JobStore? _store;

    private ClusterMember(NodeOptions options, NodeContext node, ActorJobService jobs)
    {
        (_options, _node) = (options, node);
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IHostLifetime, CallerOwnedLifetime>();
        builder.Services.AddAkka(AkkaSettings.SystemName, akka =>
        {
            AddMembership(akka);
            AddCoordinator(akka);
            AddClient(akka, jobs);
        });
        _host = builder.Build();
    }

    public ActorSystem System { get; private set; } = null!;

    public Task<string> Stranded => _stranded.Task;

    public bool IsAdmitted => !Akka.Cluster.Cluster.Get(System).State.Members.IsEmpty;

    public Task<string>? Deposed => _store?.Deposed;

    /// <summary>Starts a member, and connects <paramref name="jobs"/> to its client actor.</summary>
    public static async Task<ClusterMember> StartAsync(NodeOptions options, NodeContext node, ActorJobService jobs)
    {
        var member = new ClusterMember(options, node, jobs);
        await member._host.StartAsync();
        member.System = member._host.Services.GetRequiredService<ActorSystem>();
        member.System.RegisterOnTermination(() => member._stranded.TrySetResult("it lost touch with the coordinators, and was removed"));
        return member;
    }

    /// <summary>
    /// Checkpoints jobs and leaves. Leaving needs the others' agreement, so it is not waited for long.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        await _host.StopAsync().WaitAsync(LeavingPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        ((ExtendedActorSystem)System).Guardian.Stop();
        await System.WhenTerminated.WaitAsync(LeavingPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _host.Dispose();
    }

    private void AddMembership(AkkaConfigurationBuilder akka)
    {
        // Akka lets only the first seed found a cluster, so each coordinator puts itself first.
        var seeds = _options.Join.OrderBy(seed => !seed.Equals(_options.Address));
        var timings = _node.Timings;
        var hocon = string.Join(
            '\n', AkkaSettings.Common, AkkaSettings.Remote(timings), AkkaSettings.Clustered(_options, timings));
        var tls = _options.TlsFor(_node.Log);
        akka.AddSetup(new StarTransport.Ends { Own = _options.Address, ListensOn = _options.ListensOn, Tls = tls })
            .WithClustering(new ClusterOptions
            {
                Roles = [Members.CoordinatorRole],
                SeedNodes =
                    [.. seeds.Select(seed => StarTransport.AddressOf(seed, _options.Tls is not null).ToString())],
            })
            .AddHocon(hocon, HoconAddMode.Prepend)
            .WithActors((system, _) =>
            {
                var place = _options.Place;
                system.ActorOf(Props.Create(() => new MembershipWatchActor(place, _node.Log, _stranded)), "membership");
                system.ActorOf(Props.Create(() => new JanitorActor()), "janitor");
                system.ActorOf(
                    Props.Create(() => new SignpostActor(_options.CoordinatorAddresses)), SignpostActor.Name);
            });
    }

    private void AddCoordinator(AkkaConfigurationBuilder akka)
    {
        var singleton = new ClusterSingletonOptions
        {
            Role = Members.CoordinatorRole,
            SingletonIdentificationInterval = TimeSpan.FromMilliseconds(200),
            BufferSize = 100,
            TerminationMessage = new CoordinatorActor.StepDown(),
        };
        var store = _options.Store!;
        akka.WithSqlPersistence(store.ConnectionString, store.Provider, autoInitialize: true)
            .AddHocon(AkkaSettings.Persistent, HoconAddMode.Prepend)
            .WithSingleton<CoordinatorActor>(Members.CoordinatorRole, (system, _, _) => CoordinatorProps(system), singleton);
    }

    private Props CoordinatorProps(ActorSystem system)
    {
        _ = JournalStorage.WarmUpAsync(system);
        var store = _store = new JobStore(new JournalStorage(system), _node.Log);
        return Props.Create(() => new CoordinatorActor(_node, store));
    }

    private void AddClient(AkkaConfigurationBuilder akka, ActorJobService jobs) => akka.WithActors((system, registry) =>
    {
        var coordinator = registry.Get<CoordinatorActor>();
        system.ActorOf(Props.Create(() => new BlobServerActor(_node.Shelf)), BlobServerActor.Name);
        jobs.Connect(system, system.ActorOf(Props.Create(() => new ClientActor(_node, coordinator)), "client"));
    });
}
