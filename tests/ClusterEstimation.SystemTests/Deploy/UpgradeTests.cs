using System.Text.Json.Nodes;
using ClusterEstimation.SystemTests.Deploy.Kubernetes;
using k8s.Models;

namespace ClusterEstimation.SystemTests.Deploy;

/// <summary>Helm, Kubernetes' API server and its controllers are real.</summary>
[Collection(nameof(UsesImage))]
public sealed class UpgradeTests(Built built)
{
    [Theory(Explicit = true)]
    [InlineData("default")]
    [InlineData("three-coordinators")]
    public async Task A_job_that_the_first_release_began_ends_with_its_numbers(string values)
    {
        await using var site = await Site.OpenAsync(built);
        var (kubelet, current) = (site.Kubelet, await built.ImageAsync());
        var released = await built.ReleasedImageAsync();
        kubelet.Pull = name => name == "clest:next" ? current : released;
        var installed =
            await site.RunAsync(["helm", "install", "clest", $"{released.Source}/helm/clest", .. Chart.Values(values)]);
        using var user = new NotesReader(installed.Output, site.Plane, kubelet, released);
        await user.RunAsync(user.Command("rollout status"));

        const string Job = "examples/bubble.yaml --set draws=1999999";
        var id = (await user.RunAsync($"clest submit {Job}")).Output.Trim();
        await kubelet.UntilAsync(() => kubelet.Events("job.progress").Any(e => (double)e["Progress"] > 0));
        await site.RunAsync("helm", "upgrade", "clest", "helm/clest", "--reuse-values", "--set", "image.tag=next");
        await site.AwaitRolloutAsync("clest:next");

        await user.RunAsync($"clest watch {id}");
        Assert.Contains(kubelet.Events("job.resumed"), e => (long)e["Block"] > 0);
        Assert.Empty(kubelet.Events("checkpoint.discarded"));
        Assert.Equal("clest:next", kubelet.Pods.Single(pod => pod.Events("job.succeeded").Count > 0).Image);
        var ofRelease = await user.RunAsync($"clest run {Job} --json");
        Assert.Equal(WithoutProse(ofRelease), WithoutProse(await user.RunAsync($"clest result {id} --json")));
    }

    [Fact(Explicit = true)]
    public async Task An_upgrade_mends_three_coordinators_with_a_mistyped_image_and_takes_them_half_a_minute_apart()
    {
        await using var site = await Site.OpenAsync(built);
        var (kubelet, image) = (site.Kubelet, await built.ImageAsync());
        kubelet.Pull = name => name == "clest:right" ? image : null;
        await site.RunAsync(["helm", "install", "clest", "helm/clest", .. Chart.Values("three-coordinators"), "--set", "image.tag=wrong"]);
        await kubelet.UntilAsync(() => kubelet.Unpulled.Count == 5);

        await site.RunAsync("helm", "upgrade", "clest", "helm/clest", "--reuse-values", "--set", "image.tag=right");
        await site.AwaitRolloutAsync("clest:right");
        Assert.Single(kubelet.Events("coordinator.elected"));

        // Kubernetes before 1.34 ignores minReadySeconds here, so the pace must not rest on it.
        var coordinators = kubelet.Pods.Where(pod => pod.Pod.Name().Contains("coordinator"))
            .Select(pod => pod.Pod.CreationTimestamp().Value).ToList();
        Assert.All(
            coordinators.Zip(coordinators.Skip(1)), pair =>
                Assert.True(pair.Second - pair.First >= TimeSpan.FromSeconds(30)));
        Assert.Null(
            (await Chart.RenderAsync(Chart.Values("three-coordinators"))).OfType<V1StatefulSet>().Single()
                .Spec.MinReadySeconds);
    }

    /// <summary>A later release may reword its findings and warnings, but not change the warnings' codes.</summary>
    private static string WithoutProse(Outcome printed)
    {
        var result = JsonNode.Parse(printed.Output).AsObject();
        Assert.True(result.Remove("findings"));
        Assert.All(result["warnings"].AsArray(), warning => Assert.True(warning.AsObject().Remove("message")));
        return result.ToJsonString();
    }

    /// <summary>
    /// A Kubernetes cluster, and a database whose URL is in the Secret that the chart's example names.
    /// </summary>
    private sealed record Site(
        Network Network, PostgreSql Store, Forwarder Database, ControlPlane Plane, Kubelet Kubelet) : IAsyncDisposable
    {
        public static async Task<Site> OpenAsync(Built built)
        {
            var (network, store, image) =
                (await Needs.NetworkAsync(hosts: 0), await Needs.PostgreSqlAsync(), await built.ImageAsync());
            var database =
                new Forwarder(
                    network.SocketOn(null), Network.HubAddress, 5432, () =>
                        Sockets.Tcp().DialAsync("127.0.0.1", store.Port));
            var plane = await ControlPlane.StartAsync();
            plane.StartControllers();
            var site = new Site(network, store, database, plane, new Kubelet(plane.Api, network, image));
            var url = store.Url.Replace($"127.0.0.1:{store.Port}", Network.HubAddress);
            await site.RunAsync(
                "kubectl", "create", "secret", "generic", "clest-database", $"--from-literal=url={url}");
            return site;
        }

        public Task<Outcome> RunAsync(params string[] command) => Kubelet.WatchAsync(Plane.RunAsync(command));

        public async Task AwaitRolloutAsync(string image)
        {
            await RunAsync("kubectl", "rollout", "status", "statefulset/clest-coordinator");
            await Kubelet.UntilAsync(() => Kubelet.Ready("worker").Count(pod => pod.Image == image) == 2);
            Assert.All(Kubelet.Ready("coordinator"), pod => Assert.Equal(image, pod.Image));
        }

        public async ValueTask DisposeAsync()
        {
            await Kubelet.DisposeAsync();
            Plane.Dispose();
            Database.Dispose();
            await Store.DisposeAsync();
            await Network.DisposeAsync();
        }
    }
}
