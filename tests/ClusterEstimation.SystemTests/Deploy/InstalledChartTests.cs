using System.Text.Json.Nodes;
using ClusterEstimation.SystemTests.Deploy.Kubernetes;
using k8s.Models;

namespace ClusterEstimation.SystemTests.Deploy;

/// <summary>Helm, Kubernetes' API server and its controllers are real, and the pods run what the Dockerfile publishes.</summary>
[Collection(nameof(UsesImage))]
public sealed class InstalledChartTests(Built built)
{
    private const string LongJob = "examples/bubble.yaml --set draws=99999";

    [Fact]
    public async Task The_notes_lead_to_a_result_and_deleted_pods_change_no_byte()
    {
        await using var network = await Needs.NetworkAsync(hosts: 0);
        using var plane = await ControlPlane.StartAsync();
        var image = await built.ImageAsync();
        plane.StartControllers();
        await using var kubelet = new Kubelet(plane.Api, network, image);
        Task<Outcome> RunAsync(params string[] command) => kubelet.WatchAsync(plane.RunAsync(command));

        // Requests and no limits: the pods see this machine's cores and memory, and must not take them.
        var installed = await RunAsync("helm", "install", "clest", "helm/clest");
        using var user = new NotesReader(installed.Output, plane, kubelet, image);
        await user.RunAsync(user.Command("rollout status"));
        await user.RunAsync(user.Command("clest submit"));
        Assert.Equal(Undisturbed.Bytes(Clest.Example), File.ReadAllBytes(user.Folder["results/bubble/result.json"]));
        Assert.Contains("job.succeeded", await user.LogsAsync());
        await kubelet.UntilAsync(() => kubelet.Ready("worker").Count == 2 && kubelet.Events("worker.joined").Count == 2);
        Assert.All(kubelet.Events("node.started"), e =>
            Assert.Equal((string)e["Role"] == "worker" ? (1, 768) : (0, 1536), ((int)e["Threads"], (int)e["HeapMiB"])));

        var disturbed = user.RunAsync($"clest submit {LongJob} --wait --json");
        await kubelet.UntilAsync(() => kubelet.Events("job.accepted").Count == 2);
        await RunAsync("kubectl", "delete", "pod", kubelet.Ready("worker")[0].Pod.Name(), "--wait=false");
        await kubelet.UntilAsync(() => kubelet.Events("worker.left").Count > 0);
        await RunAsync("kubectl", "delete", "pod", "clest-coordinator-0", "--wait=false");

        string[] secrets = ["kubectl", "get", "secret", "clest-tls", "clest-token", "-o", "jsonpath={.items[*].data}"];
        var before = (await RunAsync(secrets)).Output;
        await RunAsync("kubectl", "scale", "deployment/clest-worker", "--replicas=1");
        await RunAsync("helm", "upgrade", "clest", "helm/clest", "--reset-then-reuse-values", "--force-conflicts", "--set", "workers.replicas=3");
        Assert.Equal(before, (await RunAsync(secrets)).Output);

        var bytes = (await disturbed).OutputBytes;
        Assert.Equal((await user.RunAsync($"clest run {LongJob} --json --out local")).OutputBytes, bytes);
        Assert.Single(kubelet.Events("job.resumed"));
        Assert.Empty(kubelet.Events("worker.lost"));
        await kubelet.UntilAsync(() => kubelet.Ready("worker").Count == 3);

        await RunAsync("helm", "test", "clest");
        await RunAsync("kubectl", "apply", "-f", "deploy/campaign-job.yaml");
        await RunAsync("kubectl", "wait", "job/clest-campaign", "--for=condition=complete", "--timeout=170s");
        Assert.Equal(4, JsonNode.Parse((await user.RunAsync("clest jobs --json")).Output).AsArray().Count(job => (string)job["state"] == "succeeded"));
    }

    [Fact]
    public async Task A_script_runs_beside_its_worker_and_cannot_read_the_keys()
    {
        await using var network = await Needs.NetworkAsync(hosts: 0);
        using var plane = await ControlPlane.StartAsync();
        var image = await built.ImageAsync();
        plane.StartControllers();
        await using var kubelet = new Kubelet(plane.Api, network, image);
        var installed = await kubelet.WatchAsync(
            plane.RunAsync(["helm", "install", "clest", "helm/clest", .. Chart.Values("scripts"), "--set", "workers.replicas=1"]));
        using var user = new NotesReader(installed.Output, plane, kubelet, image);
        await user.RunAsync(user.Command("rollout status"));
        await user.RunAsync(user.Command("clest submit"));

        // The stand-in for the stock image has the interpreters that are in /usr.
        const string Clest = "CLEST_PYTHON=/usr/bin/python3 CLEST_RSCRIPT=/usr/bin/Rscript clest";
        foreach (var job in new[] { "study.py", "study.R" }.Select(script => $"examples/scripts/study.yaml --set script={script} --json"))
            Assert.Equal((await user.RunAsync($"{Clest} run {job} --out local")).OutputBytes, (await user.RunAsync($"{Clest} submit {job} --wait")).OutputBytes);

        // With its outputs and versions given, the job is tried nowhere but in the pod.
        user.Folder.Write("look.py", """
            import glob, os

            def generate(p, rng):
                return None

            def analyse(sample, p, rng):
                def count(*patterns):
                    return sum(os.access(path, os.R_OK) for pattern in patterns for path in glob.glob(pattern))
                return {
                    "secrets": count("/etc/clest/*/*", "/proc/*/root/etc/clest/*/*"),
                    "variables": sum("TOKEN" in name or "TLS" in name for name in os.environ),
                    "writable": os.access("/run/clest", os.W_OK),
                    "in_pod": count("/run/clest/serve.sh"),
                }
            """);
        user.Folder.Write("look.yaml", """
            {method: script.monte-carlo, script: look.py, replications: 3, versions: {},
             outputs: {secrets: estimate, variables: estimate, writable: estimate, in_pod: estimate}}
            """);
        var summary = JsonNode.Parse((await user.RunAsync("clest submit look.yaml --wait --json")).Output)["tables"]["summary"].AsArray();
        Assert.Equal([0, 0, 0, 1], summary.Where(row => (string)row["statistic"] == "mean").Select(row => (double)row["value"]));
    }

    [Fact(Explicit = true)]
    public async Task Three_coordinators_stay_one_cluster_through_an_upgrade_and_a_lonely_restart_of_the_first()
    {
        await using var network = await Needs.NetworkAsync(hosts: 0);
        await using var store = await Needs.PostgreSqlAsync();
        using var database = new Forwarder(network.SocketOn(null), Network.HubAddress, 5432, () => Sockets.Tcp().DialAsync("127.0.0.1", store.Port));
        using var plane = await ControlPlane.StartAsync();
        var image = await built.ImageAsync();
        plane.StartControllers();
        await using var kubelet = new Kubelet(plane.Api, network, image);
        Task<Outcome> RunAsync(params string[] command) => kubelet.WatchAsync(plane.RunAsync(command));

        using var own = new Scratch();
        (await Child.RunAsync([image.Program, "secrets", own.Root, "--host", "big-clest"])).Succeeded();
        await RunAsync("kubectl", "create", "secret", "generic", "mine", $"--from-file={own.Root}");
        var url = store.Url.Replace($"127.0.0.1:{store.Port}", Network.HubAddress);
        await RunAsync("kubectl", "create", "secret", "generic", "clest-database", $"--from-literal=url={url}");
        var installed = await RunAsync(
        [
            "helm", "install", "big", "helm/clest", .. Chart.Values("three-coordinators"), "--set", "tls.existingSecret=mine,token.existingSecret=mine",
            "--set", "workers.replicas=1,workers.resources.requests.cpu=500m,workers.resources.limits.cpu=1,workers.resources.limits.memory=4Gi",
        ]);
        using var user = new NotesReader(installed.Output, plane, kubelet, image);
        await user.RunAsync(user.Command("rollout status"));
        await RunAsync("helm", "test", "big");
        Assert.Equal(3072, (int)kubelet.Events("node.started").Single(e => (string)e["Role"] == "worker")["HeapMiB"]);

        const string job = "examples/bubble.yaml --set draws=199999";
        var id = (await user.RunAsync($"clest submit {job}")).Output.Trim();

        // With no worker meanwhile, the job is sure to outlast the rolling update.
        await RunAsync("helm", "upgrade", "big", "helm/clest", "--reuse-values", "--set", "terminationGracePeriodSeconds=31,workers.replicas=0");
        await user.RunAsync(user.Command("rollout status"));
        await kubelet.UntilAsync(() => kubelet.Ready("coordinator").Count(pod => pod.Pod.Spec.TerminationGracePeriodSeconds == 31) == 3);
        Assert.NotEmpty(kubelet.Events("job.resumed"));

        kubelet.Isolates = _ => true;
        await RunAsync("kubectl", "delete", "pod", "big-clest-coordinator-0");
        await kubelet.UntilAsync(() => kubelet.Pods.Count(pod => pod.Pod.Name() == "big-clest-coordinator-0") == 3);
        var lonely = kubelet.Pods[^1];
        await kubelet.UntilAsync(() => lonely.Events("node.rejoining").Count > 0);
        Assert.Empty(lonely.Events("node.joined"));
        await kubelet.ReconnectAsync(lonely);
        await kubelet.UntilAsync(() => lonely.IsReady);

        kubelet.Isolates = _ => false;
        await RunAsync("helm", "upgrade", "big", "helm/clest", "--reuse-values", "--set", "workers.replicas=2");
        await user.RunAsync($"clest watch {id}");
        Assert.Equal((await user.RunAsync($"clest run {job} --json")).OutputBytes, (await user.RunAsync($"clest result {id} --json")).OutputBytes);
        Assert.Empty(lonely.Events("coordinator.elected"));
        Assert.Empty(kubelet.Events("coordinator.deposed"));
        Assert.DoesNotContain(PostgreSql.Password, kubelet.Logs());
    }
}
