using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using k8s;
using k8s.Models;

namespace ClusterEstimation.SystemTests.Deploy.Kubernetes;

/// <summary>One pod's life: it is probed, reported on, and stopped when it is deleted. What a kubelet would restart is a failure here.</summary>
internal sealed class RunningPod(IKubernetes api, V1Pod pod, int host, Child process)
{
    private readonly V1Container _container = pod.Spec.Containers[0];
    private readonly TaskCompletionSource _deleted = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public V1Pod Pod => pod;

    public string Image => _container.Image;

    public int Host => host;

    public Child Process => process;

    public bool IsReady { get; private set; }

    public IReadOnlyList<JsonNode> Events(string name) => Node.EventsIn(process.ErrorLines, name);

    public int PortOf(IntOrString port) => _container.Ports.Single(named => named.Name == port.Value || $"{named.ContainerPort}" == port.Value).ContainerPort;

    public void NoteDeleted() => _deleted.TrySetResult();

    public async Task LiveAsync(HttpClient http, CancellationToken stop)
    {
        using var probing = CancellationTokenSource.CreateLinkedTokenSource(stop);
        await ReportAsync("Running");
        var (ending, probes) = (process.EndAsync(Timeout.InfiniteTimeSpan), ProbeAsync(http, probing.Token));
        var first = await Task.WhenAny(ending, probes, _deleted.Task);
        await probing.CancelAsync();
        await probes.ConfigureAwait(first == probes ? ConfigureAwaitOptions.None : ConfigureAwaitOptions.SuppressThrowing);
        if (first == _deleted.Task)
            await process.SignalAsync("TERM");

        var outcome = await ending.WaitAsync(TimeSpan.FromSeconds(pod.Spec.TerminationGracePeriodSeconds.Value), stop);

        // A pod that is deleted as it starts may not be handling signals yet.
        var stoppedWell = first == _deleted.Task && (outcome.ExitCode == 0 || Events("node.joined").Count == 0);
        Assert.True(pod.Spec.RestartPolicy == "Never" || stoppedWell, $"{pod.Name()} exited with {outcome.ExitCode}.");
        IsReady = false;
        await ReportAsync(outcome.ExitCode == 0 ? "Succeeded" : "Failed", outcome.ExitCode);
        await _deleted.Task.WaitAsync(stop);
        await api.CoreV1.DeleteNamespacedPodAsync(pod.Name(), pod.Namespace(), gracePeriodSeconds: 0, cancellationToken: stop);
    }

    private async Task ProbeAsync(HttpClient http, CancellationToken stop)
    {
        if (_container.StartupProbe is null)
            await Task.Delay(Timeout.Infinite, stop);
        await foreach (var started in VerdictsAsync(http, _container.StartupProbe, stop))
        {
            Assert.True(started, $"{pod.Name()} failed its start-up probe.");
            break;
        }

        async Task LivenessAsync()
        {
            await foreach (var alive in VerdictsAsync(http, _container.LivenessProbe, stop))
                Assert.True(alive, $"{pod.Name()} failed its liveness probe.");
        }

        async Task ReadinessAsync()
        {
            await foreach (var ready in VerdictsAsync(http, _container.ReadinessProbe, stop).Where(ready => ready != IsReady))
            {
                IsReady = ready;
                await ReportAsync("Running");
            }
        }

        await await Task.WhenAny(LivenessAsync(), ReadinessAsync());
    }

    /// <summary>True for each success, and false for each failure from the probe's threshold on.</summary>
    private async IAsyncEnumerable<bool> VerdictsAsync(
        HttpClient http, V1Probe probe, [EnumeratorCancellation] CancellationToken stop)
    {
        var url = $"{probe.HttpGet.Scheme}://{Network.AddressOf(host)}:{PortOf(probe.HttpGet.Port)}{probe.HttpGet.Path}";
        await Task.Delay(TimeSpan.FromSeconds(probe.InitialDelaySeconds ?? 0), stop);
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(probe.PeriodSeconds.Value));
        var failures = 0;
        do
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(probe.TimeoutSeconds.Value));
            Task answer = http.GetStringAsync(url, patience.Token);
            await answer.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            failures = answer.IsCompletedSuccessfully ? 0 : failures + 1;
            if (failures == 0 || failures >= probe.FailureThreshold)
                yield return failures == 0;
        }
        while (await timer.WaitForNextTickAsync(stop));
    }

    private Task<V1Pod> ReportAsync(string phase, int? exitCode = null)
    {
        var state = exitCode is { } code ? new V1ContainerState { Terminated = new() { ExitCode = code } } : new V1ContainerState { Running = new() };
        var status = new V1PodStatus
        {
            Phase = phase,
            PodIP = Network.AddressOf(host),
            PodIPs = [new() { Ip = Network.AddressOf(host) }],
            Conditions = [new() { Type = "Ready", Status = IsReady ? "True" : "False", LastTransitionTime = DateTime.UtcNow }],
            ContainerStatuses = [new() { Name = _container.Name, Image = _container.Image, ImageID = "", Ready = IsReady, State = state }],
        };
        return api.CoreV1.PatchNamespacedPodStatusAsync(
            new V1Patch(KubernetesJson.Serialize(new V1Pod { Status = status }), V1Patch.PatchType.MergePatch), pod.Name(), pod.Namespace());
    }
}
