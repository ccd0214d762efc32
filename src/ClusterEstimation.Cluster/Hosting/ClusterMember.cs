using Akka;
using Akka.Actor;
using Akka.Cluster.Hosting;
using Akka.Hosting;
using Akka.Persistence.Sql.Hosting;
using Akka.Remote.Hosting;
using ClusterEstimation.Cluster.Blobs;
using ClusterEstimation.Cluster.Clients;
using ClusterEstimation.Cluster.Coordinating;
using ClusterEstimation.Cluster.Storage;
using ClusterEstimation.Cluster.Wire;
using ClusterEstimation.Cluster.Working;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace ClusterEstimation.Cluster.Hosting;

/// <summary>One actor system's membership of a cluster. A member that is removed can never return; its node makes a new one.</summary>
internal sealed class ClusterMember : IAsyncDisposable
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
            if (options.Role == NodeRole.Worker)
                AddWorker(akka);
        });
        _host = builder.Build();
    }

    public ActorSystem System { get; private set; } = null!;

    /// <summary>Completes, with the cause, when this member is of no more use to the cluster.</summary>
    public Task<string> Stranded => _stranded.Task;

    /// <summary>Whether a cluster has taken this member in, or it has founded one.</summary>
    public bool IsAdmitted => !Akka.Cluster.Cluster.Get(System).State.Members.IsEmpty;

    /// <summary>Completes, with the cause, if this member leads and another coordinator claims the store.</summary>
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

    /// <summary>Hands back units, checkpoints jobs and leaves. Leaving needs the others' agreement, so it is not waited for long.</summary>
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
        var protocol = _options.Tls is null ? "akka.tcp" : "akka.ssl.tcp";
        var seeds = _options.Join.OrderBy(seed => !seed.Equals(_options.Address));
        akka.WithCustomSerializer("clest", [typeof(IWireMessage)], system => new WireSerializer(system))
            .WithRemoting(Remoting())
            .WithClustering(new ClusterOptions
            {
                Roles = [_options.RoleName],
                SeedNodes = [.. seeds.Select(seed => new Address(protocol, AkkaSettings.SystemName, seed.Host, seed.Port).ToString())],
            })
            .AddHocon(AkkaSettings.Common + "\n" + AkkaSettings.Clustered(_options, _node.Timings), HoconAddMode.Prepend)
            .WithActors((system, _) => system.ActorOf(Props.Create(() => new MembershipWatchActor(_options, _node.Log, _stranded)), "membership"));
    }

    private RemoteOptions Remoting()
    {
        var remote = new RemoteOptions { HostName = _options.ListensOn.ToString(), PublicHostName = _options.Host, Port = _options.Port };
        if (_options.Tls is not { } tls)
            return remote;

        remote.EnableSsl = true;
        remote.Ssl = new SslOptions
        {
            X509Certificate = tls.Own,
            RequireMutualAuthentication = true,
            CustomValidator = (peer, _, _, _, _) =>
            {
                if (tls.WhyNotTrust(peer) is not { } why)
                    return true;
                _node.Log.AccessRefused(why);
                return false;
            },
        };
        return remote;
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
        if (_options is not { Role: NodeRole.Coordinator, Store: { } store })
        {
            akka.WithSingletonProxy<CoordinatorActor>(Members.CoordinatorRole, singleton);
            return;
        }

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

    private void AddWorker(AkkaConfigurationBuilder akka) => akka.WithActors((system, registry) =>
    {
        var coordinator = registry.Get<CoordinatorActor>();
        var worker = system.ActorOf(Props.Create(() => new WorkerActor(_node, coordinator, _options.Threads)), "worker");
        CoordinatedShutdown.Get(system).AddTask(
            CoordinatedShutdown.PhaseServiceUnbind, "hand-back-units", () => worker.Ask<Done>(new WorkerActor.Leave(), TimeSpan.FromSeconds(2)));
    });
}
