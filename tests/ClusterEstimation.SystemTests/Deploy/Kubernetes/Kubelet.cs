using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using k8s;
using k8s.Models;
using static ClusterEstimation.SystemTests.Deploy.Kubernetes.ControlPlane;

namespace ClusterEstimation.SystemTests.Deploy.Kubernetes;

/// <summary>Stands in for the scheduler, a node and DNS. Each pod gets a network namespace with a new address, and names go into a hosts file.</summary>
internal sealed class Kubelet : IAsyncDisposable
{
    private const string NodeName = "test";

    private readonly Scratch _scratch = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentQueue<(RunningPod Pod, Task Life)> _started = [];
    private readonly List<Child> _sidecars = [];
    private readonly IKubernetes _api;
    private readonly Network _network;
    private readonly HttpClient _probes;
    private readonly Task _running;

    public Kubelet(IKubernetes api, Network network, Image image)
    {
        (_api, _network, _probes) = (api, network, Sockets.Http(network));
        Pull = _ => image;
        _running = Task.Run(RunAsync);
    }

    /// <summary>Every pod that has run here, the earliest first.</summary>
    public IReadOnlyList<RunningPod> Pods => [.. _started.Select(started => started.Pod)];

    /// <summary>New pods that cannot reach the earlier ones. They still reach the database, and are probed.</summary>
    public Func<V1Pod, bool> Isolates { get; set; } = _ => false;

    /// <summary>The image of that name; null if there is none.</summary>
    public Func<string, Image?> Pull { get; set; }

    /// <summary>Pods whose image does not exist. They stay pending, without an address.</summary>
    public ConcurrentQueue<V1Pod> Unpulled { get; } = [];

    private string HostsFile => _scratch["hosts"];

    public IReadOnlyList<RunningPod> Ready(string component) =>
        [.. Pods.Where(pod => pod.IsReady && pod.Pod.GetLabel("app.kubernetes.io/component") == component)];

    public IReadOnlyList<JsonNode> Events(string name) => [.. Pods.SelectMany(pod => pod.Events(name)).OrderBy(e => (DateTimeOffset)e["@t"])];

    public string Logs() => string.Join('\n', Pods.SelectMany(pod => pod.Process.ErrorLines.Select(line => $"{pod.Pod.Name()} {line}")));

    /// <summary>Ends what <see cref="Isolates"/> began.</summary>
    public Task ReconnectAsync(RunningPod pod) =>
        Task.WhenAll(Enumerable.Range(0, pod.Host).Select(earlier => _network.MendLinkAsync(pod.Host, earlier)));

    /// <summary>Waits for something, but not beyond the failure of a pod.</summary>
    public Task UntilAsync(Func<bool> holds) => Wait.UntilAsync(
        () => _started.Select(started => started.Life).Append(_running).FirstOrDefault(task => task.IsFaulted) is { } failed
            ? throw new InvalidOperationException(Logs(), failed.Exception)
            : holds(),
        Logs);

    public async Task<Outcome> WatchAsync(Task<Outcome> command)
    {
        await UntilAsync(() => command.IsCompleted);
        return await command is { ExitCode: 0 } outcome ? outcome : throw new InvalidOperationException($"{(await command).Error}\n{Logs()}");
    }

    /// <summary>Dials as <c>kubectl port-forward</c> does: the loopback address inside one of a Service's pods.</summary>
    public async ValueTask<Stream> DialAsync(string serviceName, int port)
    {
        var service = (await _api.CoreV1.ReadNamespacedServiceAsync(serviceName, Namespace)).Spec;
        var pod = Pods.Last(pod => !pod.Process.HasExited && service.Selector.All(label => pod.Pod.GetLabel(label.Key) == label.Value));
        return await _network.SocketOn(pod.Host).DialAsync("127.0.0.1", pod.PortOf(service.Ports.Single(one => one.Port == port).TargetPort));
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var (pod, _) in _started)
            pod.Process.Dispose();
        _sidecars.ForEach(sidecar => sidecar.Dispose());
        _probes.Dispose();
        _stop.Dispose();
        _scratch.Dispose();
    }

    private async Task RunAsync()
    {
        await _api.CoreV1.CreateNodeAsync(new V1Node { Metadata = new() { Name = NodeName } });
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(300));
        while (await timer.WaitForNextTickAsync(_stop.Token))
        {
            await PublishNamesAsync();
            foreach (var pod in (await _api.CoreV1.ListNamespacedPodAsync(Namespace)).Items)
            {
                if (pod.DeletionTimestamp() is not null && Unpulled.Any(pending => pending.Uid() == pod.Uid()))
                    await _api.CoreV1.DeleteNamespacedPodAsync(pod.Name(), Namespace, gracePeriodSeconds: 0);
                else if (pod.DeletionTimestamp() is not null)
                    Pods.SingleOrDefault(running => running.Pod.Uid() == pod.Uid())?.NoteDeleted();
                else if (pod.Spec.NodeName is null)
                    await StartAsync(pod);
            }
        }
    }

    private async Task StartAsync(V1Pod pod)
    {
        var binding = new V1Binding { Metadata = new() { Name = pod.Name() }, Target = new() { Kind = "Node", Name = NodeName } };
        await _api.CoreV1.CreateNamespacedPodBindingAsync(binding, pod.Name(), Namespace);
        if (Pull(pod.Spec.Containers[0].Image) is not { } image)
        {
            Unpulled.Enqueue(pod);
            return;
        }

        var host = await _network.AddHostAsync();
        if (Isolates(pod))
            await Task.WhenAll(Enumerable.Range(0, host).Select(earlier => _network.CutLinkAsync(host, earlier)));
        var containers = new List<Container>();
        foreach (var container in pod.Spec.Containers)
            containers.Add(await new PodSetup(_api, pod, container, Network.AddressOf(host), _scratch).CreateAsync(image, HostsFile));
        var processes = containers.Select((container, i) => container.Start(_network, host, _scratch[$"{pod.Uid()}-{i}"])).ToList();
        _sidecars.AddRange(processes.Skip(1));
        var running = new RunningPod(_api, pod, host, processes[0]);
        _started.Enqueue((running, running.LiveAsync(_probes, _stop.Token)));
    }

    // A Service's name leads straight to a ready pod, which is right while its port is the pod's.
    private async Task PublishNamesAsync()
    {
        var lines =
            from slice in (await _api.DiscoveryV1.ListNamespacedEndpointSliceAsync(Namespace)).Items
            let service = slice.GetLabel("kubernetes.io/service-name")
            from endpoint in slice.Endpoints ?? []
            where endpoint.Conditions.Ready == true
            select $"{endpoint.Addresses[0]} {(endpoint.Hostname is { } pod ? $"{pod}.{service}.{Namespace}.svc.cluster.local" : service)}";

        // In place and at one length, since the file is mounted and may be read at any moment.
        using var hosts = new FileStream(HostsFile, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        hosts.Write(System.Text.Encoding.ASCII.GetBytes(string.Join('\n', lines.Prepend("127.0.0.1 localhost")).PadRight(4000, '\n')));
    }
}
