using ClusterEstimation.SystemTests.Deploy.Kubernetes;
using k8s.Models;

namespace ClusterEstimation.SystemTests.Deploy;

public class ChartTests
{
    private static readonly string[] Variants = ["default", "three-coordinators", "autoscaled", "exposed", "keda", "scripts"];

    [Fact]
    public async Task Every_variant_passes_the_strict_linter()
    {
        foreach (var variant in Variants)
            (await Chart.HelmAsync(["lint", "--strict", Chart.Folder, .. Chart.Values(variant)])).Succeeded();
    }

    [Fact]
    public async Task The_API_server_accepts_every_manifest_strictly_and_without_a_warning()
    {
        using var plane = await ControlPlane.StartAsync();
        using var scratch = new Scratch();
        foreach (var definition in new[] { "service-monitor-crd.yaml", "scaled-object-crd.yaml" })
            (await plane.RunAsync("kubectl", "create", "-f", Fixture.Path(definition))).Succeeded();
        (await plane.RunAsync("kubectl", "wait", "crd", "--all", "--for=condition=established")).Succeeded();
        Task<Outcome> ValidateAsync(string manifests) =>
            plane.RunAsync("kubectl", "create", "--dry-run=server", "--validate=strict", "--warnings-as-errors", "-f", scratch.Write("all.yaml", manifests));

        string[] releases = ["clest", "2027", "a.b", new('x', 53), "2028", "scripts"];
        foreach (var (variant, release) in Variants.Zip(releases))
        {
            var manifests = (await Chart.HelmAsync(["template", release, Chart.Folder, .. Chart.Values(variant)])).Succeeded().Output;
            (await ValidateAsync(manifests)).Succeeded();
            Assert.Contains("unknown field", (await ValidateAsync(manifests.Replace("readinessProbe", "readynessProbe"))).Error);
        }

        (await ValidateAsync(File.ReadAllText(Repository.File("deploy/campaign-job.yaml")))).Succeeded();
    }

    [Theory]
    [InlineData("coordinators.replicas=2", "run 1 or 3")]
    [InlineData("coordinators.replicas=2,postgresql.existingSecret=db", "run 1 or 3")]
    [InlineData("coordinators.replicas=3", "postgresql.existingSecret")]
    [InlineData("coordinators.replicas=0", "replicas")]
    [InlineData("worker.replicas=3", "worker")]
    [InlineData("workers.autoscaling.maxReplica=3", "maxReplica")]
    [InlineData("workers.resources.requests.gpus=1", "gpus")]
    [InlineData("workers.resources.requests.memory=512m", "memory")]
    [InlineData("workers.autoscaling.enabled=true,workers.autoscaling.minReplicas=30", "minReplicas is above maxReplicas")]
    [InlineData("workers.autoscaling.enabled=true,workers.resources.requests.cpu=null", "requests.cpu")]
    [InlineData("scripts.enabled=true", "needs scripts.image")]
    [InlineData("workers.keda.enabled=true", "prometheusUrl")]
    [InlineData("workers.keda.enabled=true,workers.keda.prometheusUrl=http://p", "serviceMonitor.enabled")]
    [InlineData("workers.keda.enabled=true,workers.autoscaling.enabled=true", "not both")]
    [InlineData("workers.keda.enabled=true,workers.keda.minReplicas=30", "minReplicas is above maxReplicas")]
    [InlineData("coordinators.retention=1month", "retention")]
    [InlineData("terminationGracePeriodSeconds=5", "terminationGracePeriodSeconds")]
    [InlineData("workers.resources.requests.memory=0.1Gi", "256Mi of memory or more")]
    [InlineData("image.repository=example.org:5000/clest:0.2.0", "repository")]
    [InlineData(@"workers.podLabels.app\.kubernetes\.io/name=mine", "sets app.kubernetes.io/name itself")]
    [InlineData("ingress.enabled=true", "ingress.host")]
    [InlineData("serviceMonitor.enabled=true", "networkPolicy.clients")]
    public async Task Bad_values_are_refused_by_name(string values, string expected)
    {
        var outcome = await Chart.HelmAsync("template", "clest", Chart.Folder, "--set", values);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error);
    }

    [Theory]
    [InlineData("workers.replicas=1", "requests.cpu", "requests.memory")]
    [InlineData("workers.resources.limits.cpu=4,workers.resources.limits.memory=8Gi", "limits.cpu", "limits.memory")]
    [InlineData("workers.resources.requests.cpu=null,workers.resources.requests.memory=null", null, null)]
    public async Task Threads_and_heap_follow_the_limit_or_else_the_request(string values, string? threads, string? memory)
    {
        var worker = (await Chart.RenderAsync("--set", values)).OfType<V1Deployment>().Single().Spec.Template.Spec.Containers[0];
        string? SourceOf(string name) => worker.Env.SingleOrDefault(variable => variable.Name == name)?.ValueFrom.ResourceFieldRef.Resource;
        Assert.Equal((threads, memory), (SourceOf("CLEST_THREADS"), SourceOf("CLEST_MEMORY")));
    }

    [Theory]
    [InlineData("image.repository=example.org:5000/clest,image.tag=20270101", "example.org:5000/clest:20270101")]
    [InlineData("image.tag=next,postgresql.caSecret=authority,ingress.annotations=null", "clest:next")]
    public async Task The_image_is_named_as_given(string values, string expected) =>
        Assert.Equal(expected, (await Chart.RenderAsync("--set", values)).OfType<V1StatefulSet>().Single().Spec.Template.Spec.Containers[0].Image);

    [Fact]
    public async Task An_upgrade_leaves_the_number_of_autoscaled_workers_alone()
    {
        var all = await Chart.RenderAsync(Chart.Values("autoscaled"));
        var workers = all.OfType<V1Deployment>().Single();
        Assert.Null(workers.Spec.Replicas);
        Assert.Equal(workers.Name(), all.OfType<V2HorizontalPodAutoscaler>().Single().Spec.ScaleTargetRef.Name);
        Assert.Equal("cloud.google.com/gke-spot", workers.Spec.Template.Spec.Tolerations.Single().Key);
    }

    [Fact]
    public async Task KEDA_alone_sets_the_number_of_workers_and_may_set_none()
    {
        var manifests = (await Chart.HelmAsync(["template", "clest", Chart.Folder, .. Chart.Values("keda")]))
            .Succeeded().Output.Split("\n---\n");
        Assert.DoesNotContain("replicas:", manifests.Single(manifest => manifest.Contains("\nkind: Deployment")));
        Assert.DoesNotContain(manifests, manifest => manifest.Contains("\nkind: HorizontalPodAutoscaler"));
        Assert.Contains(
            "  idleReplicaCount: 0\n  minReplicaCount: 2\n", manifests.Single(
                manifest => manifest.Contains("\nkind: ScaledObject")));
    }

    /// <summary>Nothing here enforces a NetworkPolicy, so its rules are evaluated against the pods' labels and ports.</summary>
    [Fact]
    public async Task Pods_are_confined_and_the_policy_admits_nodes_and_clients_alone()
    {
        var all = await Chart.RenderAsync();
        var (client, policy) = (all.OfType<V1Pod>().Single(), all.OfType<V1NetworkPolicy>().Single().Spec);
        V1PodTemplateSpec[] nodes = [all.OfType<V1StatefulSet>().Single().Spec.Template, all.OfType<V1Deployment>().Single().Spec.Template];
        Assert.All(nodes.Select(node => node.Spec).Append(client.Spec), pod =>
            Assert.True(pod.AutomountServiceAccountToken == false && pod.Containers.Single().SecurityContext.ReadOnlyRootFilesystem == true));

        static bool Selects(V1LabelSelector selector, V1ObjectMeta pod) => !selector.MatchLabels.Except(pod.Labels).Any();
        static IEnumerable<string> Allowed(IList<V1NetworkPolicyPeer>? peers, IList<V1NetworkPolicyPort> ports, V1ObjectMeta peer) =>
            peers?.Any(one => Selects(one.PodSelector, peer)) == false ? [] : ports.Select(port => port.Port.Value);
        string[] From(V1ObjectMeta peer) => [.. policy.Ingress.SelectMany(rule => Allowed(rule.FromProperty, rule.Ports, peer))];
        string[] To(V1ObjectMeta peer) => [.. policy.Egress.SelectMany(rule => Allowed(rule.To, rule.Ports, peer)).Distinct()];

        var stranger = new V1ObjectMeta { Labels = new Dictionary<string, string> { ["app.kubernetes.io/name"] = "clest" } };
        foreach (var node in nodes)
        {
            var ports = node.Spec.Containers[0].Ports.ToDictionary(port => port.Name, port => $"{port.ContainerPort}");
            Assert.True(Selects(policy.PodSelector, node.Metadata));
            Assert.Contains($"--port={ports["nodes"]}", node.Spec.Containers[0].Args);
            Assert.Equal([ports["nodes"]], From(node.Metadata));
            Assert.Equal([ports["nodes"], "53"], To(node.Metadata));
            Assert.Equal([ports["https"]], From(client.Metadata));
        }

        Assert.Empty(From(stranger));
        Assert.Equal(["53"], To(stranger));
    }
}
